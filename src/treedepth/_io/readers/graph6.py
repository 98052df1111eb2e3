"""nauty's graph6 and sparse6: one graph to a line, with vertices numbered from 0."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from treedepth._io.options import ReadOptions
from treedepth._io.readers.fields import shown
from treedepth._io.readers.source import Source
from treedepth._model.errors import GraphFormatError, GraphTooLarge
from treedepth._model.graph import Graph, check_size

_HEADER = re.compile(r">>(graph6|sparse6)<<", re.I)
_CODE = re.compile(r"[?-~]+")


def read(source: Source, options: ReadOptions) -> Iterator[Graph]:
    for first, block in source.blocks():
        for number, code in codes(first, block):
            try:
                yield decode(code, source.room)._read_as("sparse6" if code[0] == ":" else "graph6")
            except (GraphFormatError, GraphTooLarge) as error:
                raise source.error(str(error), number) from None


def codes(first: int, block: str) -> Iterator[tuple[int, str]]:
    """Yield the line number and code of each graph. Headers and further columns are dropped."""
    for number, line in enumerate(block.split("\n"), start=first):
        words = _HEADER.sub("", line).strip("\x1a").split(maxsplit=1)
        if words and not re.fullmatch(r"#.*|```[a-z]{0,5}", words[0]):
            yield number, words[0]


def is_code(code: str) -> bool:
    """Return whether this is a whole graph6 code, or could be a sparse6 code."""
    try:
        vertices, data = _split(code.removeprefix(":"))
    except GraphFormatError:
        return False
    return code.startswith(":") or len(data) == _graph6_length(vertices)


def decode(code: str, room: int | None = None) -> Graph:
    if code[0] in "&;":
        kind = "digraph6" if code[0] == "&" else "incremental sparse6"
        raise GraphFormatError(
            f"{kind} is not supported; convert it with nauty's copyg or underlyingg"
        )
    vertices, data = _split(code.removeprefix(":"))
    check_size(vertices, room=room)
    if code[0] == ":":
        return Graph._from_positions(range(vertices), _sparse6_ends(vertices, _bits(data)))
    if len(data) != (expected := _graph6_length(vertices)):
        raise GraphFormatError(
            f"a graph6 code for {vertices} vertices has {expected} characters after the size, "
            f"but this one has {len(data)}"
        )
    pairs = _bits(data)[: vertices * (vertices - 1) // 2].nonzero()[0]
    ends = _SMALL_PAIRS.take(pairs, axis=0) if vertices <= _SMALL else _ends_of(pairs, vertices)
    return Graph._from_positions(range(vertices), ends)


def _ends_of(pairs: NDArray[np.intp], vertices: int) -> NDArray[np.intp]:
    """Bit i stands for the i-th pair in the order (0,1), (0,2), (1,2), (0,3), ..."""
    column_starts = np.arange(vertices) * np.arange(-1, vertices - 1) // 2
    larger = np.searchsorted(column_starts, pairs, side="right") - 1
    return np.column_stack([pairs - column_starts[larger], larger])


# Small graphs come by the million, and a table saves most of their NumPy calls.
_SMALL = 64
_SMALL_PAIRS = _ends_of(np.arange(_SMALL * (_SMALL - 1) // 2), _SMALL).astype(np.int32)
_SEXTETS = np.unpackbits((np.arange(256) - 63).astype(np.uint8)[:, None], axis=1)[:, 2:].copy()


def _graph6_length(vertices: int) -> int:
    return (vertices * (vertices - 1) // 2 + 5) // 6


def _split(code: str) -> tuple[int, str]:
    """Return the number of vertices, and the rest of the code."""
    if not _CODE.fullmatch(code):
        raise GraphFormatError(f"{shown(code)} is not graph6 or sparse6, which use only '?' to '~'")
    start, end = (2, 8) if code.startswith("~~") else (1, 4) if code[0] == "~" else (0, 1)
    if len(code) < end:
        raise GraphFormatError("the code is cut off inside its number of vertices")
    vertices = 0
    for character in code[start:end]:
        vertices = 64 * vertices + ord(character) - 63
    return vertices, code[end:]


def _bits(data: str) -> NDArray[np.uint8]:
    return _SEXTETS.take(np.frombuffer(data.encode(), dtype=np.uint8), axis=0).ravel()


def _sparse6_ends(vertices: int, bits: NDArray[np.uint8]) -> NDArray[np.int64]:
    """Decode records (b, x): b steps the current vertex on, then x moves it up or joins it."""
    width = max(0, vertices - 1).bit_length()
    records = bits[: len(bits) - len(bits) % (width + 1)].reshape(-1, width + 1)
    steps = np.cumsum(records[:, 0], dtype=np.int64)
    other = np.zeros(len(records), dtype=np.int64)
    for column in records.T[1:]:
        other = 2 * other + column
    jumps = np.maximum.accumulate(np.concatenate([[0], other - steps]))
    current = steps + jumps[:-1]
    is_edge = (other <= current) & (current < vertices)
    return np.column_stack([other[is_edge], current[is_edge]])
