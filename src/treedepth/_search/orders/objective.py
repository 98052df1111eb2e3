"""What an order is good for, and the choice between two orders of the same subtrees."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from treedepth._model.fill import flops_by_vertex
from treedepth._model.options import BALANCED, FILL, MEAN_DEPTH
from treedepth._native import Ints, kernels
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.subtrees import Mask, Subtrees
from treedepth._work.interval import Tree

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Priced(Candidate):
    """The elimination forest of an order, with the flops of each vertex's columns."""

    flops: Floats

    @classmethod
    def of(cls, tree: Candidate) -> Priced:
        if isinstance(tree, Priced):
            return tree
        counts = kernels.column_counts(tree.graph, tree.tree.parents)
        return cls(tree.graph, tree.tree, flops_by_vertex(tree.graph, counts))

    @cached_property
    def depths(self) -> Floats:
        """The sum of the levels in each class of twins."""
        weights = self.graph.weights if len(self.graph.weights) else 1
        return np.asarray(weights * (self.tree.levels - (weights - 1) / 2), dtype=np.float64)

    @cached_property
    def totals(self) -> tuple[float, float, float]:
        """The depth, the flops and the sum of the levels."""
        return self.depth, self.flops.sum(), self.depths.sum()

    def with_part_of(self, other: Priced, vertices: Ints) -> Priced:
        """Both trees must have these vertices as whole subtrees, below the same ancestors."""
        parents = self.tree.parents.copy()
        levels = self.tree.levels.copy()
        flops = self.flops.copy()
        parents[vertices] = other.tree.parents[vertices]
        levels[vertices] = other.tree.levels[vertices]
        flops[vertices] = other.flops[vertices]
        return Priced(self.graph, Tree(parents, levels, int(levels.max())), flops)


class Objective(NamedTuple):
    """Lower the product of these powers of the depth, the flops and the mean depth."""

    depth: float
    flops: float
    mean: float

    @property
    def share_of_depth(self) -> float:
        return self.depth / sum(self)

    @property
    def share_of_flops(self) -> float:
        return self.flops / sum(self)

    def cost(self, tree: Priced) -> float:
        return sum(power * math.log(total) for power, total in zip(self, tree.totals, strict=True))

    def best_of(self, old: Priced, new: Priced, subtrees: Subtrees) -> Priced:
        """Return the best mix of two trees that differ only within these subtrees."""
        is_above = ~subtrees.mask(old.graph.size)
        if ((old.tree.parents != new.tree.parents) & is_above).any():
            raise ValueError("the trees differ outside the subtrees, so a mix would be no tree")
        is_new = self._choose(
            changes=self._changes(old, new, subtrees),
            old_levels=subtrees.deepest_levels(old),
            new_levels=subtrees.deepest_levels(new),
            depth_above=old.tree.levels[is_above].max(initial=0),
        )
        taken = subtrees.members[np.repeat(is_new, np.diff(subtrees.starts))]
        return old.with_part_of(new, taken)

    def _changes(self, old: Priced, new: Priced, subtrees: Subtrees) -> Floats:
        """Return about what each subtree's new order adds to the cost, apart from the depth."""
        _, all_flops, all_depths = old.totals
        by_vertex = self.flops * (new.flops - old.flops) / all_flops
        by_vertex += self.mean * (new.depths - old.depths) / all_depths
        return np.add.reduceat(by_vertex[subtrees.members], subtrees.starts[:-1])

    def _choose(
        self, changes: Floats, old_levels: Ints, new_levels: Ints, depth_above: int
    ) -> Mask:
        """Return which subtrees take their new order.

        Up to some depth each takes its cheaper order, and else its lower one. That depth is chosen
        for the least cost.
        """
        is_cheaper = changes < 0
        levels_if_cheap = np.where(is_cheaper, new_levels, old_levels)
        least = max(np.minimum(old_levels, new_levels).max(), depth_above)
        depths = np.append(least, np.unique(np.maximum(levels_if_cheap, least)))
        saved_at_level = np.bincount(levels_if_cheap, np.abs(changes), minlength=least + 1)
        savings = np.cumsum(saved_at_level)[depths]
        depth = depths[np.argmin(self.depth * np.log(depths / least) - savings)]
        return np.where(levels_if_cheap <= depth, is_cheaper, new_levels < old_levels)


#: The measures that are not asked for only break ties.
OBJECTIVES = {
    BALANCED: Objective(depth=2, flops=1, mean=0.2),
    "depth": Objective(depth=1e9, flops=1, mean=2),
    MEAN_DEPTH: Objective(depth=1e-3, flops=1e-3, mean=1),
    FILL: Objective(depth=1e-3, flops=1, mean=1e-3),
}
