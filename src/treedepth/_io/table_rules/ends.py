"""Which two columns hold the ends: said by the input, chosen with a warning, or refused."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from treedepth._io.options import ReadOptions
from treedepth._io.shapes import ATTRIBUTE, are_triangles, named_ends, shape, word
from treedepth._io.table_rules.model import SAMPLE_ROWS, Table, Voice, counts_up, shown

#: A column that names the row's parent, and is empty for a root.
PARENT = re.compile(r"(parent|manager|boss|supervisor|reportsto)(id|name)?")
_WHO = r"(user|customer|author|actor)id"
_WHAT = r"(item|movie|product|paper|book|song|page)id"
_TIME = re.compile(r"[\d:./TZ+-]++|[AP]M", re.A)
_WEIGHT = re.compile(r"(edge)?(weight|value|count|freq|n|w|0|score|connected|linked)")
_NOTHING = re.compile(r"-?0*[.,]?0*|false|nan?|inf", re.I)
_MOST_COLUMNS = 8
_FIRST_EDGE = "the names look like a first edge; say so with --no-header, or confirm with --columns"


class Ends(NamedTuple):
    first: int
    second: int
    #: The column that `no_edge` speaks of.
    weight: int | None = None


class _Unclear(Exception):
    """No reading is clearly best."""


def choose_ends(table: Table, options: ReadOptions, voice: Voice, is_lenient: bool = False) -> Ends:
    """In what `is_lenient`, such as tuples, two columns are taken even if nothing is clear."""
    line = table.lines[0] or table.lines[1]
    doubts: list[str] = []
    if options.columns:
        pair = _chosen(table, options.columns, voice)
    elif named := named_ends(table.names or []):
        pair = named
        is_short = not named_ends(table.names or [], is_header=False)
        if is_short and options.header is None and _recur(table, *pair):
            doubts.append(_FIRST_EDGE)
    else:
        try:
            pair = _by_names(table) if table.names else _by_values(table)
            doubts += _doubts(table, *pair, options)
        except _Unclear as unclear:
            cause = f"{unclear}; if it lists edges, name their ends with --columns"
            if not is_lenient:
                raise voice.error(cause, line) from None
            free = [i for i, n in enumerate(table.names or []) if not ATTRIBUTE.fullmatch(word(n))]
            pair = (free[0], free[1]) if len(free) > 1 else (0, 1)
            doubts = [cause]
    weight = _weight_column(table, pair)
    if options.no_edge is None and weight is not None and _lists_non_edges(table, pair, weight):
        doubts.append(
            f"rows with 0 in column {table.name(weight)} count too; --no-edge 0 drops them"
        )
    if options.no_edge is not None and weight is None:
        raise voice.error("--no-edge needs a column of weights, and none is to be seen", line)
    if doubts:
        taken = f"the ends are taken from columns {table.name(pair[0])} and {table.name(pair[1])}"
        voice.warn(f"{taken}, but {doubts[0]}", line)
    return Ends(*pair, weight)


def _chosen(table: Table, chosen: Sequence[str | int], voice: Voice) -> tuple[int, int]:
    words = [word(name) for name in table.names or []]
    found = []
    for column in map(str, chosen):
        if column.isdecimal() and int(column) > 0:
            found.append(int(column) - 1)
        elif word(column) in words:
            found.append(words.index(word(column)))
        else:
            raise voice.error(f"there is no column {shown(column)}", table.lines[0])
    if found[0] == found[1]:
        raise voice.error("the two ends need two different columns")
    return found[0], found[1]


def _by_names(table: Table) -> tuple[int, int]:
    names = table.names or []
    words = [word(name) for name in names]
    for parent in (i for i, name in enumerate(words) if PARENT.fullmatch(name)):
        others = (i for i, name in enumerate(names) if name and i != parent)
        if len(keys := [i for i in others if table.is_key(i) and table.share(i, parent)]) == 1:
            return keys[0], parent
    free = [i for i, name in enumerate(words) if not ATTRIBUTE.fullmatch(name)]
    numbered = [i for i in free if re.fullmatch(r".*(\d|[ _][abAB])|.*[a-z][AB]", names[i])]
    cause = f"which two of {shown(', '.join(names))} are the ends is not clear"
    for found in free, numbered, [0, 1] if len(names) == 2 and "weight" not in words else []:
        if len(found) != 2 or {"source", "target"} & {words[i] for i in found}:
            continue
        first, second = found
        if table.share(first, second):
            return first, second
        if table.is_measure(first) or table.is_measure(second):
            cause = "these columns hold fractions, like weights or coordinates, and no ids"
        elif (
            found != numbered
            and table.is_key(first)
            and (len(table.rows) > 2 or "id" in words or not any(table.lines))
        ):
            cause = "this looks like a table of vertices: no two rows are linked"
        else:
            return first, second
    raise _Unclear(cause)


def _by_values(table: Table) -> tuple[int, int]:
    if table.width > 2 and not table.share(0, 1):
        texts = [i for i in range(min(table.width, _MOST_COLUMNS)) if not table.is_numeric[i]]
        linked = [pair for pair in combinations(texts, 2) if table.share(*pair)]
        if linked == [(1, 2)] and counts_up(table.cells[0]):
            return 1, 2
        is_relation = table.is_numeric[1] or 2 * len(table.values[1]) <= len(table.rows)
        if linked == [(0, 2)] and table.width == 3 and (is_relation or not table.by_blanks):
            return 0, 2
        if linked:
            hint = "; blanks in names need quotes" if table.by_blanks else ""
            raise _Unclear(f"the first two columns share no name, and others do{hint}")
    if table.rows and (cause := next(_signs_against_first_two(table), None)):
        raise _Unclear(cause)
    return 0, 1


def _signs_against_first_two(table: Table) -> Iterator[str]:
    numeric = table.is_numeric
    width = table.width
    are_linked = table.share(0, 1)
    if not are_linked:
        if table.is_measure(0) or table.is_measure(1):
            yield "one of the first two columns looks like weights or coordinates"
        if numeric[:3] == [True, False, False]:
            yield "the first column looks like weights"
        if counts_up(table.cells[0]) and len(table.rows) > 2 and not numeric[1] and table.is_key(1):
            yield "this looks like a table of vertices: no two rows are linked"
    if width > 2 and numeric[:2] == [True, False] and table.share(0, 2):
        yield "the third column holds ids of the first"
    further = (i for i in range(2, width) if not numeric[i])
    texts = [i for i in further if not all(map(_TIME.fullmatch, table.values[i]))]
    if texts and not all(numeric[:2]):
        if any(table.share(i, end) for i in texts for end in (0, 1)):
            cause = "names of vertices stand in more than two columns"
            if any(table.lines):
                cause += ": blanks in names need quotes, and adjacency lists --format adjlist"
            yield cause
        if table.by_blanks and not are_linked:
            yield "blanks may lie inside the names, which would need quotes"
    rows = [row for row in table.rows if len(row) > 2]
    if len(rows) > 2 and all(cell.isdecimal() for row in rows for cell in row[:3]):
        if are_triangles(rows):
            yield "these rows look like the triangles of a mesh"
        is_chain = sum(int(row[1]) == int(row[0]) + 1 for row in rows) >= len(rows) - 1
        could_be_ends = len(table.values[2]) > 1 and not _faults(table, 1, 2)[0]
        if counts_up(table.cells[0]) and not is_chain and could_be_ends and table.share(1, 2):
            yield "the first column could number the rows, or each row could list neighbours"


def _doubts(table: Table, first: int, second: int, options: ReadOptions) -> Iterator[str]:
    """Yield what speaks against two columns that no name has vouched for."""
    words = [word(name) for name in table.names or []]
    is_shared = table.share(first, second)
    (loops, repeats) = _faults(table, first, second)
    is_id = [
        bool(table.cells[i]) and not table.is_measure(i) and len(table.values[i]) > 1
        and not (words and ATTRIBUTE.fullmatch(words[i]) and words[i] != "id")
        for i in range(min(table.width, _MOST_COLUMNS))
    ]  # fmt: skip
    for a, b in combinations(range(len(is_id)), 2):
        is_like = all(is_id[i] or i in (first, second) for i in (a, b))
        if is_like and {a, b} != {first, second} and table.is_numeric[a] == table.is_numeric[b]:
            other_loops, other_repeats = _faults(table, a, b)
            is_as_good = other_loops + other_repeats <= loops + repeats
            if (
                is_as_good
                if table.share(a, b) == is_shared
                else not other_loops
                and (loops or not is_shared)
                and (table.share(a, b) or is_as_good)
            ):
                rival = f"columns {table.name(a)} and {table.name(b)}"
                yield f"{rival} could be the ends as well; name them with --columns"
    if options.header is None and _are_like_an_edge(table, first, second):
        yield _FIRST_EDGE
    if not words or not is_shared or not table.is_numeric[first] or PARENT.fullmatch(words[second]):
        return
    stems = {re.sub(r"(id)?[\dab]?$", "", words[end]) for end in (first, second)}
    if words[first] == "id" and table.is_key(first):
        yield "this may be a table of vertices; confirm them with --columns"
    elif options.two_mode is None and len(stems) == 2 and max(map(len, stems)) > 1:
        if re.fullmatch(_WHO, words[first]) and re.fullmatch(_WHAT, words[second]):
            raise _Unclear(
                "the two columns number different things alike; keep them apart with --two-mode"
            )
        yield "they may number different things; choose with --two-mode or --no-two-mode"


def _are_like_an_edge(table: Table, first: int, second: int) -> bool:
    """A data frame takes the first line of any file for its names."""
    if not table.names:
        return False
    names = table.names[first], table.names[second]
    if all(name.isdecimal() for name in names):
        return table.is_numeric[first] and table.share(first, second)
    shapes = set(map(shape, table.values[first] | table.values[second])) - {""}
    return _recur(table, first, second) or all(shape(name) in shapes for name in names)


def _recur(table: Table, first: int, second: int) -> bool:
    """Return whether the name of either end is a vertex too."""
    ends = first, second
    return any(table.name(column) in table.values[end] for column in ends for end in ends)


def _faults(table: Table, first: int, second: int) -> tuple[int, int]:
    """Return the loops and the repeated arcs that these columns would give."""
    pairs = table.pairs(first, second)
    return sum(a == b for a, b in pairs), len(pairs) - len(set(pairs))


def _weight_column(table: Table, pair: tuple[int, int]) -> int | None:
    others = [i for i in range(table.width) if i not in pair]
    named = [i for i in others if table.names and _WEIGHT.fullmatch(word(table.names[i]))]
    behind = [i for i in others if i > min(pair) and word(table.name(i)) != "key"]
    numeric = (i for i in behind if table.is_numeric[i] or table.values[i] <= {"True", "False"})
    return next(iter(named), next(numeric, None))


def _lists_non_edges(table: Table, pair: tuple[int, int], weight: int) -> bool:
    """A table of all pairs has the pairs (v, v), or many weights that stand for nothing."""
    rows = [row for row in table.rows if max(pair) < len(row)]
    idle = [row for row in rows if _NOTHING.fullmatch("".join(row[weight : weight + 1]))]
    if not idle or (len(idle) == len(rows) and len(rows) < SAMPLE_ROWS):
        return False
    heads, tails = (len({row[end] for row in rows}) for end in pair)
    is_full = 2 * len(rows) >= heads * tails
    return is_full and bool(table.cells[weight])
