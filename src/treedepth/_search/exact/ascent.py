"""One exact search on the whole graph, depth after depth from below.

Each depth costs a multiple of the one before, so the early ones waste little. They raise the lower
bound meanwhile, and they measure what the last one will cost.
"""

import math
from collections.abc import Generator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from treedepth._model.errors import GraphTooLarge
from treedepth._native import kernels
from treedepth._search.exact.decision import BOTTOM_UP, Decision, growth_over
from treedepth._search.exact.group import Symmetries
from treedepth._work.parameters import Parameters
from treedepth._work.technique import Context, Steps, Technique
from treedepth._work.ticks import MOMENT, sweep_work

# No run lasts for e to this power of ticks, and a much larger one would overflow.
_MOST_COST = 100


class Stepwise(Technique):
    """Asks about every depth in turn. With no heuristic beside it, the first tree is optimal.

    Symmetry can save a search nearly all its work, or cost it its best rules. Nothing tells which,
    so a search with a group is a technique of its own, and ends if there is none.
    """

    def __init__(self, context: Context, search: str, is_symmetric: bool = False) -> None:
        super().__init__(context)
        self._search = search
        self.name = f"{search} with symmetry" if is_symmetric else search
        self._symmetries = Symmetries(self.worker) if is_symmetric else None
        # What the last question showed, as a guide to the next.
        self._asked_depth = self._interval.good_enough - 1
        self._asked_work = math.inf
        self._load = 0.0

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
        self._asked_depth = decision.k
        self._asked_work = decision.work
        self._load = decision.load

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
            expected=self._asked_work * growth_over(k - self._asked_depth),
        )
        if self._symmetries and decision.is_open:
            yield from self._symmetries.find(decision.graph)
            yield from self._wait_for(self._symmetries.setup_work)
            decision.use_group(self._symmetries.of(decision.graph))
        return decision


@dataclass(frozen=True)
class AscentParameters(Parameters):
    #: Depths are skipped so that each question takes up to this many times the work of the last.
    leap: float = 8
    #: The first questions are so easy that their work says little about its growth. In a sparse
    #: graph it grows by at least this factor with each depth, and in a denser one more slowly.
    least_growth: float = 3
    #: A sparse graph has up to this many edges for each vertex.
    sparse_density: float = 1.5


class _Trend(NamedTuple):
    """A straight line through the *cost* of one depth, which is the logarithm of its work."""

    depth: int
    cost: float
    slope: float

    def cost_at(self, depth: int) -> float:
        return self.cost + self.slope * (depth - self.depth)


class Ascent(Stepwise):
    """Skips the depths that would teach it too little."""

    def __init__(self, context: Context, search: str, is_symmetric: bool = False) -> None:
        super().__init__(context, search, is_symmetric)
        self._tuned = AscentParameters.current()
        #: Through the last depth that is refuted. It has no cost before the first answer.
        self._trend = _Trend(self._interval.good_enough - 1, cost=0, slope=0)
        #: The depths from the refutation before that one.
        self._stride = 1

    def steps(self) -> Steps:
        k = max([self._trend.depth + 1, *self._saved_depths()])
        while True:
            decision = yield from self._ask(min(k, self._interval.target))
            if not decision.is_open or self._lacks_group(decision):
                return
            yield from self._pursue(decision)
            del decision  # its tables go before the next ones are made
            k = self._next_depth()

    def _saved_depths(self) -> list[int]:
        supervisor = self._budget.supervisor
        if not supervisor or self._search != BOTTOM_UP:
            return []
        return [k for k in supervisor.unfinished_depths() if k <= self._interval.target]

    def _pursue(self, decision: Decision) -> Steps:
        """Give up a question that skips depths, if it takes two leaps more than was planned."""
        stride = max(1, decision.k - self._trend.depth)
        planned = self._trend.cost_at(self._trend.depth + stride) if self.answers else math.inf
        most_cost = max(planned, math.log(MOMENT)) + 2 * math.log(self._tuned.leap)
        while decision.is_open and decision.k <= self._interval.target:
            self._advance(decision)
            measured = self._trend_through(decision, stride)
            if decision.answer is False:
                self._trend = measured
                self._stride = stride
                self.answers += 1
            elif self.answers:
                self._trend = self._trend._replace(slope=max(self._trend.slope, measured.slope))
            self.to_finish = self._estimate(self._trend if self.answers else measured, decision)
            yield
            if stride > 1 and measured.cost > most_cost:
                return

    def _trend_through(self, decision: Decision, stride: int) -> _Trend:
        """A question that is still open is taken to be half done."""
        tuned = self._tuned
        graph = self._interval.graph
        work = 2 * decision.work if decision.is_open else decision.work
        cost = math.log(work + sweep_work(graph))
        slope = (cost - self._trend.cost) / stride if self.answers else math.log(tuned.leap) / 2
        sparseness = min(1, tuned.sparse_density * graph.size / max(1, graph.edge_count))
        return _Trend(decision.k, cost, max(slope, math.log(tuned.least_growth) * sparseness))

    def _estimate(self, trend: _Trend, decision: Decision) -> float:
        """Return the further work until the target is refuted."""
        whole = math.exp(min(trend.cost_at(self._interval.target), _MOST_COST))
        done = decision.work if decision.is_open else 0
        return max(whole - done, whole / 2)

    def _next_depth(self) -> int:
        """The target is worth one depth more, since no further question follows it."""
        trend = self._trend
        room = max(math.log(self._tuned.leap), math.log(MOMENT) - trend.cost)
        stride = min(2 * self._stride, room / max(trend.slope, 1 / self._interval.graph.size))
        is_near = self._interval.target - trend.depth <= stride + 1
        return self._interval.target if is_near else trend.depth + max(1, int(stride))


#: Bottom-up on the whole graph, with a group and without.
BOTTOM_UP_ASCENTS = [partial(Ascent, search=BOTTOM_UP, is_symmetric=s) for s in (False, True)]
