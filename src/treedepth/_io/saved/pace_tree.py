"""PACE 2020's .tree: the depth, then the parent of each vertex 1..n, with 0 for a root."""

from collections.abc import Iterator

import numpy as np

from treedepth._io.pieces import joined
from treedepth._io.readers import fields
from treedepth._io.readers.source import Source
from treedepth._model.errors import InvalidDecomposition
from treedepth._model.result import Result
from treedepth._native import Ints


def write_pace(result: Result) -> Iterator[str]:
    yield from joined(np.insert(result.forest._parents + 1, 0, result.depth), "\n")
    yield "\n"


def read_pace(source: Source, vertices: int) -> tuple[int, Ints]:
    """Return the stated depth and the parents."""
    numbers: list[int] = []
    for line, text in source.lines():
        if (text := text.strip()) and text[0] not in "cC":
            value = fields.number(source, text, "a parent" if numbers else "the depth", line)
            if numbers and value > vertices:
                raise InvalidDecomposition(
                    f"the parent {value} on line {line} is not one of the {vertices} vertices: "
                    "the tree is damaged or for another graph"
                )
            numbers.append(value)
    if not numbers:
        raise source.error("the file holds no result")
    if len(numbers) - 1 != vertices:
        fault = "cut off or for another graph" if len(numbers) <= vertices else "for another graph"
        raise InvalidDecomposition(
            f"the tree is {fault}: it has {len(numbers) - 1} vertices, "
            f"and this graph has {vertices}"
        )
    return numbers[0], np.array(numbers[1:], dtype=np.int32) - 1
