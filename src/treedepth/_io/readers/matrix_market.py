"""Matrix Market. The graph is the pattern of A + A^T, and by default a stored zero is an edge."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from treedepth._io.options import ReadOptions
from treedepth._io.readers import fields
from treedepth._io.readers.source import Source
from treedepth._model.graph import Graph

_BANNER = re.compile(r"^[ \t]*+%++[ \t]*+MatrixMarket(.*)$", re.I | re.M)
_ZERO = re.compile(r"[ \t][-+]?+(?=[0.])0*+[.,]?+0*+(?:[eEdD][-+]?+\d++)?+[ \t]*+$", re.M)
_SIZE_LINE = re.compile(r"^[ \t]*+[^%\s].*$", re.M)


def read(source: Source, options: ReadOptions) -> Iterator[Graph]:
    banner = _BANNER.search(source.text)
    kind = banner[1].lower().split() if banner else []
    if "vector" in kind:
        raise source.error("this is a vector, not a square matrix")
    size = _SIZE_LINE.search(source.text, banner.end() if banner else 0)
    if not size:
        raise source.error("there is no line 'ROWS COLUMNS ENTRIES'")
    line = source.line_at(size.start())
    words = size[0].split()
    is_dense = "array" in kind
    if len(words) != (2 if is_dense else 3):
        cause = f"expected the size line 'ROWS COLUMNS ENTRIES', found {fields.shown(size[0])}"
        raise source.error(f"{cause}; if there is none, use --format edgelist", line)
    rows, columns, *entries = (fields.number(source, word, "a count", line) for word in words)
    if rows != columns:
        raise source.error(f"a rectangular matrix ({rows} x {columns}) is not a graph", line)
    fields.check_declared_size(source, rows, sum(entries), line)
    if is_dense:
        ends = _dense_ends(source, size.end(), rows, kind, line)
    else:
        ends = _stored_ends(source, size.end(), rows, kind)
        fields.check_count(source, entries[0], np.size(ends) // 2, "entries", line)
    pairs = np.asarray(ends, dtype=np.int64).reshape(-1, 2)
    is_zero = np.zeros(len(pairs), dtype=bool)
    if (
        not is_dense
        and "pattern" not in kind
        and not options.stored_zeros
        and _ZERO.search(source.text, size.end())
    ):
        entries_of = (words[2:] for _, words in _data_lines(source, size.end()))
        is_zero[:] = [bool(values) and all(map(_is_zero, values)) for values in entries_of]
    yield fields.with_stored_zeros(source, options, rows, pairs, is_zero)._read_as(
        "mtx", is_mirrored=True
    )


def _is_zero(word: str) -> bool:
    return bool(_ZERO.fullmatch(f" {word}"))


def _data_lines(source: Source, start: int) -> Iterator[tuple[int, list[str]]]:
    for number, text in source.lines(start):
        if (words := text.split()) and not words[0].startswith("%"):
            yield number, words


def _stored_ends(source: Source, start: int, size: int, kind: list[str]) -> ArrayLike:
    width = 2 if "pattern" in kind else 4 if "complex" in kind else 3
    if (plain := fields.plain_positions(source.text[start:], size, "%", "", width)) is not None:
        return plain
    ends = []
    for number, words in _data_lines(source, start):
        if not 2 <= len(words) <= max(3, width):
            raise source.error(f"expected one entry, found {fields.shown(' '.join(words))}", number)
        ends += [fields.vertex(source, word, size, number) for word in words[:2]]
    return ends


def _dense_ends(source: Source, start: int, size: int, kind: list[str], line: int) -> ArrayLike:
    """An array stores every entry, column by column, so here a zero is no edge."""
    nonzero = []
    for number, words in _data_lines(source, start):
        values = [not fields.is_zero(source, word, number) for word in words]
        nonzero += [any(values)] if "complex" in kind else values
    is_skew = "skew-symmetric" in kind
    is_half = is_skew or "symmetric" in kind or "hermitian" in kind
    expected = size * (size + 1) // 2 if is_half else size * size
    if is_skew:
        expected -= size  # the diagonal is zero, and left out
    fields.check_entries(source, expected, len(nonzero), "array", line)
    cells = (
        np.triu_indices(size, is_skew) if is_half else np.divmod(np.arange(expected), max(1, size))
    )
    return np.column_stack(cells)[np.flatnonzero(nonzero)]
