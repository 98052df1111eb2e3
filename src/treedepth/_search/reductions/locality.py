"""Number a large graph breadth first, so that neighbours are close together in memory."""

from typing import NamedTuple

import numpy as np

from treedepth._model.arrays import renumbered
from treedepth._native import Csr, Ints
from treedepth._work.interval import Interval, Tree

#: A smaller graph fits in the cache however it is numbered.
RENUMBER_FROM = 50_000


def largest_worth_lifting(whole: Csr) -> int:
    """Return the greatest size of a smaller graph that is worth searching in place of this one.

    Each of its trees has to be lifted back, which is slow on a graph that is not in the cache.
    """
    return whole.size - 1 if whole.size < RENUMBER_FROM else whole.size * 9 // 10


def renumbered_for_locality(whole: Interval) -> Interval:
    if whole.graph.size < RENUMBER_FROM:
        return whole
    copy = Renumbering.of(whole.graph)
    part = Interval(copy.graph, copy.project(whole.tree), whole)

    def lift(source: str) -> None:
        if part.upper < whole.upper:
            whole.offer(copy.lift(part.tree), source)
        whole.inherit(part, lambda sets: sets[copy.position])

    part.on_change = lift
    return part


class Renumbering(NamedTuple):
    graph: Csr
    order: Ints
    position: Ints

    @classmethod
    def of(cls, whole: Csr) -> "Renumbering":
        order = whole.breadth_first_order()
        position = np.empty_like(order)
        position[order] = np.arange(len(order))
        return cls(whole.induced(order), order, position)

    def project(self, tree: Tree) -> Tree:
        return Tree(renumbered(tree.parents, self.position), tree.levels[self.order], tree.depth)

    def lift(self, tree: Tree) -> Tree:
        return Tree(renumbered(tree.parents, self.order), tree.levels[self.position], tree.depth)
