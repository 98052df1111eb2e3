"""The anytime search for a shallower tree, as a technique."""

from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.evolution import Evolution
from treedepth._search.upper.twins import Quotient
from treedepth._work.technique import Steps, Technique
from treedepth._work.ticks import sweep_work


class TreeSearch(Technique):
    name = "trees"
    proves = False
    is_heuristic = True

    def steps(self) -> Steps:
        yield from self._wait_for(sweep_work(self._interval.graph) / 2)
        interval = self._interval
        quotient = self._quotient()
        search = Evolution(quotient.project(interval.tree), self._offer)
        while True:
            if interval.upper < search.best.depth:
                search.best = quotient.project(interval.tree)
            search.advance(self.worker, max(self.worker.left, search.next_step), self._target)
            self.next_step = search.next_step
            yield

    def _quotient(self) -> Quotient:
        return self._setting.fact("twins", lambda: Quotient.of(self._interval.graph, self.worker))

    def _offer(self, found: Candidate, source: str) -> None:
        if found.depth < self._interval.upper:
            self._interval.offer(self._quotient().lift(found), source)

    def _target(self) -> int:
        interval = self._interval
        return interval.graph.size if interval.settled else interval.good_enough
