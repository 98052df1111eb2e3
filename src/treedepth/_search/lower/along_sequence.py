"""The quick way up: refute on the minors of one contraction sequence, as they come.

A minor that is too small has a shallow tree, and one that is too large is slow to refute. For a
sparse one the best size is the least without a tree. A dense one is quicker with room to spare.
"""

import math

from treedepth._native import kernels
from treedepth._search.exact.decision import BOTTOM_UP, Decision
from treedepth._search.lower.sequence import SOURCE, ContractionSequence, Minor
from treedepth._search.upper.annealing import Annealing
from treedepth._search.upper.greedy import greedy_tree
from treedepth._work.bugs import heuristic
from treedepth._work.interval import Tree
from treedepth._work.technique import Steps, Technique
from treedepth._work.ticks import MOMENT, sweep_work

#: Each size that is tried is this much larger than the last. Finer steps would repeat questions.
_SIZE_RATIO = 1.1
#: The sizes to try, in steps from the one that last gave a proof.
_NEARBY = 0, 1, -1, 3, -3
#: The annealing after which a minor is taken to have no better tree.
_SWEEPS = 5


class AlongSequence(Technique):
    name = "minors of the sequence"

    def steps(self) -> Steps:
        yield from self._wait_for_shared(lambda: ContractionSequence.work_to_share(self._setting))
        self._set_up()
        interval = self._interval
        stride = 1
        while True:
            yield
            k = min(interval.good_enough + stride - 1, interval.target)
            if (least := self._least_without_tree(k)) is not None:
                for step in [max(least, self._step) + shift for shift in _NEARBY]:
                    if least <= step < len(self._sizes):
                        yield from self._refute(step, k)
            if interval.lower > k:
                stride *= 2
            elif least != self._least_without_tree(k):
                continue  # a search found a tree that the estimate had missed
            elif k > interval.good_enough:
                stride = max(1, min(stride, k + 1 - interval.good_enough) // 2)
            elif least is None:
                return
            else:
                self._allowance *= 2

    def _set_up(self) -> None:
        sequence = ContractionSequence.shared(self._setting, self.worker)
        self._host = sequence.minor(self.worker, kernels.MAX_SEARCH_VERTICES)
        self._ranks = self._host.ranks_from(kernels.heights(self._interval.tree.parents))
        largest = self._host.graph.size
        self._sequence = sequence.below(self._host)
        powers = range(math.ceil(math.log(largest, _SIZE_RATIO)) + 1)
        self._sizes = sorted({min(largest, math.ceil(_SIZE_RATIO**power)) for power in powers})
        #: For each size, the depth of the best tree known.
        self._depths: dict[int, int] = {}
        #: The index of the size that last gave a proof, and the work that a question may take.
        self._step = 0
        self._allowance = MOMENT / len(_NEARBY)

    def _minor(self, step: int) -> Minor:
        return self._sequence.minor(self.worker, self._sizes[step])

    def _least_without_tree(self, k: int) -> int | None:
        steps = (step for step, size in enumerate(self._sizes) if size > k)
        return next((step for step in steps if self._depth(step) > k), None)

    @heuristic("trees of a minor")
    def _depth(self, step: int) -> int:
        if step not in self._depths:
            minor = self._minor(step)
            worker = self.worker
            trees = minor.tree_from(self._ranks), greedy_tree(minor.graph, worker)
            start = min(trees, key=lambda tree: tree.key)
            work = _SWEEPS * sweep_work(minor.graph)
            found = Annealing().run(start, worker, work, self._interval.good_enough)
            self._depths[step] = found.depth
        return self._depths[step]

    def _refute(self, step: int, k: int) -> Steps:
        if (interval := self._interval).lower > k:
            return
        decision = Decision(
            (minor := self._minor(step)).graph, k, self.worker, expected=self._allowance
        )
        while decision.is_open and decision.work < self._allowance and interval.lower <= k:
            decision.advance(min(self.worker.left, self._allowance - decision.work))
            if decision.answer is False:
                self._step = step
                interval.prove(k + 1, SOURCE, minor.sets[self._host.sets])
            yield
        if decision.tree:
            self._depths[step] = decision.tree.depth
            if minor.graph.size == interval.graph.size:
                ranks = minor.host_ranks(decision.tree)[self._host.sets]
                interval.offer(Tree.from_ranks(interval.graph, ranks), BOTTOM_UP)
