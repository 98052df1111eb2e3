"""Find where the edges of a table start, and which two columns hold their ends.

A wrong guess here would be a silent misread, so what is unclear is refused with the option that
settles it.
"""

import re
from collections import Counter
from itertools import islice
from typing import NamedTuple

from treedepth._io.options import ReadOptions
from treedepth._io.readers.delimited.matrix import refuse_broken_matrix
from treedepth._io.readers.fields import shown
from treedepth._io.readers.rows import BLANKS, Row
from treedepth._io.readers.source import Source
from treedepth._io.shapes import ATTRIBUTE, named_ends, shape, word
from treedepth._io.table_rules.ends import PARENT, choose_ends
from treedepth._io.table_rules.model import Table, counts_up, is_numeric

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
    weight: int | None


def find_layout(source: Source, sample: list[Row], delimiter: str, options: ReadOptions) -> Layout:
    at = None if options.header is False else _named_header(sample, options)
    if at is None:
        if options.header is None:
            sample = _without_titles(source, sample, delimiter)
        has_header = options.header
        if has_header is None:
            has_header = bool(sample) and _is_header(source, sample, delimiter)
        at = 0 if has_header and sample else -1
    header = sample[at] if at >= 0 else None
    body = sample[at + 1 :]
    names = header.cells if header else _names_in_comment(source, body, delimiter)
    if names and body and all(len(row.cells) == len(names) + 1 for row in body):
        # R names no column for its row names.
        names = ["", *names] if counts_up([row.cells[0] for row in body]) else names
    if not options.columns and not named_ends(names or []):
        refuse_broken_matrix(source, body)
    first_line = body[0].line if body else source.line_at(len(source.text)) + 1
    lines = header.line if header else None, first_line
    table = Table(names, [row.cells for row in body], lines, delimiter == BLANKS)
    first, second, weight = choose_ends(table, options, source)
    columns = first, second
    if header and not options.columns and _stands_out(source, body, columns):
        cause = "this row looks like a second header; remove it, or name the ends with --columns"
        raise source.error(cause, body[0].line)
    # pandas heads columns without names 0, 1, ...
    top = body[0].cells if len(body) > 3 and options.header is None and not names else [""]
    if top[0] == "0" and counts_up(top) and _may_head(source, top, body[1:], delimiter):
        source.warn("this row is read as an edge; choose with --header or --no-header", first_line)
    is_wide_text = table.width > 3 and not any(table.is_numeric)
    if len(body) == 1 and (source.margin or is_wide_text) and not (names or options.columns):
        source.warn("the only row may be a header; confirm the ends with --columns", first_line)
    return Layout(first_line, columns, names, weight)


def _may_head(source: Source, top: list[str], rest: list[Row], delimiter: str) -> bool:
    """Return whether the row 0, 1, ... is unlike an edge, or could be one only by a rare chance."""
    if len(top) == 2:
        if _recurs(source, "0", top):
            return False
        # As an edge, it would make 0 the graph's only leaf, or be out of the order of the rows.
        uses = Counter(cell for row in rest for cell in row.cells)
        is_odd = min(uses.values()) > 1 or "1" not in rest[0].cells
        return not _recurs(source, "1", top) or (is_odd and delimiter != BLANKS)
    are_whole = all(cell.isdecimal() for row in rest for cell in row.cells[2:])
    return delimiter != BLANKS or not are_whole or not _recurs(source, top[0], top)


def _names_in_comment(source: Source, body: list[Row], delimiter: str) -> list[str] | None:
    """The comment just above the first row may name its columns."""
    above = source.head.split("\n")[body[0].line - 2 : body[0].line - 1] if body else []
    names = re.split(r"[\s,;|]+", "".join(above).strip("#%/ \t"))
    is_comment = "".join(above).lstrip().startswith(("#", "%", "//"))
    return (
        names if is_comment and len(names) == len(body[0].cells) > 2 and named_ends(names) else None
    )


def _named_header(sample: list[Row], options: ReadOptions) -> int | None:
    """Return the index of a row that names both ends, unless edges come before it."""
    names = {word(c) for c in options.columns or () if isinstance(c, str) and not c.isdigit()}
    for index, row in enumerate(sample[:_HEADER_WITHIN]):
        if names and names <= set(map(word, row.cells)):
            return index
        # Under a row of titles, as NodeXL writes, the short names count too.
        is_second = index == 1 and "" in sample[0].cells[1:] + sample[0].cells[:1]
        if not names and (ends := named_ends(row.cells, is_header=is_second)):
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
