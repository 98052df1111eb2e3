"""Long outputs are made a piece at a time, so that writing needs little memory."""

from collections.abc import Iterator

from treedepth._native import Ints, kernels

#: The numbers or the lines in one piece.
PIECE = 1 << 15


def spans(length: int) -> Iterator[slice]:
    return (slice(first, min(length, first + PIECE)) for first in range(0, length, PIECE))


def joined(numbers: Ints, separator: str, missing: str = "") -> Iterator[str]:
    """Yield the numbers with `separator` between them, and `missing` for each negative one."""
    for span in spans(len(numbers)):
        text = kernels.join_numbers(numbers[span], separator, missing)
        yield separator + text if span.start else text
