"""Dissect a graph, and then give its subtrees better orders, from scale to scale."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import partial

import numpy as np

from treedepth._model.arrays import stable_order
from treedepth._native import Csr, Ints, kernels
from treedepth._search.orders.dissection import Dissection
from treedepth._search.orders.goal import Goal, Mask, Priced, Subtrees
from treedepth._search.reductions.locality import RENUMBER_FROM, Renumbering
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.halving import halving_order
from treedepth._search.upper.twins import Quotient
from treedepth._work.bugs import despite_bugs
from treedepth._work.interval import Tree
from treedepth._work.ticks import pass_work, sweep_work
from treedepth._work.worker import Worker

#: Minimum fill starts on subtrees of this size, and goes on to ever larger ones while it gains
#: this much.
_LEAF_SIZE = 600
_SCALE_RATIO = 6
_LEAST_GAIN = 0.025
#: With more time, each scale down to this size gets so many draws of minimum fill, and a dissection
#: that takes one of so many shares of the time that is left.
_SMALLEST_SUBTREE = 20
_FILL_DRAWS = 2
_SHARES = 12
#: As in AMD, a row is dense from this many times the root of the size, and times the mean.
_DENSE = 10
#: What the search holds in arrays at most, and how much of that comes and goes with each step.
BYTES_PER_VERTEX = 190
_STEP_BYTES_PER_VERTEX = 110

#: The work of choosing subtrees, and of pricing and mixing their new orders.
_PASSES_OF_A_STEP = 2.5

_NOBODY = np.empty(0, dtype=np.int32)


@dataclass(frozen=True)
class MinimumFill:
    """`native/upper/minimum_fill.hpp` explains the terms."""

    degree_share: float = 0
    twin_power: float = 0.5
    height_weight: float = 0.15
    noise: float = 0

    @classmethod
    def drawn(cls, goal: Goal, worker: Worker) -> "MinimumFill":
        draw = worker.random.random
        return cls(draw() ** 4, draw(), (1 - goal.share_of_flops) * draw(), draw() ** 2 / 8)

    def __call__(
        self, tree: Priced, subtrees: Subtrees, worker: Worker, stages: Ints = _NOBODY
    ) -> Priced:
        worker.spend(_PASSES_OF_A_STEP * pass_work(tree.graph))
        with worker.meter(tree.graph) as meter:
            members = kernels.minimum_fill_order(
                tree.graph,
                *subtrees,
                stages,
                meter,
                worker.seed(),
                threads=worker.threads,
                **asdict(self),
            )
        return subtrees.reordered(tree, members)


class OrderSearch:
    """Keeps the best tree of a graph, which need not be connected, with `last` on top.

    Without a limit its work is fixed, and its result depends on the worker's seed alone.
    """

    def __init__(self, whole: Csr, goal: Goal, worker: Worker, last: Ints = _NOBODY) -> None:
        self._goal = goal
        self._worker = worker
        self._budget = worker.budget
        self._whole = whole
        #: Told of each better tree, and of what found it.
        self.on_better: Callable[[str], None] = lambda source: None
        self._copy = Renumbering.of(whole) if whole.size >= RENUMBER_FROM else None
        self._quotient = Quotient.of(self._copy.graph if self._copy else whole, worker)
        self._graph = graph = self._quotient.graph
        # The vertex of that graph for each of the whole.
        self._classes = self._copy.position if self._copy else np.arange(whole.size, dtype=np.int32)
        if self._quotient.classes is not None:
            self._classes = self._quotient.classes[self._classes]
        worker.fixed_lanes = _lanes_for(graph)
        degrees = np.diff(graph.offsets)
        self._is_free = degrees <= _DENSE * max(math.sqrt(graph.size), degrees.mean())
        ranks = np.where(self._is_free, 0, degrees)
        ranks[self._classes[last]] = graph.size
        self._is_free[self._classes[last]] = False
        self._is_movable = ranks < graph.size
        self._top = stable_order(ranks)[np.count_nonzero(self._is_free) :]
        self._best: Priced | None = None

    @property
    def work(self) -> float:
        return self._worker.work

    @property
    def has_tree(self) -> bool:
        return self._best is not None

    @property
    def best(self) -> Priced:
        assert self._best
        return self._best

    def order(self) -> Ints:
        """Return the vertices of the whole graph, each subtree in one run with its root last."""
        return stable_order(-self.best.places[self._classes])

    def tree(self) -> Tree:
        """Return the elimination forest of that order."""
        self._worker.spend(pass_work(self._whole))
        return Tree.from_order(self._whole, self.order())

    def adopt(self, tree: Tree) -> None:
        """Take over a tree of the whole graph, if it is the first or a better one."""
        self._worker.spend(pass_work(self._whole))
        found = self._quotient.project(self._copy.project(tree) if self._copy else tree)
        # Only in the elimination forest of an order can each subtree be exchanged by itself.
        self._keep(Priced.of(Candidate.from_order(self._graph, found.tree.order())), "")

    def start(self) -> None:
        """One dissection, with minimum fill wherever that is better. Leaner ways may stand in."""
        budget = self._budget
        # A dissection that is cut off is worth nothing.
        if budget.has_end:
            self._tried("minimum fill", self._fill_whole)
        if self._tried("dissection", self._dissect_whole):
            return
        self._tried("halving", self._halve_whole)
        if not budget.has_end:
            self._tried("minimum fill", self._fill_whole)

    def _tried(self, name: str, work: Callable[[], None]) -> bool:
        """Return whether it came to its end."""
        try:
            return despite_bugs(name, self._budget, work)
        except MemoryError:
            self._budget.is_cramped = True
            return False

    def improve(self, largest: float = math.inf) -> None:
        """Order the subtrees of each scale afresh, from this size down.

        Raises MemoryError if there is room for none of that.
        """
        worker = self._worker
        size = min(largest, self._graph.size)
        worker.charge(self._graph)
        steps: list[bool] = []
        while size >= min(self._graph.size, _SMALLEST_SUBTREE):
            if size >= min(self._graph.size, Dissection.leaf_size):
                steps.append(self._if_room(partial(self._dissect_again, size)))
                steps.append(self._if_room(self._order_separators))
            for _ in range(_FILL_DRAWS):
                steps.append(self._if_room(partial(self._fill_again, size)))
            size /= worker.random.uniform(2, _SCALE_RATIO)
        if steps and not any(steps):
            raise MemoryError

    def _if_room(self, step: Callable[[], None]) -> bool:
        """Return whether the step fitted in memory. If it did not, another one may."""
        try:
            self._budget.require_room(_STEP_BYTES_PER_VERTEX * self._graph.size)
            step()
        except MemoryError:
            return False
        return True

    def _fill_whole(self) -> None:
        unordered = self._below_top(np.flatnonzero(self._is_free).astype(np.int32))
        if self._budget.has_end:
            self._best = self._best or unordered
        found = self._filled(unordered, math.inf, self._is_movable, MinimumFill())
        self._keep(found, "minimum fill")

    def _dissect_whole(self) -> None:
        free = np.flatnonzero(self._is_free).astype(np.int32)
        part = self._induced(free) if len(self._top) else self._graph
        found = self._below_top(free[Dissection().order(part, self._goal, self._worker)])
        del part
        self._keep(self._polished(found, math.inf, self._is_movable, MinimumFill), "dissection")

    def _halve_whole(self) -> None:
        order = halving_order(self._graph, self._worker)
        found = self._below_top(order[self._is_free[order]])
        self._keep(self._polished(found, math.inf, self._is_movable, MinimumFill), "halving")

    def _fill_again(self, size: float) -> None:
        found = self._filled(self.best, size, self._is_movable, self._drawn_fill())
        self._keep(found, "minimum fill")

    def _order_separators(self) -> None:
        self._keep(self._with_separators_ordered(self._drawn_fill()), "minimum fill")

    def _induced(self, vertices: Ints) -> Csr:
        self._budget.require_room(self._graph.targets.nbytes + 3 * self._graph.offsets.nbytes)
        return self._graph.induced(vertices)

    def _dissect_again(self, size: float) -> None:
        worker = self._worker
        goal = self._goal
        budget = self._budget
        if not len((subtrees := Subtrees.up_to(size, self.best, self._is_free)).members):
            return
        graph = self._induced(subtrees.members)
        sweeps = worker.affordable / sweep_work(graph) / _SHARES if budget.has_end else 0
        order = Dissection.drawn(goal, worker, sweeps).order(graph, goal, worker)
        del graph
        found = subtrees.reordered(self.best, subtrees.members[order])
        found = self._polished(found, size, subtrees.mask(self._graph.size), self._drawn_fill)
        self._keep(goal.best_of(self.best, found, subtrees), "dissection of subtrees")

    def _with_separators_ordered(self, fill: MinimumFill) -> Priced:
        """Constrained minimum fill: each separator is a stage, and all else keeps its place."""
        tree = self.best
        if not len((subtrees := Subtrees.up_to(math.inf, tree, self._is_movable)).members):
            return tree
        # A separator ends where its subtree loses much. What hangs from it is eliminated before.
        is_high = tree.sizes > _LEAF_SIZE / _SCALE_RATIO
        high, low = (subtrees.members[is_high[subtrees.members] == each] for each in (True, False))
        stages = np.arange(tree.graph.size, dtype=np.int32)
        stages[high] = tree.graph.size + np.cumsum(tree.is_top[high][::-1])[::-1]
        one = Subtrees(np.concatenate([low, high]), subtrees.starts[[0, -1]])
        return self._goal.best_of(tree, fill(tree, one, self._worker, stages), subtrees)

    def _drawn_fill(self) -> MinimumFill:
        return MinimumFill.drawn(self._goal, self._worker)

    def _polished(
        self, tree: Priced, largest: float, may_move: Mask, fill: Callable[[], MinimumFill]
    ) -> Priced:
        size = float(_LEAF_SIZE)
        cost = self._goal.cost
        is_paying = True
        while is_paying and not self._budget.limits.expired:
            before = tree
            with suppress(MemoryError):
                tree = self._filled(tree, min(size, largest), may_move, fill())
            is_paying = cost(before) - cost(tree) > _LEAST_GAIN and size < min(
                largest, tree.graph.size
            )
            size *= _SCALE_RATIO
        return tree

    def _filled(self, tree: Priced, size: float, may_move: Mask, fill: MinimumFill) -> Priced:
        subtrees = Subtrees.up_to(size, tree, may_move)
        if not len(subtrees.members):
            return tree
        return self._goal.best_of(tree, fill(tree, subtrees, self._worker), subtrees)

    def _below_top(self, order: Ints) -> Priced:
        return Priced.of(Candidate.from_order(self._graph, np.concatenate([order, self._top])))

    def _keep(self, found: Priced, source: str) -> None:
        if not self._best or self._goal.cost(found) < self._goal.cost(self._best):
            self._best = found
            self.on_better(source)


def _lanes_for(graph: Csr) -> int:
    """Vertices with a neighbour in another lane cannot move, so there must be few of them."""
    if graph.size < 2 * RENUMBER_FROM:
        return 1
    seam = graph.size // 2
    crossing = np.count_nonzero(graph.targets[: graph.offsets[seam]] >= seam)
    return 4 if crossing < graph.size / 50 else 1
