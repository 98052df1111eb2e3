"""Harwell-Boeing and Rutherford-Boeing matrices. SciPy reads only the real unsymmetric kind."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from treedepth._io.options import ReadOptions
from treedepth._io.readers import fields, fortran
from treedepth._io.readers.source import Source
from treedepth._model.graph import Graph

#: The third line: the type of the matrix, its rows, columns and entries.
TYPE_LINE = r"[ \t]*+([rcpiq][suhzr][ae])[ \t]++(\d++)[ \t]++(\d++)[ \t]++(\d++)"

Lines = Iterator[tuple[int, str]]


def read(source: Source, options: ReadOptions) -> Iterator[Graph]:
    lines = source.lines()
    header = [text for _, text in islice(lines, 4)] + [""] * 4
    kind = re.match(TYPE_LINE, header[2], re.I)
    if not kind:
        raise source.error("expected a matrix type such as RSA, and three counts", 3)
    if kind[1][2] in "eE":
        raise source.error("a matrix of unassembled elements is not supported", 3)
    rows, columns, entries = (fields.number(source, kind[i], "a count", 3) for i in (2, 3, 4))
    if rows != columns:
        raise source.error(f"a rectangular matrix ({rows} x {columns}) is not a graph", 3)
    fields.check_declared_size(source, rows, entries, 3)
    per_entry = {"p": 0, "q": 0, "c": 2}.get(kind[1][0].lower(), 1)
    sections = 3 if per_entry else 2  # the offsets, the rows and any values
    layouts = fortran.layouts(header[3])[:sections]
    if len(layouts) < sections or not all(layouts):
        raise source.error("expected Fortran formats such as (16I5)", 4)
    if "".join(header[1].split()[4:]).strip("0"):
        next(lines, None)  # describes the right-hand sides

    starts = [
        fields.number(source, word, "a column pointer", line)
        for line, word in _fields(source, lines, layouts[0], columns + 1)
    ]
    if starts[0] != 1 or starts[-1] != entries + 1 or starts != sorted(starts):
        raise source.error(f"the column pointers do not rise from 1 to {entries + 1}")
    indices = [
        fields.vertex(source, word, rows, line)
        for line, word in _fields(source, lines, layouts[1], entries)
    ]
    ends = np.column_stack(
        [np.array(indices, dtype=np.int64), np.repeat(np.arange(rows), np.diff(starts))]
    )
    is_zero = np.zeros(entries, dtype=bool)
    if per_entry:
        values = _fields(source, lines, layouts[2], entries * per_entry)
        zeros = [fields.is_zero(source, word.replace(" ", ""), line) for line, word in values]
        is_zero[:] = np.array(zeros, dtype=bool).reshape(entries, per_entry).all(axis=1)
    yield fields.with_stored_zeros(source, options, rows, ends, is_zero)._read_as(
        "hb", is_mirrored=True
    )


def _fields(
    source: Source, lines: Lines, layout: list[slice], count: int
) -> Iterator[tuple[int, str]]:
    """Fields have a fixed width and may touch. Some programs part them by blanks instead."""
    while count:
        line, text = next(lines, (0, ""))
        if not line:
            raise source.error("the file looks cut off", source.line_at(len(source.text) - 1))
        wanted = min(count, len(layout))
        words = text.split()
        if len(words) != wanted:
            words = [text[columns].strip() for columns in layout[:wanted]]
        if not all(words):
            raise source.error(f"expected {wanted} numbers, found {fields.shown(text)}", line)
        yield from ((line, word) for word in words)
        count -= wanted
