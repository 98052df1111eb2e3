"""The floors within a JSON witness."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from treedepth._io.pieces import joined
from treedepth._model.errors import InvalidDecomposition
from treedepth._model.floors import Floors
from treedepth._native import Ints

FLOORS_VERSION = 1


def write_floors(floors: Floors) -> Iterator[str]:
    yield f'{{"version": {FLOORS_VERSION}, "parts": ['
    yield from joined(floors.parts, ", ")
    yield '], "heights": ['
    yield from joined(floors.heights, ", ")
    yield "]}"


def read_floors(member: Any) -> Floors | None:
    """A later version is passed over: the minor is deep enough without its floors."""
    version = member.get("version") if isinstance(member, dict) else None
    if type(version) is not int or version < 1:
        raise InvalidDecomposition("the witness's 'floors' have no valid 'version'")
    if version > FLOORS_VERSION:
        return None
    return Floors(_numbers(member, "parts"), _numbers(member, "heights"))


def _numbers(member: dict[str, Any], key: str) -> Ints:
    numbers = member.get(key)
    if not isinstance(numbers, list):
        raise InvalidDecomposition(f"the {key!r} of the witness's floors are missing or not a list")
    for number in numbers:
        if type(number) is not int or not 0 <= number < 2**31:
            raise InvalidDecomposition(f"the {key!r} of the witness's floors hold {number!r}")
    return np.array(numbers, dtype=np.int32)
