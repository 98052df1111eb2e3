"""From the rows of a table to its edges. Files and objects take the same way."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from treedepth._io.options import ReadOptions
from treedepth._io.shapes import word
from treedepth._io.table_rules.ends import PARENT

#: What people write for the parent of a root, and how data frames print a value that is missing.
_NO_PARENT = re.compile(r"|null|none|nan?|<na>|-1(\.0*)?", re.I)


@dataclass
class Edges:
    #: The two ends of each edge, in one list.
    ends: list[Any] = field(default_factory=list)
    #: The vertices of the rows that give no edge: how many ends came before, the column, the id.
    idle: list[tuple[int, int, Any]] = field(default_factory=list)

    def in_order(self) -> Iterator[Any]:
        """Yield the vertices as the rows name them, with repeats."""
        done = 0
        for before, _, vertex in self.idle:
            yield from self.ends[done:before]
            yield vertex
            done = before
        yield from islice(self.ends, done, None)

    def lone_vertices(self) -> list[Any]:
        """Return those that are in no edge."""
        lone = {vertex for _, _, vertex in self.idle}
        return sorted(lone.difference(self.ends)) if lone else []

    def renamed(self, name: Callable[[int, Any], Hashable]) -> "Edges":
        """`name` is given the column, 0 or 1, and the id."""
        ends = [name(place % 2, end) for place, end in enumerate(self.ends)]
        return Edges(ends, [(at, column, name(column, id)) for at, column, id in self.idle])

    def in_two_modes(self) -> "Edges":
        """Each column has its own ids, which are spelled as for KONECT."""
        return self.renamed(lambda column, vertex: f"{'LR'[column]}{vertex}")


def edges_in(
    rows: Iterable[tuple[Any, Any, Any]],
    second_name: object,
    options: ReadOptions,
    lacks_end: Callable[[int], Exception],
) -> Edges:
    """A row is two ends and a weight. `lacks_end` makes the error for the row of that number."""
    has_roots = bool(PARENT.fullmatch(word(second_name)))
    edges = Edges()
    ends = edges.ends
    roots: list[tuple[Any, Any]] = []
    for number, (first, second, weight) in enumerate(rows):
        if _is_missing(first):
            raise lacks_end(number)
        if has_roots and _NO_PARENT.fullmatch(str(second)):
            roots.append((first, second))
            edges.idle.append((len(ends), 0, first))
        elif _is_missing(second):
            raise lacks_end(number)
        elif options.no_edge is not None and _is_no_edge(weight, options.no_edge):
            edges.idle += (len(ends), 0, first), (len(ends), 1, second)
        else:
            ends += first, second
    if roots:
        # A mark that has a row of its own is a vertex after all.
        ids = set(map(_spelling, [*ends[::2], *(root for root, _ in roots)]))
        for root, mark in roots:
            if not _is_missing(mark) and _spelling(mark) in ids:
                ends += root, mark
    return edges


def _spelling(id: object) -> str:
    """A column with a gap in it is often written as floats."""
    return str(id).removesuffix(".0")


def _is_missing(end: object) -> bool:
    return end is None or (isinstance(end, float) and end != end)


def _is_no_edge(weight: object, no_edge: float) -> bool:
    text = {"true": "1", "false": "0"}.get(str(weight).lower(), str(weight).replace(",", "."))
    try:
        return float(text) == no_edge or (text == "nan" == str(no_edge))
    except ValueError:
        return str(no_edge) == "nan"
