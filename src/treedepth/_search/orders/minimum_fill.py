"""Approximate minimum fill, on many subtrees at once. Their boundaries count too."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from treedepth._native import Ints, kernels
from treedepth._search.orders.objective import Objective, Priced
from treedepth._search.orders.top import Top
from treedepth._search.upper.subtrees import Mask, Subtrees, spliced
from treedepth._work.parameters import Parameters
from treedepth._work.ticks import pass_work
from treedepth._work.worker import Worker

#: The work of choosing subtrees, and of pricing and mixing their new orders.
_PASSES_OF_A_STEP = 2.5

_NO_STAGES = np.empty(0, dtype=np.int32)


@dataclass(frozen=True)
class MinimumFill(Parameters):
    """`native/upper/minimum_fill.hpp` explains the score."""

    name: ClassVar[str] = "minimum fill"
    #: About the work of one step, on any scale.
    sweeps: float = 1
    #: Its share of the work on each scale, beside 1 for a dissection of the smallest subtrees.
    weight: float = 1
    #: The score for a first order. Later ones draw all four, since no score suits every subtree.
    degree_share: float = 0
    twin_power: float = 0.5
    height_weight: float = 0.15
    noise: float = 0
    #: A fresh dissection is polished from subtrees of this many vertices, where cuts are poorest.
    first_polish_size: int = 600
    #: The polish goes on to subtrees this many times as large, while the cost falls by this much.
    polish_growth: float = 6
    least_polish_gain: float = 0.025

    def weight_at(self, size: float, is_whole: bool) -> float:
        return self.weight

    def sweeps_at(self, size: float, spare_sweeps: float = 0) -> float:
        return self.sweeps

    def improved(
        self, tree: Priced, size: float, top: Top, objective: Objective, worker: Worker, work: float
    ) -> Priced:
        return self.drawn(objective, worker).mixed_in(tree, size, top.is_movable, objective, worker)

    def drawn(self, objective: Objective, worker: Worker) -> MinimumFill:
        """The powers keep most draws near plain minimum fill."""
        draw = worker.random.random
        return replace(
            self,
            degree_share=draw() ** 4,
            twin_power=draw(),
            height_weight=(1 - objective.share_of_flops) * draw(),
            noise=draw() ** 2 / 8,
        )

    def mixed_in(
        self, tree: Priced, size: float, may_move: Mask, objective: Objective, worker: Worker
    ) -> Priced:
        """Return the tree in which each subtree up to this size has the better of two orders."""
        subtrees = Subtrees.up_to(size, tree, may_move)
        if not len(subtrees.members):
            return tree
        return objective.best_of(tree, self.reordered(tree, subtrees, worker), subtrees)

    def reordered(
        self, tree: Priced, subtrees: Subtrees, worker: Worker, stages: Ints = _NO_STAGES
    ) -> Priced:
        worker.spend(_PASSES_OF_A_STEP * pass_work(tree.graph))
        with worker.meter(tree.graph) as meter:
            order = kernels.minimum_fill_order(
                tree.graph,
                subtrees.members,
                subtrees.starts,
                stages,
                meter,
                worker.seed(),
                degree_share=self.degree_share,
                twin_power=self.twin_power,
                height_weight=self.height_weight,
                noise=self.noise,
                threads=worker.threads,
            )
        return Priced.of(spliced(tree, order))


def polished_by_fill(
    tree: Priced,
    largest: float,
    may_move: Mask,
    objective: Objective,
    worker: Worker,
    fill: Callable[[], MinimumFill] = MinimumFill.current,
) -> Priced:
    """Order ever larger subtrees of a fresh dissection by minimum fill, while that pays."""
    tuned = MinimumFill.current()
    size = float(tuned.first_polish_size)
    while not worker.budget.limits.expired:
        cost_before = objective.cost(tree)
        with suppress(MemoryError):
            tree = fill().mixed_in(tree, min(size, largest), may_move, objective, worker)
        gain = cost_before - objective.cost(tree)
        if gain <= tuned.least_polish_gain or size >= min(largest, tree.graph.size):
            break
        size *= tuned.polish_growth
    return tree


@dataclass(frozen=True)
class FillWithinSeparators(Parameters):
    """Constrained minimum fill: each separator is a stage, and all else keeps its place."""

    name: ClassVar[str] = "minimum fill within separators"
    #: About the work of one step.
    sweeps: float = 2
    #: Its share of the work, beside 1 for a dissection of the smallest subtrees.
    weight: float = 1.2
    #: A vertex with more in its subtree counts as part of a separator.
    largest_leaf: int = 100

    def weight_at(self, size: float, is_whole: bool) -> float:
        return self.weight

    def sweeps_at(self, size: float, spare_sweeps: float = 0) -> float:
        return self.sweeps

    def improved(
        self, tree: Priced, size: float, top: Top, objective: Objective, worker: Worker, work: float
    ) -> Priced:
        subtrees = Subtrees.up_to(math.inf, tree, top.is_movable)
        members = subtrees.members
        if not len(members):
            return tree
        # A separator ends where its subtree loses much. What hangs from it is eliminated before.
        is_high = tree.sizes[members] > self.largest_leaf
        high = members[is_high]
        stages = np.arange(tree.graph.size, dtype=np.int32)
        stages[high] = tree.graph.size + np.cumsum(tree.is_top[high][::-1])[::-1]
        as_one = Subtrees(np.concatenate([members[~is_high], high]), subtrees.starts[[0, -1]])
        fill = MinimumFill.current().drawn(objective, worker)
        return objective.best_of(tree, fill.reordered(tree, as_one, worker, stages), subtrees)
