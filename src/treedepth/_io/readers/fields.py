"""Checks that the formats share."""

import math
import re
import unicodedata
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treedepth._io.options import ReadOptions
from treedepth._io.readers.source import Source
from treedepth._io.table_rules.model import shown as shown
from treedepth._model.errors import GraphTooLarge
from treedepth._model.graph import Graph, check_size
from treedepth._native import kernels

#: For the formats that nest: GML, DOT and GraphML.
MAX_NESTING = 1000

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,30}")
# Fortran may write an exponent with D or Q, or with its sign alone.
_REAL = re.compile(
    r"[-+]?+(?:(?P<digits>\d++[.,]?+\d*+|[.,]\d++)(?:[edq][-+]?+\d++|[-+]\d++)?+"
    r"|inf(?:inity)?+|nan[qs]?+(?:\(\w*+\))?+|\*++)",
    re.I | re.A,
)


def is_number(field: str) -> bool:
    return field.isascii() and field.isdigit()


def label(text: str) -> str:
    """Return a label in one spelling: accents composed, and full-width digits as plain ones."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFKC" if text.isdecimal() else "NFC", text)


def as_integers(labels: list[str]) -> list[str] | list[int]:
    """Return distinct labels as numbers if all are plainly written whole numbers."""
    return [int(text) for text in labels] if all(map(_INTEGER.fullmatch, labels)) else labels


def number(source: Source, field: str, what: str, line: int) -> int:
    if not is_number(field):
        raise source.error(f"expected {what}, found {shown(field)}", line)
    if len(field) > 30:
        raise source.error(f"{shown(field)} is too large for {what}", line)
    return int(field)


def vertex(source: Source, field: str, vertices: int, line: int) -> int:
    """Return the position of a vertex that is numbered from 1."""
    value = number(source, field, "a vertex number", line)
    if not 1 <= value <= vertices:
        raise source.error(f"vertex {value} is outside the declared range 1 to {vertices}", line)
    return value - 1


def check_declared_size(source: Source, vertices: int, edges: int, line: int) -> None:
    try:
        check_size(vertices, edges, source.room)
    except GraphTooLarge as error:
        raise source.error(str(error), line) from None


def check_count(source: Source, declared: int, found: int, noun: str, line: int) -> None:
    """Compare a header with its file. It may count each edge twice, or half the arcs."""
    if found < declared and declared != 2 * found:
        cause = f"{declared} {noun} are declared but only {found} follow: the file looks cut off"
        raise source.error(cause, line)
    if found > declared and found != 2 * declared:
        source.warn(f"{declared} {noun} are declared but {found} follow; all are read", line)


def check_entries(source: Source, needed: int, found: int, noun: str, line: int) -> None:
    if found != needed:
        hint = "is it cut off?" if found < needed else "is its size or its symmetry stated wrongly?"
        raise source.error(f"the {noun} needs {needed} entries but has {found}: {hint}", line)


def plain_positions(
    body: str, vertices: int, comments: str, prefix: str, fields: int
) -> NDArray[np.int64] | None:
    """Return the ends of all edges if every line is plain and in range; else read line by line."""
    ends = kernels.scan_pairs(body, comments, prefix, " ", fields) if body.isascii() else None
    if ends is None or ends.min(initial=1) < 1 or ends.max(initial=0) > vertices:
        return None
    ends -= 1
    return ends


def value(source: Source, field: str, line: int) -> float:
    """Return an entry of a matrix, with a decimal point or comma."""
    with suppress(ValueError):
        if math.isfinite(entry := float(field.replace(",", "."))):
            return entry
    raise source.error(f"expected a finite number, found {shown(field)}", line)


def is_zero(source: Source, field: str, line: int) -> bool:
    """Judge a real number by its digits. NaN, Inf and Fortran's stars for overflow are not zero."""
    if not (real := _REAL.fullmatch(field)):
        raise source.error(f"expected a number, found {shown(field)}", line)
    return bool(real["digits"]) and not real["digits"].strip("0.,")


def with_stored_zeros(
    source: Source, options: ReadOptions, size: int, ends: NDArray[Any], is_zero: NDArray[np.bool_]
) -> Graph:
    """Return the graph of a sparse matrix, and warn if a zero decides an edge unasked."""
    labels = range(1, size + 1)
    graph = Graph._from_positions(labels, ends[~is_zero] if options.stored_zeros is False else ends)
    if (
        options.stored_zeros is None
        and is_zero.any()
        and (decided := graph.num_edges - Graph._from_positions(labels, ends[~is_zero]).num_edges)
    ):
        source.warn(f"{decided} edges come from stored zeros; --no-stored-zeros leaves them out")
    return graph
