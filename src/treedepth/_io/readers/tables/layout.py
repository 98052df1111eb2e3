"""Find where the edges of a table start, and which two columns hold their ends.

A wrong guess here would be a silent misread, so what is unclear is refused with the option that
settles it.
"""

import re
from collections import Counter
from itertools import islice
from typing import NamedTuple

from treedepth._io.readers.fields import shown
from treedepth._io.readers.options import ReadOptions
from treedepth._io.readers.rows import BLANKS, Row, counts_up, is_numeric
from treedepth._io.readers.source import Source
from treedepth._io.readers.tables.columns import (
    PARENT,
    chosen_columns,
    columns_under,
    columns_without_header,
)
from treedepth._io.readers.tables.matrix import refuse_broken_matrix
from treedepth._io.shapes import ATTRIBUTE, named_ends, word

_HEADER_WITHIN = 30
_EITHER = "could be a header or an edge; choose with --header or --no-header"
# Words that people head a column of vertices with, and seldom call a vertex.
_HEADER_WORD = re.compile(
    r"(node|vertex|id|name|gene|protein|user|person|author|city|character|item|col|column|var)"
    r"(id)?[\dab]?|first|second|left|right|start|end|neighbou?r|friend"
)
HEADER_WORDS = re.compile(r"\b(source|src|from)\b[^\n]*\b(target|dst|to)\b", re.I)


class Layout(NamedTuple):
    first_line: int  # of the first edge
    columns: tuple[int, int]
    header: list[str] | None


def find_layout(source: Source, sample: list[Row], delimiter: str, options: ReadOptions) -> Layout:
    at = None if options.header is False else _named_header(sample, options)
    if at is None:
        if options.header is None:
            sample = _without_titles(source, sample, delimiter)
        has_header = options.header
        if has_header is None:
            has_header = bool(sample) and _is_header(source, sample, delimiter)
        at = 0 if has_header and sample else -1
    header, body = sample[at] if at >= 0 else None, sample[at + 1 :]
    if options.columns:
        columns = chosen_columns(source, header, options.columns)
    else:
        if not (header and named_ends(header.cells)):
            refuse_broken_matrix(source, body)
        if header:
            columns = columns_under(source, header, body)
        else:
            columns = columns_without_header(source, body, delimiter) if body else (0, 1)
        if header and _stands_out(source, body, columns):
            cause = (
                "this row looks like a second header; remove it, or name the ends with --columns"
            )
            raise source.error(cause, body[0].line)
    first_line = body[0].line if body else source.line_at(len(source.text)) + 1
    return Layout(first_line, columns, header.cells if header else None)


def _named_header(sample: list[Row], options: ReadOptions) -> int | None:
    """Return the index of a row that names both ends, unless edges come before it."""
    names = {word(c) for c in options.columns or () if isinstance(c, str) and not c.isdigit()}
    for index, row in enumerate(sample[:_HEADER_WITHIN]):
        if names and names <= set(map(word, row.cells)):
            return index
        if not names and (ends := named_ends(row.cells, is_header=False)):
            # In a flow network, "source" and "target" are vertices, and turn up elsewhere too.
            labels = {row.cells[end] for end in ends}
            if not any(
                labels & set(other.cells)
                for other in sample
                if other.cells != row.cells and len(other.cells) == len(row.cells)
            ):
                return index
    return None


def _recurs(source: Source, label: str, row: list[str]) -> bool:
    """Return whether a label of this row is anywhere else in the file."""
    found = re.finditer(rf"(?<![\w.-]){re.escape(label)}(?![\w.-])", source.text)
    return next(islice(found, row.count(label), None), None) is not None


def _without_titles(source: Source, sample: list[Row], delimiter: str) -> list[Row]:
    """Drop leading lines of text that are shaped unlike the table, or are set off from it."""
    width = Counter(len(row.cells) for row in sample[::-1]).most_common(1)[0][0] if sample else 0
    for index, (line, cells) in enumerate(sample[:-1]):
        rest = sample[index + 1 :]
        is_set_off = (
            rest[0].line > line + 1
            and len(rest) > 2
            and all(is_numeric(r.cells[:2]) for r in rest[1:])
        )
        is_odd = len(cells) != width and (len(cells) == 1 or delimiter == BLANKS)
        is_text = not is_numeric(cells[:1]) and not (
            len(cells) > 1 and _recurs(source, cells[0], cells)
        )
        if not (is_text and (is_odd or is_set_off)) or index == _HEADER_WITHIN:
            return sample[index:]
        source.warn(f"{shown(' '.join(cells))} is taken for a title and skipped", line)
    return sample[-1:]


def _stands_out(source: Source, rows: list[Row], columns: tuple[int, int]) -> bool:
    """Return whether the first row has new words where all the others have numbers."""
    if len(rows) < 2 or len(first := rows[0].cells) <= max(columns):
        return False
    numeric = [
        i
        for i in range(len(first))
        if all(len(r.cells) > i and is_numeric([r.cells[i]]) for r in rows[1:])
    ]
    if not numeric or any(is_numeric([first[i]]) for i in numeric):
        return False
    return not any(
        is_numeric([first[i]]) or _recurs(source, first[i], first) for i in columns if first[i]
    )


def _is_header(source: Source, sample: list[Row], delimiter: str) -> bool:
    line, cells = sample[0]
    if len(sample) == 1 or len(cells) < 2:
        return False
    if not cells[0] or _stands_out(source, sample, (0, 1)):
        return True
    if counts_up(cells) and not any(is_numeric([c]) for row in sample[1:] for c in row.cells[:2]):
        return True  # as pandas heads columns without names
    if any(is_numeric([cell]) or _recurs(source, cell, cells) for cell in cells[:2]):
        return False

    # Two new names are a header, or an edge that is a component by itself. The edge is believable
    # if the others look like it.
    def shape(label: str) -> str:
        return re.sub(r"\d+", "0", label) if len(label) > 1 else ""

    shapes = {shape(cell) for row in sample[1:] for cell in row.cells[:2]}
    if all(shape(cell) in shapes for cell in cells[:2]):
        if [cell.lower() for cell in cells[:2]] not in (["u", "v"], ["i", "j"]) or len(sample) < 3:
            return False
        raise source.error(f"{shown(delimiter.join(cells))} {_EITHER}", line)
    if shape(cells[0]) == shape(cells[1]) and cells[0].endswith("1") and cells[1].endswith("2"):
        return True
    if named_ends(cells) or all(_HEADER_WORD.fullmatch(word(cell)) for cell in cells[:2]):
        return True
    if len(cells) > 2 and any(
        len(cell) > 1 and (ATTRIBUTE.fullmatch(word(cell)) or PARENT.fullmatch(word(cell)))
        for cell in cells
    ):
        return True
    # Among other edges that stand alone, one more is no surprise.
    uses = Counter(cell for row in sample[1:] for cell in row.cells[:2])
    is_alone = not any(all(uses[cell] == 1 for cell in row.cells[:2]) for row in sample[1:])
    if delimiter == BLANKS and not is_alone:
        return False
    raise source.error(f"{shown(delimiter.join(cells))} {_EITHER}", line)
