"""The tree-depth of a graph is the largest tree-depth of its components."""

from functools import cached_property

import numpy as np

from treedepth._model.arrays import spread, stable_order
from treedepth._native import Csr, Ints
from treedepth._work.interval import Interval, Tree


class Components:
    """The components of a graph, whose forest must have connected subtrees.

    An interval is made only on request, so a million small components cost no Python objects.
    """

    def __init__(self, whole: Interval) -> None:
        self.whole = whole
        self._numbers = whole.graph.component_numbers()
        self._parents = whole.tree.parents.copy()
        self._levels = whole.tree.levels.copy()
        self.sizes = np.bincount(self._numbers)
        self.depths = np.zeros(len(self.sizes), dtype=np.int32)
        np.maximum.at(self.depths, self._numbers, self._levels)
        self._grouped = stable_order(self._numbers)
        self._starts = (np.cumsum(self.sizes) - self.sizes).astype(np.int32)
        self._position = np.empty_like(self._grouped)
        self._position[self._grouped] = np.arange(len(self._numbers))
        self._position -= self._starts[self._numbers]

    def __len__(self) -> int:
        return len(self.sizes)

    def vertices_of(self, number: int) -> Ints:
        return self._grouped[self._starts[number] :][: self.sizes[number]]

    def part(self, number: int) -> Interval:
        """Return the interval of one component. What is found for it counts for the whole."""
        if len(self) == 1:
            return self.whole
        vertices = self.vertices_of(number)
        ends, starts = self._ends
        graph = Csr.from_edges(len(vertices), ends[starts[number] : starts[number + 1]])
        above = self._parents[vertices]
        part = Interval(graph, Tree.of(np.where(above < 0, -1, self._position[above])), self.whole)
        part.real_vertices = int(np.searchsorted(vertices, self.whole.real_vertices))

        def lift(source: str) -> None:
            self.depths[number] = part.upper
            above = part.tree.parents
            self._parents[vertices] = np.where(above < 0, -1, vertices[above])
            self._levels[vertices] = part.tree.levels
            if (depth := int(self.depths.max())) < self.whole.upper:
                self.whole.offer(Tree(self._parents.copy(), self._levels.copy(), depth), source)
            self.whole.inherit(part, lambda sets: spread(sets, vertices, len(self._numbers)))

        part.on_change = lift
        return part

    @cached_property
    def _ends(self) -> tuple[Ints, Ints]:
        """The edges grouped by component, and where each group starts."""
        ends = self.whole.graph.ends()
        owners = self._numbers[ends]
        starts = np.cumsum(np.bincount(owners + 1, minlength=len(self) + 1), dtype=np.int32)
        return self._position[ends[stable_order(owners)]], starts
