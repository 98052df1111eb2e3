"""What an order is good for, and the choice between two orders of the same subtrees."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from treedepth._model.fill import flops_by_vertex
from treedepth._native import Ints, kernels
from treedepth._search.upper.candidate import Candidate
from treedepth._work.interval import Tree

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Priced(Candidate):
    """A tree with the flops of each vertex's columns.

    Those of a subtree depend only on its own order, and so do its levels. So each subtree can be
    exchanged by itself.
    """

    flops: Floats

    @classmethod
    def of(cls, tree: Candidate) -> Priced:
        counts = kernels.column_counts(tree.graph, tree.tree.parents)
        return cls(tree.graph, tree.tree, flops_by_vertex(tree.graph, counts))

    @cached_property
    def depths(self) -> Floats:
        """The sum of the levels in each class of twins."""
        weights = self.graph.weights if len(self.graph.weights) else 1
        return np.asarray(weights * (self.tree.levels - (weights - 1) / 2), dtype=np.float64)


class Subtrees(NamedTuple):
    """Disjoint subtrees: all their vertices, and where each one starts among them, with the end."""

    members: Ints
    starts: Ints

    @classmethod
    def up_to(cls, size: float, tree: Candidate, is_free: Mask) -> Subtrees:
        """Return the largest ones of free vertices, children first, but no single vertices."""
        sizes = tree.sizes
        parents = tree.tree.parents
        upwards = tree.preorder[::-1]
        fits = sizes <= size
        if not is_free.all():
            # A free vertex may well lie above one that is not. In preorder, a subtree is one run.
            fixed_before = np.append(0, np.cumsum(~is_free[tree.preorder]))
            fits &= fixed_before[tree.places + sizes] == fixed_before[tree.places]
        is_root = fits & ((parents < 0) | ~fits[parents])
        fits[is_root & (sizes == 1)] = False
        members = upwards[fits[upwards]]
        return cls(members, np.append(0, np.flatnonzero(is_root[members]) + 1).astype(np.int32))

    def mask(self, size: int) -> Mask:
        is_member = np.zeros(size, dtype=bool)
        is_member[self.members] = True
        return is_member

    def reordered(self, tree: Candidate, members: Ints) -> Priced:
        """Return the tree with each of these subtrees in a new order."""
        is_above = ~self.mask(tree.graph.size)
        upwards = tree.preorder[::-1]
        order = np.concatenate([members, upwards[is_above[upwards]]])
        return Priced.of(Candidate.from_order(tree.graph, order))


class Goal(NamedTuple):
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
        return float(np.dot(self, np.log([tree.depth, tree.flops.sum(), tree.depths.sum()])))

    def best_of(self, old: Priced, new: Priced, subtrees: Subtrees) -> Priced:
        """Return the best mix of two trees that differ only within these subtrees."""
        members = subtrees.members
        starts = subtrees.starts[:-1]
        is_above = ~subtrees.mask(old.graph.size)
        if ((old.tree.parents != new.tree.parents) & is_above).any():
            raise ValueError("the trees differ outside the subtrees, so a mix would be no tree")
        changes = self.flops * (new.flops - old.flops) / old.flops.sum()
        changes += self.mean * (new.depths - old.depths) / old.depths.sum()
        change = np.add.reduceat(changes[members], starts)
        was, becomes = (np.maximum.reduceat(t.tree.levels[members], starts) for t in (old, new))
        is_cheaper = change < 0
        cheap = np.where(is_cheaper, becomes, was)
        low = np.minimum(was, becomes)
        # Up to the depth that is chosen, each subtree takes its cheaper order, and else its lower.
        levels_above = old.tree.levels[is_above]
        depths = np.unique(np.maximum(cheap, least := max(low.max(), levels_above.max(initial=0))))
        depths = np.append(least, depths)
        savings = np.cumsum(np.bincount(cheap, np.abs(change), minlength=least + 1))[depths]
        depth = depths[np.argmin(self.depth * np.log(depths / least) - savings)]
        is_new = np.where(cheap <= depth, is_cheaper, becomes < was)
        taken = members[np.repeat(is_new, np.diff(subtrees.starts))]
        parents = old.tree.parents.copy()
        levels = old.tree.levels.copy()
        flops = old.flops.copy()
        parents[taken] = new.tree.parents[taken]
        levels[taken] = new.tree.levels[taken]
        flops[taken] = new.flops[taken]
        return Priced(old.graph, Tree(parents, levels, int(levels.max())), flops)
