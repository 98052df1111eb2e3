"""The local search as a technique. As it stands here, it looks for a shallower tree."""

from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.local_search import LocalSearch
from treedepth._search.upper.twins import Quotient
from treedepth._work.technique import Steps, Technique
from treedepth._work.ticks import sweep_work


class TreeSearch(Technique):
    name = "trees"
    proves = False
    is_heuristic = True

    def steps(self) -> Steps:
        yield from self._wait_for(sweep_work(self._interval.graph) / 2)
        search = LocalSearch(self._best_of_interval(), self._offer)
        while True:
            self._use_slice(search)
            yield

    def _use_slice(self, search: LocalSearch) -> None:
        if self._interval.upper < search.best.depth:
            search.best = self._best_of_interval()
        search.advance(self.worker, max(self.worker.left, search.next_step), self._target)
        self.next_step = search.next_step

    def _quotient(self) -> Quotient:
        return self._context.fact("twins", lambda: Quotient.of(self._interval.graph, self.worker))

    def _best_of_interval(self) -> Candidate:
        return self._quotient().project(self._interval.tree)

    def _offer(self, found: Candidate, source: str) -> None:
        if found.depth < self._interval.upper:
            self._interval.offer(self._quotient().lift(found), source)

    def _target(self) -> int:
        interval = self._interval
        return interval.graph.size if interval.settled else interval.good_enough
