"""The quick way up: refute on minors taken from one chain as they come.

A minor that is too small has a shallow tree, and one that is too large is slow to refute. For a
sparse one the best size is the least without a tree. A dense one is quicker with room to spare.
"""

import math
from functools import lru_cache

from treedepth._native import kernels
from treedepth._search.exact.decision import BOTTOM_UP, Decision
from treedepth._search.lower.chain import Chain, Minor
from treedepth._search.upper.toolbox import Toolbox
from treedepth._work import tuning
from treedepth._work.budget import sweep_work
from treedepth._work.interval import Interval, Tree
from treedepth._work.outlook import is_dense
from treedepth._work.technique import Steps

SOURCE = "minor"

_MINORS_KEPT = 8


class Ladder:
    """Raises the lower bound until the minors become sparse and slow, or too large."""

    def __init__(self, interval: Interval, chain: Chain, tools: Toolbox) -> None:
        self._interval, self._tools = interval, tools
        self._core = chain.minor(kernels.MAX_SEARCH_VERTICES)
        self._chain = chain.below(self._core)
        self._ranks = self._core.ranks_from(kernels.heights(interval.tree.parents))
        tools.work += chain.work
        largest = self._core.graph.size
        powers = range(math.ceil(math.log(largest, tuning.RUNG_RATIO)) + 1)
        self._sizes = sorted(
            {min(largest, math.ceil(tuning.RUNG_RATIO**power)) for power in powers}
        )
        self._minor = lru_cache(_MINORS_KEPT)(self._build_minor)
        #: For each size, the depth of the best tree known.
        self._depths: dict[int, int] = {}
        #: The index of the size that last gave a proof, and the work that a question may take.
        self._step = 0
        self.allowance: float = tuning.FIRST_ALLOWANCE
        #: The size at which a closer search should start.
        self.size = largest

    def steps(self) -> Steps:
        interval, stride = self._interval, 1
        while not interval.settled:
            k = min(interval.good_enough + stride - 1, interval.target)
            least = self._least_without_tree(k)
            if least is not None:
                best = max(least, self._step)
                for step in best, best + 1, best - 1, best + 3, best - 3:
                    if least <= step < len(self._sizes) and interval.lower <= k:
                        self._refute(step, k)
                        yield
            if interval.lower > k:
                stride *= 2
            elif least != self._least_without_tree(k):
                continue  # a search found a tree that the estimate had missed
            elif k > interval.good_enough:
                stride = max(1, min(stride, k + 1 - interval.good_enough) // 4)
            elif least is None or self._should_hand_over(least):
                return
            else:
                self.allowance *= 2.5

    def _should_hand_over(self, step: int) -> bool:
        graph = self._minor(step).graph
        if self.allowance < tuning.TAILOR_FROM or is_dense(graph):
            return False
        self.size = graph.size
        return True

    def _least_without_tree(self, k: int) -> int | None:
        steps = (step for step, size in enumerate(self._sizes) if size > k)
        return next((step for step in steps if self._depth(step) > k), None)

    def _depth(self, step: int) -> int:
        if step not in self._depths:
            self._tools.budget.check()
            minor, tools = self._minor(step), self._tools
            start = min(
                minor.tree_from(self._ranks), tools.greedy(minor.graph), key=lambda c: c.key
            )
            work = tuning.ESTIMATE_SWEEPS * sweep_work(minor.graph)
            self._depths[step] = tools.anneal(start, work, self._interval.good_enough).depth
        return self._depths[step]

    def _refute(self, step: int, k: int) -> None:
        minor = self._minor(step)
        decision = Decision(minor.graph, k, self._tools.budget, {BOTTOM_UP: 1})
        decision.advance(self.allowance)
        self._tools.work += decision.work + decision.setup_work + sweep_work(minor.graph)
        if decision.out_of_memory:
            raise MemoryError
        if decision.tree:
            self._depths[step] = decision.tree.depth
            if minor.graph.size == self._interval.graph.size:
                ranks = minor.host_ranks(decision.tree)[self._core.sets]
                self._interval.offer(Tree.from_ranks(self._interval.graph, ranks), BOTTOM_UP)
        elif decision.answer is False:
            self._step = step
            self._interval.prove(k + 1, SOURCE, minor.sets[self._core.sets])

    def _build_minor(self, step: int) -> Minor:
        self._tools.work += self._chain.work
        return self._chain.minor(self._sizes[step])
