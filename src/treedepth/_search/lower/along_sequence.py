"""The quick way up: refute on the minors of one contraction sequence, as they come.

A minor that is too small has a shallow tree, and one that is too large is slow to refute. For a
sparse one the best size is the least without a tree. A dense one is quicker with room to spare.
"""

import math
from dataclasses import dataclass

from treedepth._native import kernels
from treedepth._search.exact.decision import BOTTOM_UP, Decision
from treedepth._search.lower.sequence import SOURCE, ContractionSequence, Minor
from treedepth._search.upper.annealing import Annealing
from treedepth._search.upper.greedy import greedy_tree
from treedepth._work.bugs import heuristic
from treedepth._work.interval import Tree
from treedepth._work.parameters import Parameters
from treedepth._work.technique import Context, Steps, Technique
from treedepth._work.ticks import MOMENT, sweep_work


@dataclass(frozen=True)
class AlongSequenceParameters(Parameters):
    """The sizes that may be tried form a ladder, and a *rung* is the index of one."""

    #: Each rung has this many times the vertices of the last. Finer steps would repeat questions.
    size_ratio: float = 1.1
    #: The rungs to try, counted from the one that last gave a proof.
    nearby_rungs: tuple[int, ...] = (0, 1, -1, 3, -3)
    #: The work for all those together at first. It doubles whenever none of them gives a proof.
    first_work: float = MOMENT
    #: The annealing after which a minor is taken to have no better tree.
    annealing_sweeps: float = 5


class AlongSequence(Technique):
    name = "minors of the sequence"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._tuned = AlongSequenceParameters.current()
        #: For each rung, the depth of the best tree known.
        self._depths: dict[int, int] = {}
        self._last_proving_rung = 0
        self._work_per_question = self._tuned.first_work / len(self._tuned.nearby_rungs)

    def steps(self) -> Steps:
        yield from self._wait_for_shared(lambda: ContractionSequence.work_to_share(self._context))
        self._set_up()
        interval = self._interval
        stride = 1
        while True:
            yield
            k = min(interval.good_enough + stride - 1, interval.target)
            lowest = self._lowest_without_tree(k)
            if lowest is not None:
                yield from self._refute_nearby(lowest, k)
            if interval.lower > k:
                stride *= 2
            elif lowest != self._lowest_without_tree(k):
                continue  # a search found a tree that the estimate had missed
            elif k > interval.good_enough:
                stride = max(1, min(stride, k + 1 - interval.good_enough) // 2)
            elif lowest is None:
                return
            else:
                self._work_per_question *= 2

    def _set_up(self) -> None:
        sequence = ContractionSequence.shared(self._context, self.worker)
        self._host = sequence.minor(self.worker, kernels.MAX_SEARCH_VERTICES)
        self._ranks = self._host.ranks_from(kernels.heights(self._interval.tree.parents))
        self._sequence = sequence.below(self._host)
        largest = self._host.graph.size
        ratio = self._tuned.size_ratio
        powers = range(math.ceil(math.log(largest, ratio)) + 1)
        self._sizes = sorted({min(largest, math.ceil(ratio**power)) for power in powers})

    def _minor(self, rung: int) -> Minor:
        return self._sequence.minor(self.worker, self._sizes[rung])

    def _lowest_without_tree(self, k: int) -> int | None:
        rungs = (rung for rung, size in enumerate(self._sizes) if size > k)
        return next((rung for rung in rungs if self._depth(rung) > k), None)

    @heuristic("trees of a minor")
    def _depth(self, rung: int) -> int:
        if rung not in self._depths:
            minor = self._minor(rung)
            trees = minor.tree_from(self._ranks), greedy_tree(minor.graph, self.worker)
            start = min(trees, key=lambda tree: tree.key)
            work = self._tuned.annealing_sweeps * sweep_work(minor.graph)
            found = Annealing.current().run(start, self.worker, work, self._interval.good_enough)
            self._depths[rung] = found.depth
        return self._depths[rung]

    def _refute_nearby(self, lowest: int, k: int) -> Steps:
        middle = max(lowest, self._last_proving_rung)
        for shift in self._tuned.nearby_rungs:
            rung = middle + shift
            if lowest <= rung < len(self._sizes) and self._interval.lower <= k:
                yield from self._refute(rung, k)

    def _refute(self, rung: int, k: int) -> Steps:
        interval = self._interval
        minor = self._minor(rung)
        most_work = self._work_per_question
        decision = Decision(minor.graph, k, self.worker, expected=most_work)
        while decision.is_open and decision.work < most_work and interval.lower <= k:
            decision.advance(min(self.worker.left, most_work - decision.work))
            if decision.answer is False:
                self._last_proving_rung = rung
                interval.prove(k + 1, SOURCE, minor.sets[self._host.sets])
            yield
        if decision.tree:
            self._depths[rung] = decision.tree.depth
            if minor.graph.size == interval.graph.size:
                ranks = minor.host_ranks(decision.tree)[self._host.sets]
                interval.offer(Tree.from_ranks(interval.graph, ranks), BOTTOM_UP)
