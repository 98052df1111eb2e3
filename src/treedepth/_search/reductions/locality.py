"""Number a large graph breadth first, so that neighbours are close together in memory."""

import numpy as np

from treedepth._model.arrays import renumbered
from treedepth._work import tuning
from treedepth._work.interval import Interval, Tree


def renumbered_for_locality(whole: Interval) -> Interval:
    if whole.graph.size < tuning.RENUMBER_FROM:
        return whole
    order = whole.graph.breadth_first_order()
    position = np.empty_like(order)
    position[order] = np.arange(len(order))
    tree = Tree(renumbered(whole.tree.parents, position), whole.tree.levels[order], whole.upper)
    copy = Interval(whole.graph.induced(order), tree, whole)

    def lift(source: str) -> None:
        parents, levels, depth = copy.tree
        if depth < whole.upper:
            whole.offer(Tree(renumbered(parents, order), levels[position], depth), source)
        whole.inherit(copy, lambda sets: sets[position])

    copy.on_change = lift
    return copy
