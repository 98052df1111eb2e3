"""Find where the edges of a table start, and which two columns hold their ends.

A wrong guess here would be a silent misread, so what is unclear is refused with the option that
settles it.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from treedepth._io.readers.fields import shown
from treedepth._io.readers.options import ReadOptions
from treedepth._io.readers.source import Source
from treedepth._io.readers.table_rows import BLANKS, NUMBER, Row

_HEADER_WITHIN = 30
_PAIRS = [("source", "target"), ("source", "destination"), ("src", "dst"), ("src", "dest")]
_PAIRS += [("src", "tgt"), ("from", "to"), ("origin", "destination"), ("sender", "receiver")]
_AFFIX = r"(node|vertex)?(id|name|label)?"
_ATTRIBUTE = re.compile(
    r"|(edge)?(weight|value|cost|length|distance|count|score|capacity|sign|rating|type|label|key"
    r"|id|index|time|timestamp|date|year|w)|unnamed0"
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
        columns = _chosen_columns(source, header, options.columns)
    else:
        _refuse_matrix(source, header, body)
        columns = _guessed_columns(source, header, body)
        if header and _stands_out(source, body, columns):
            cause = (
                "this row looks like a second header; remove it, or name the ends with --columns"
            )
            raise source.error(cause, body[0].line)
    first_line = body[0].line if body else source.line_at(len(source.text)) + 1
    return Layout(first_line, columns, header.cells if header else None)


def _word(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.casefold())


def _is_numeric(cells: Sequence[str]) -> bool:
    return all(NUMBER.fullmatch(cell) for cell in cells)


def _named_ends(cells: list[str]) -> tuple[int, int] | None:
    words = [_word(cell) for cell in cells]
    for affix in "", _AFFIX:
        for pair in _PAIRS:
            found = [
                [i for i, w in enumerate(words) if re.fullmatch(name + affix, w)] for name in pair
            ]
            if len(found[0]) == len(found[1]) == 1:
                return found[0][0], found[1][0]
    return None


def _named_header(sample: list[Row], options: ReadOptions) -> int | None:
    """Return the index of a row that names both ends, unless edges come before it."""
    names = {_word(c) for c in options.columns or () if isinstance(c, str) and not c.isdigit()}
    for index, row in enumerate(sample[:_HEADER_WITHIN]):
        if names and names <= set(map(_word, row.cells)):
            return index
        if not names and (ends := _named_ends(row.cells)):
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
            and all(_is_numeric(r.cells[:2]) for r in rest[1:])
        )
        is_odd = len(cells) != width and (len(cells) == 1 or delimiter == BLANKS)
        is_text = not _is_numeric(cells[:1]) and not (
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
        if all(len(r.cells) > i and _is_numeric([r.cells[i]]) for r in rows[1:])
    ]
    if not numeric or any(_is_numeric([first[i]]) for i in numeric):
        return False
    return not any(
        _is_numeric([first[i]]) or _recurs(source, first[i], first) for i in columns if first[i]
    )


def _is_header(source: Source, sample: list[Row], delimiter: str) -> bool:
    line, cells = sample[0]
    if len(sample) == 1 or len(cells) < 2:
        return False
    if not cells[0] or _stands_out(source, sample, (0, 1)):
        return True
    if any(_is_numeric([cell]) or _recurs(source, cell, cells) for cell in cells[:2]):
        return False

    # Two new names are a header, or an edge that is a component by itself. The edge is believable
    # if the others look like it.
    def shape(label: str) -> str:
        return re.sub(r"\d+", "0", label) if len(label) > 1 else ""

    shapes = {shape(cell) for row in sample[1:] for cell in row.cells[:2]}
    if all(shape(cell) in shapes for cell in cells[:2]):
        return False
    if shape(cells[0]) == shape(cells[1]) and cells[0].endswith("1") and cells[1].endswith("2"):
        return True
    if delimiter == BLANKS:
        return False
    cause = f"{shown(delimiter.join(cells))} could be a header or an edge"
    raise source.error(f"{cause}; choose with --header or --no-header", line)


def _chosen_columns(
    source: Source, header: Row | None, chosen: Sequence[str | int]
) -> tuple[int, int]:
    words = [_word(cell) for cell in header.cells] if header else []
    found = []
    for column in map(str, chosen):
        if column.isdecimal() and int(column) > 0:
            found.append(int(column) - 1)
        elif _word(column) in words:
            found.append(words.index(_word(column)))
        else:
            raise source.error(
                f"there is no column {shown(column)}", header.line if header else None
            )
    if found[0] == found[1]:
        raise source.error("the two ends need two different columns")
    return found[0], found[1]


def _guessed_columns(source: Source, header: Row | None, body: list[Row]) -> tuple[int, int]:
    if header is None:
        wide = [row for row in body if len(row.cells) > 2]
        if (
            wide
            and all(_is_numeric(row.cells[:1]) for row in wide)
            and (
                all(not _is_numeric([c]) for row in wide for c in row.cells[1:3])
                or any(
                    re.fullmatch(r"\d*[.,]\d*[1-9]", row.cells[0]) and row.cells[1].isdigit()
                    for row in wide
                )
            )
        ):
            raise source.error(
                "the first column looks like weights; name the ends with --columns", wide[0].line
            )
        return 0, 1
    if ends := _named_ends(header.cells):
        return ends
    others = [i for i, cell in enumerate(header.cells) if not _ATTRIBUTE.fullmatch(_word(cell))]
    numbered = [i for i in others if re.fullmatch(r".*(\d|[ _][ab])", header.cells[i].lower())]
    for candidates in others, numbered:
        if len(candidates) == 2 and not {"source", "target"} & {
            _word(header.cells[i]) for i in candidates
        }:
            return candidates[0], candidates[1]
    if len(header.cells) == 2 and not any(_word(cell) == "weight" for cell in header.cells):
        return 0, 1
    cause = f"which two of {shown(', '.join(header.cells))} are the ends? Name them with --columns"
    raise source.error(cause, header.line)


def _refuse_matrix(source: Source, header: Row | None, body: list[Row]) -> None:
    if len(body) < 3 or len(width := {len(row.cells) for row in body}) > 1:
        return
    cells = [row.cells for row in body]
    size = min(len(body), *width)
    if header:
        is_matrix = [row[0] for row in cells] == [cell for cell in header.cells if cell][
            : len(cells)
        ]
    else:
        is_square = width == {len(body)} or size > 100
        is_binary = all(re.fullmatch(r"[01](\.0*(e\+00)?)?", cell) for row in cells for cell in row)
        is_symmetric = size > 3 and all(
            cells[i][j] == cells[j][i] for i in range(size) for j in range(i)
        )
        is_matrix = is_square and (is_binary or is_symmetric)
    if is_matrix:
        cause = "this looks like an adjacency matrix, which is not supported as a table"
        raise source.error(
            f"{cause}; if it lists edges, name the ends with --columns", body[0].line
        )
