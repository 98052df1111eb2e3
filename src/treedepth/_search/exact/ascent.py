"""One exact search on the whole graph, depth after depth from below.

Each depth costs a multiple of the one before, so the early ones waste little. They raise the lower
bound meanwhile, and they measure what the last one will cost.
"""

import math
from collections.abc import Generator
from functools import partial

from treedepth._model.errors import GraphTooLarge
from treedepth._native import kernels
from treedepth._search.exact.decision import BOTTOM_UP, GROWTH, Decision
from treedepth._search.exact.group import Symmetries
from treedepth._work.technique import Setting, Steps, Technique
from treedepth._work.ticks import MOMENT, sweep_work

#: A sparse graph has up to this many edges for each vertex.
_SPARSE = 1.5


class Stepwise(Technique):
    """Asks about every depth in turn. With no heuristic beside it, the first tree is optimal.

    Symmetry can save a search nearly all its work, or cost it its best rules. Nothing tells which,
    so a search with a group is a technique of its own, and ends if there is none.
    """

    def __init__(self, setting: Setting, search: str, is_symmetric: bool = False) -> None:
        super().__init__(setting)
        self._search = search
        self.name = search + " with symmetry" * is_symmetric
        self._symmetries = Symmetries(self.worker) if is_symmetric else None
        self._load = 0.0
        #: The last depth that was asked, and its work.
        self._asked = self._interval.good_enough - 1, math.inf

    def steps(self) -> Steps:
        while True:
            decision = yield from self._ask(self._interval.good_enough)
            if not decision.is_open:
                raise GraphTooLarge(
                    f"{self._search} takes components of at most {kernels.MAX_SEARCH_VERTICES} "
                    f"vertices after reduction, and this one has {self._interval.graph.size}. "
                    "Use the method 'auto' with a time limit"
                )
            if self._lacks_group(decision):
                return
            while decision.is_open and decision.k >= self._interval.good_enough:
                self._advance(decision)
                yield

    def _advance(self, decision: Decision) -> None:
        decision.advance(self.worker.left)
        decision.report_to(self._interval)
        self._load = decision.load
        self._asked = (decision.k, decision.work)

    def _lacks_group(self, decision: Decision) -> bool:
        return bool(self._symmetries) and not decision.is_symmetric

    def _ask(self, k: int) -> Generator[None, None, Decision]:
        decision = Decision(
            self._interval.graph,
            k,
            self.worker,
            self._search,
            may_last=True,
            load=self._load,
            expected=self._asked[1] * float(GROWTH) ** min(k - self._asked[0], 100),
        )
        if self._symmetries and decision.is_open:
            yield from self._symmetries.find(decision.graph)
            yield from self._wait_for(self._symmetries.setup_work)
            decision.use_group(self._symmetries.of(decision.graph))
        return decision


class Ascent(Stepwise):
    """Skips depths, so that each question costs up to `leap` times the last."""

    def __init__(
        self, setting: Setting, search: str, is_symmetric: bool = False, leap: float = 8
    ) -> None:
        super().__init__(setting, search, is_symmetric)
        self._leap = leap
        # The last depth refuted, the logarithm of its work, and how fast that grows with the depth.
        self._last = self._interval.good_enough - 1
        self._cost = 0.0
        self._slope = 0.0
        self._stride = 1

    def steps(self) -> Steps:
        interval = self._interval
        supervisor = self._budget.supervisor
        saved = supervisor.unfinished_depths() if supervisor and self._search == BOTTOM_UP else []
        k = max([self._last + 1, *(k for k in saved if k <= interval.target)])
        while (decision := (yield from self._ask(min(k, interval.target)))).is_open:
            if self._lacks_group(decision):
                return
            yield from self._pursue(decision)
            del decision
            k = self._next_depth()

    def _pursue(self, decision: Decision) -> Steps:
        interval = self._interval
        leap = math.log(self._leap)
        stride = max(1, decision.k - self._last)
        planned = self._cost + stride * self._slope if self._cost else math.inf
        while decision.is_open and decision.k <= interval.target:
            self._advance(decision)
            # A question that is still open is taken to be half done.
            cost = math.log((1 + decision.is_open) * decision.work + sweep_work(interval.graph))
            slope = (cost - self._cost) / stride if self._cost else leap / 2
            slope = max(slope, self._least_slope())
            if decision.answer is False:
                self._last = decision.k
                self._cost = cost
                self._slope = slope
                self._stride = stride
                self.answers += 1
            elif self._cost:
                self._slope = max(self._slope, slope)
            known = (self._cost, self._last) if self._cost else (cost, decision.k)
            rise = (self._slope if self._cost else slope) * (interval.target - known[1])
            whole = math.exp(min(known[0] + rise, 100))
            self.to_finish = max(whole - decision.work * decision.is_open, whole / 2)
            yield
            if stride > 1 and cost > max(planned, math.log(MOMENT)) + 2 * leap:
                return

    def _least_slope(self) -> float:
        """The first questions are so easy that their work says little about its growth.

        In a sparse graph it triples with each depth, and in a denser one it grows more slowly.
        """
        graph = self._interval.graph
        return math.log(3) * min(1, _SPARSE * graph.size / graph.edge_count)

    def _next_depth(self) -> int:
        """The target is worth one depth more, since no further question follows it."""
        room = max(math.log(self._leap), math.log(MOMENT) - self._cost)
        stride = min(2 * self._stride, room / max(self._slope, 1 / self._interval.graph.size))
        is_near = self._interval.target - self._last <= stride + 1
        return self._interval.target if is_near else self._last + max(1, int(stride))


#: Bottom-up on the whole graph, with a group and without.
BOTTOM_UP_ASCENTS = [partial(Ascent, search=BOTTOM_UP, is_symmetric=s) for s in (False, True)]
