"""The shared state of a solve: the best forest and the best proof so far."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from treedepth._model.arrays import stable_order
from treedepth._model.floors import Floors
from treedepth._model.routing import Routing
from treedepth._native import Csr, Ints, kernels


class Contradiction(RuntimeError):
    """A lower bound has passed a tree, so one of them is false."""


class Tree(NamedTuple):
    """A forest on the positions of a graph. It is replaced as a whole and never changed."""

    parents: Ints
    levels: Ints
    depth: int

    @classmethod
    def of(cls, parents: Ints, graph: Csr | None = None) -> Tree:
        """In a graph with weights, a vertex takes up as many levels as it weighs."""
        levels = graph.levels(parents) if graph else kernels.levels(parents)
        return cls(parents, levels, int(reaches(levels, graph).max(initial=0)))

    @classmethod
    def from_order(cls, graph: Csr, order: Ints) -> Tree:
        """Return the elimination forest of an order that lists children before parents."""
        parents = kernels.forest_from_order(graph, order)
        levels = kernels.levels_by_order(graph, parents, order)
        return cls(parents, levels, int(reaches(levels, graph).max(initial=0)))

    @classmethod
    def by_degree(cls, graph: Csr) -> Tree:
        """Return a forest at once, so that even a stop before any search has an answer."""
        return cls.from_ranks(graph, np.diff(graph.offsets))

    @classmethod
    def from_ranks(cls, graph: Csr, ranks: NDArray[Any]) -> Tree:
        """Return the forest that eliminates low ranks first. For a ranking, it is no deeper."""
        return cls.from_order(graph, stable_order(ranks))

    def order(self) -> Ints:
        return stable_order(-self.levels)


def reaches(levels: Ints, graph: Csr | None) -> Ints:
    """Return how deep each vertex reaches. A floor of f takes f - 1 levels below it."""
    return levels + graph.floors() - np.int32(1) if graph and graph.has_floors else levels


class Bound(NamedTuple):
    """A proved lower bound. If a minor proved it, `sets` gives each vertex's branch set, or -1."""

    depth: int
    sets: Ints | None = None
    source: str = "counting"
    #: The certificate on that minor, if the proof is by routing.
    routing: Routing | None = None
    #: The floors in that minor, if the proof has any.
    floors: Floors | None = None


class Interval:
    """Bounds on the tree-depth of one graph, which searches on any thread may tighten.

    A reduction makes an interval for a smaller graph, `within` that of the larger one, whose trees
    are `offset` levels deeper. Its `on_change` carries what is found back up.
    """

    def __init__(
        self, graph: Csr, tree: Tree, within: Interval | None = None, offset: int = 0
    ) -> None:
        self.graph = graph
        self.tree = tree
        # A vertex needs one level and an edge two.
        self.bound = Bound(min(1, graph.size) + min(1, graph.edge_count))
        #: How many vertices, from the first, are those of the input. The others belong to gadgets.
        self.real_vertices = graph.size
        #: The depth asked about by a decision query. Other depths are then of no interest.
        self.at_most: int | None = None
        self.on_change: Callable[[str], None] = lambda source: None
        self._within = within
        self._offset = offset
        self._lock: threading.RLock = within._lock if within else threading.RLock()

    @property
    def lower(self) -> int:
        return self.bound.depth

    @property
    def upper(self) -> int:
        return self.tree.depth

    @property
    def good_enough(self) -> int:
        """A tree of this depth ends the work here: a shallower one would not help the whole."""
        if self._within:
            return max(self.lower, self._within.good_enough - self._offset)
        return max(self.lower, self.at_most or 0)

    @property
    def target(self) -> int:
        """The greatest depth at which a tree would be news. Refuting it ends the work here."""
        if self._within:
            return min(self.upper - 1, self._within.target - self._offset)
        return self.upper - 1 if self.at_most is None else min(self.upper - 1, self.at_most)

    @property
    def settled(self) -> bool:
        if self._within and self._within.settled:
            return True
        return self.upper <= self.good_enough or self.lower > self.target

    def offer(self, tree: Tree, source: str, may_tie: bool = False) -> None:
        """Keep a forest if it is shallower than the best, or as deep if it may tie."""
        with self._lock:
            if tree.depth < self.upper or (may_tie and tree.depth == self.upper):
                self.tree = tree
                self._changed(source)

    def replace(self, tree: Tree, source: str) -> None:
        """Keep a forest that is better by another measure than its depth."""
        with self._lock:
            self.tree = tree
            self._changed(source)

    def prove(
        self,
        lower: int,
        source: str,
        sets: Ints | None = None,
        routing: Routing | None = None,
        floors: Floors | None = None,
    ) -> None:
        """Record that the tree-depth is at least `lower`, as that of the minor `sets` is."""
        with self._lock:
            if lower > self.lower:
                self.bound = Bound(lower, sets, source, routing, floors)
                self._changed(source)

    def inherit(
        self,
        part: Interval,
        lift: Callable[[Ints], Ints],
        lift_floors: Callable[[Ints, Floors], Floors | None] = lambda sets, floors: floors,
    ) -> None:
        """Take over the bound of a smaller graph. `lift` turns its minors into minors of ours.

        If that adds or renumbers branch sets, `lift_floors` must do the same for floors.
        """
        lower, sets, proved_by, routing, floors = part.bound
        if lower + part._offset <= self.lower:
            return
        if sets is None:
            self.prove(lower + part._offset, proved_by)
            return
        # A routing says nothing of a minor to which a join or a hanging tree has added vertices.
        if routing and (part._offset or part._has_set_of_gadgets(sets)):
            routing = None
        floors = lift_floors(sets, floors) if floors else None
        self.prove(lower + part._offset, proved_by, lift(sets), routing, floors)

    def _has_set_of_gadgets(self, sets: Ints) -> bool:
        """Whether some branch set has no vertex of the input."""
        of_gadgets = sets[self.real_vertices :]
        in_use = of_gadgets[of_gadgets >= 0]
        return len(in_use) > 0 and not np.isin(in_use, sets[: self.real_vertices]).all()

    def _changed(self, source: str) -> None:
        if self.lower > self.upper:
            raise Contradiction(
                f"bug in treedepth: after {source}, the lower bound {self.lower} "
                f"exceeds the depth {self.upper} of a tree"
            )
        self.on_change(source)
