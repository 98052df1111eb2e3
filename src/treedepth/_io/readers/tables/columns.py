"""Which two columns of a table hold the ends. The first two are no fallback: they must fit."""

import re
from collections.abc import Sequence
from itertools import combinations

from treedepth._io.readers.fields import is_number, shown
from treedepth._io.readers.rows import BLANKS, Row, counts_up, is_numeric
from treedepth._io.readers.source import Source
from treedepth._io.shapes import ATTRIBUTE, are_triangles, named_ends, word

#: A column that names the row's parent, and is empty for a root.
PARENT = re.compile(r"(parent|manager|boss|supervisor|reportsto)(id|name)?")
_WHO, _WHAT = r"(user|customer|author|actor)id", r"(item|movie|product|paper|book|song|page)id"
_TIME = re.compile(r"[\d:./TZ+-]++|[AP]M", re.A)


def chosen_columns(
    source: Source, header: Row | None, chosen: Sequence[str | int]
) -> tuple[int, int]:
    words = [word(cell) for cell in header.cells] if header else []
    found = []
    for column in map(str, chosen):
        if column.isdecimal() and int(column) > 0:
            found.append(int(column) - 1)
        elif word(column) in words:
            found.append(words.index(word(column)))
        else:
            raise source.error(
                f"there is no column {shown(column)}", header.line if header else None
            )
    if found[0] == found[1]:
        raise source.error("the two ends need two different columns")
    return found[0], found[1]


class _Columns:
    def __init__(self, body: list[Row], width: int) -> None:
        self.rows = len(body)
        self.cells = [
            [r.cells[i] for r in body if i < len(r.cells) and r.cells[i]] for i in range(width)
        ]
        self.values = [set(cells) for cells in self.cells]
        self.is_numeric = [is_numeric(cells) for cells in self.cells]

    def share(self, first: int, second: int) -> bool:
        return not self.values[first].isdisjoint(self.values[second])

    def is_key(self, column: int) -> bool:
        return len(self.values[column]) == self.rows > 1

    def is_measure(self, column: int) -> bool:
        """Whether it holds fractions, as weights and coordinates do."""
        has_fraction = any(
            re.fullmatch(r"-?\d*[.,]\d*[1-9]\d*(e[-+]0+|e-\d+)?", c) for c in self.values[column]
        )
        return self.is_numeric[column] and has_fraction


def columns_under(source: Source, header: Row, body: list[Row]) -> tuple[int, int]:
    names, table = header.cells, _Columns(body, len(header.cells))
    if ends := named_ends(names):
        return ends
    words = [word(name) for name in names]
    for parent in (i for i, name in enumerate(words) if PARENT.fullmatch(name)):
        keys = [
            i
            for i in range(len(names))
            if i != parent and names[i] and table.is_key(i) and table.share(i, parent)
        ]
        if len(keys) == 1:
            return keys[0], parent
    others = [i for i, name in enumerate(words) if not ATTRIBUTE.fullmatch(name)]
    numbered = [
        i
        for i in others
        if re.fullmatch(r".*(\d|[ _][ab])|.*[a-z][AB]", names[i])
        or re.fullmatch(r".*[ _][ab]", names[i], re.I)
    ]
    cause = f"which two of {shown(', '.join(names))} are the ends?"
    for found in others, numbered, [0, 1] if len(names) == 2 and "weight" not in words else []:
        if len(found) != 2 or {"source", "target"} & {words[i] for i in found}:
            continue
        first, second = found
        if table.share(first, second):
            if not (re.fullmatch(_WHO, words[first]) and re.fullmatch(_WHAT, words[second])):
                return first, second
            cause = f"{names[first]} and {names[second]} number different things alike."
        elif table.is_measure(first) or table.is_measure(second):
            cause = "these columns hold fractions, like weights or coordinates, and no ids."
        elif found != numbered and table.is_key(first) and (table.rows > 2 or "id" in words):
            cause = "this looks like a table of vertices: no two rows are linked."
        else:
            return first, second
    raise source.error(f"{cause} If it lists edges, name their ends with --columns", header.line)


def columns_without_header(source: Source, body: list[Row], delimiter: str) -> tuple[int, int]:
    width = max(2, max(len(row.cells) for row in body))
    table = _Columns(body, width)
    if width > 2 and not table.share(0, 1):
        linked = [
            (i, j)
            for i, j in combinations(range(min(width, 8)), 2)
            if table.share(i, j) and not (table.is_numeric[i] or table.is_numeric[j])
        ]
        if linked == [(1, 2)] and counts_up(table.cells[0]):
            return 1, 2
        is_relation = (
            table.is_numeric[1] or 2 * len(table.values[1]) <= table.rows or delimiter != BLANKS
        )
        if linked == [(0, 2)] and width == 3 and is_relation:
            return 0, 2
        if linked:
            raise _unclear(
                source,
                body,
                "the first two columns share no name, and others do"
                + "; blanks in names need quotes" * (delimiter == BLANKS),
            )
    if doubt := _doubt(table, body, delimiter, width):
        raise _unclear(source, body, doubt)
    return 0, 1


def _doubt(table: _Columns, body: list[Row], delimiter: str, width: int) -> str | None:
    """Return why the first two columns may not be the ends."""
    if not table.share(0, 1):
        if table.is_measure(0) or table.is_measure(1):
            return "one of the first two columns looks like weights or coordinates"
        if (
            width > 2
            and table.is_numeric[0]
            and not table.is_numeric[1]
            and not table.is_numeric[2]
        ):
            return "the first column looks like weights"
        if (
            counts_up(table.cells[0])
            and table.rows > 2
            and not table.is_numeric[1]
            and table.is_key(1)
        ):
            return "this looks like a table of vertices: no two rows are linked"
    if width == 2:
        return None
    if table.is_numeric[0] != table.is_numeric[1] and table.is_numeric[0] and table.share(0, 2):
        return "the third column holds ids of the first"
    words = [
        i
        for i in range(2, width)
        if not table.is_numeric[i] and not all(map(_TIME.fullmatch, table.values[i]))
    ]
    are_names = not (table.is_numeric[0] and table.is_numeric[1])
    if words and are_names and any(table.share(i, end) for i in words for end in (0, 1)):
        return (
            "names of vertices stand in more than two columns: blanks in names need quotes, "
            "and adjacency lists --format adjlist"
        )
    if words and are_names and delimiter == BLANKS and not table.share(0, 1):
        return "blanks may lie inside the names, which would need quotes"
    if not are_names and table.is_numeric[2] and all(map(is_number, table.values[2])):
        return _doubt_among_numbers(table, body)
    return None


def _doubt_among_numbers(table: _Columns, body: list[Row]) -> str | None:
    rows = [row.cells for row in body if len(row.cells) > 2]
    if are_triangles(rows):
        return "these rows look like the triangles of a mesh"
    if len(rows) < 3 or not all(is_number(cell) for row in rows for cell in row[:2]):
        return None
    is_chain = sum(int(row[1]) == int(row[0]) + 1 for row in rows) >= len(rows) - 1
    could_be_ends = len(table.values[2]) > 1 and all(row[1] != row[2] for row in rows)
    if counts_up(table.cells[0]) and not is_chain and could_be_ends and table.share(1, 2):
        return "the first column could number the rows, or each row could list neighbours"
    return None


def _unclear(source: Source, body: list[Row], doubt: str) -> Exception:
    return source.error(f"{doubt}; if it lists edges, name their ends with --columns", body[0].line)
