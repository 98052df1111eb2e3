"""What rows of values look like. Files and objects are told apart by the same signs."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import combinations
from typing import Any

from numpy.typing import NDArray

_PAIRS = [("source", "target"), ("source", "destination"), ("src", "dst"), ("src", "dest")]
_PAIRS += [("src", "tgt"), ("from", "to"), ("origin", "destination"), ("sender", "receiver")]
_PAIRS += [("parent", "child"), ("tail", "head"), ("source", "sink"), ("subject", "object")]
_PAIRS += [("fromnode", "tonode"), ("orig", "dest"), ("follower", "followee"), ("citing", "cited")]
# These could be vertices as well, so they name the ends only in what is known to be a header.
_SHORT_PAIRS = [("u", "v"), ("i", "j"), ("row", "col"), ("row", "column"), ("start", "end")]
_SHORT_PAIRS += [
    (f"{noun}{a}", f"{noun}{b}") for noun in ("node", "vertex") for a, b in ("12", "ab")
]
_AFFIX = r"(node|vertex)?(id|name|label)?"
#: Names of columns that hold no end, as `word` spells them.
ATTRIBUTE = re.compile(
    r"|(edge)?(weight|value|cost|length|distance|count|score|capacity|sign|rating|type|label|key"
    r"|id|index|time|timestamp|date|year|w)|unnamed0"
)


def word(name: object) -> str:
    return re.sub(r"[\W_]", "", str(name).casefold())


def shape(label: str) -> str:
    """Labels that differ only in their numbers have the same one, and so have single letters."""
    return re.sub(r"\d+", "0", label) if len(label) > 1 else ""


def named_ends(names: Sequence[object], is_header: bool = True) -> tuple[int, int] | None:
    """Return the two columns whose names say that they hold the ends."""
    words = [word(name) for name in names]
    pairs = _PAIRS + _SHORT_PAIRS if is_header else _PAIRS
    for affix in "", _AFFIX:
        for pair in pairs:
            found = [
                [i for i, w in enumerate(words) if re.fullmatch(name + affix, w)] for name in pair
            ]
            if len(found[0]) == len(found[1]) == 1:
                return found[0][0], found[1][0]
    return None


def is_symmetric(rows: Sequence[tuple[Hashable, Sequence[Hashable]]]) -> bool:
    """Return whether these could be all the neighbours of each vertex of a simple graph."""
    arcs = {(head, other) for head, others in rows for other in others}
    is_simple = len(arcs) == sum(len(others) for _, others in rows)
    return is_simple and all(u != v and (v, u) in arcs for u, v in arcs)


def could_list_edges(table: NDArray[Any]) -> bool:
    """Return whether the first two columns of numbers are ids that give no loop or repeat."""
    ends = table[:, :2]
    pairs = {frozenset(pair) for pair in ends.tolist()}
    are_ids = ends.dtype.kind in "iuf" and bool(((ends >= 0) & (ends == ends.round())).all())
    return are_ids and len(pairs) == len(ends) and all(len(pair) == 2 for pair in pairs)


def are_triangles(rows: Sequence[Sequence[Hashable]]) -> bool:
    """Return whether triples are the faces of a mesh: no side is in three, and most are in two."""
    if len(rows) < 4 or any(len(row) != 3 or len(set(row)) != 3 for row in rows):
        return False
    sides = Counter(frozenset(side) for row in rows for side in combinations(row, 2))
    return max(sides.values()) == 2 and len(sides) <= 2.25 * len(rows)
