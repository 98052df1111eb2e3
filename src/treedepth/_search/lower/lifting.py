"""Lift the lower bound one depth after another, each refuted on a minor that is just deep enough.

Contracting an edge never raises the tree-depth: put the new vertex where the higher end stood. So
if a minor has no tree of depth k, the graph has none.
"""

from collections.abc import Generator

from treedepth._model.log import logger
from treedepth._native import Ints, kernels
from treedepth._search.exact.decision import GROWTH, Decision
from treedepth._search.lower.critical_minor import FIRST_MARGIN, MOST_EFFORT, CriticalMinor
from treedepth._search.lower.sequence import SMALL_MINOR, SOURCE, ContractionSequence, Minor
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.evolution import Evolution
from treedepth._work.interval import Tree
from treedepth._work.question import Origin
from treedepth._work.technique import Steps, Technique
from treedepth._work.ticks import MOMENT, SECOND, sweep_work

#: This share of a refutation's work goes into a last search for a tree, which would be quicker.
CHECK_SHARE = 0.2
#: A search on a minor may end in a miss, so it expects this many times the work that it has had.
_CAUTION = 2.5


class Lifting(Technique):
    name = "critical minors"
    #: A guess at the work of refuting the present depth.
    _expected = float(MOMENT)

    def steps(self) -> Steps:
        interval = self._interval
        yield from self._resume(interval.good_enough)
        yield from self._wait_for_shared(lambda: ContractionSequence.work_to_share(self._setting))
        self._sequence = ContractionSequence.shared(self._setting, self.worker)
        self._start_minor(interval.good_enough, kernels.heights(interval.tree.parents))
        last_work = 0.0
        while not interval.settled:
            k = interval.good_enough
            began = self.worker.work
            for _ in self._refute(k):
                # Finding the minor may well take longer than refuting it.
                usual = max(self._expected, GROWTH * last_work / 2)
                work = _CAUTION * max(usual, self.worker.work - began)
                self.to_finish = work * float(GROWTH) ** min(interval.target - k, 100)
                yield
                if not self._is_wanted(k):
                    break
            else:
                if self._is_wanted(k):
                    return  # no minor that a search holds is deep enough
            last_work = self.worker.work - began

    def _resume(self, k: int) -> Steps:
        """Finish the refutation on a minor that an earlier run has saved."""
        host = self._interval.graph
        supervisor = self._budget.supervisor
        if not supervisor or (sets := supervisor.unfinished_minor(host, k)) is None:
            return
        minor = Minor.of(host, sets)
        decision = Decision(minor.graph, k, self.worker, may_last=True, origin=Origin(host, sets))
        while decision.is_open and self._is_wanted(k):
            if decision.advance(self.worker.left) is False:
                self._interval.prove(k + 1, SOURCE, sets)
            self._expected = self.to_finish = max(self._expected, decision.work)
            yield

    def _refute(self, k: int) -> Steps:
        """Refute k, or find a tree of that depth for the whole graph."""
        self._critical.aim_at(k)
        shrinking = self._expected
        effort = 1
        margin = 0.0
        while True:
            critical = self._critical
            self.is_serial = shrinking >= self._expected > SECOND / 2
            yield
            yield from critical.grow(effort)
            yield from critical.shrink(shrinking)
            if critical.best.depth <= k:
                self._widen(k)
                continue
            self.is_serial = False
            critical.undo(int(margin * critical.minor.graph.size))
            yield
            work = yield from self._search(k, may_give_up=shrinking > 0 and not critical.is_minimal)
            if work is None:
                return
            if critical.best.depth > k:
                # It is far harder than expected, so more shrinking will pay.
                shrinking = self._expected = work
            elif work < self._expected / (2 * GROWTH):
                # A cheap miss. Shrinking wanes, so that a run of them comes to an end.
                shrinking /= 2 if critical.is_minimal else 1 + FIRST_MARGIN
                effort = min(MOST_EFFORT, 2 * effort)
            else:
                # Such trees come in numbers, and each would cost as much as the refutation.
                self._expected = max(self._expected, 2 * work)
                shrinking = self._expected * (not critical.is_minimal and shrinking > 0)
                effort = MOST_EFFORT
                margin = max(FIRST_MARGIN, 2 * margin)

    def _search(self, k: int, may_give_up: bool) -> Generator[None, None, float | None]:
        """Put the minor to the exact search, and to the heuristic, which finds a tree sooner.

        Return the work of the exact search, or None if no other minor is to be tried.
        """
        critical = self._critical
        worker = self.worker
        graph = critical.minor.graph
        trees = Evolution(critical.best, lambda *_: None)
        tree_work = 0.0
        origin = Origin(self._interval.graph, critical.minor.sets[self._host.sets])
        decision = Decision(
            graph, k, worker, may_last=True, origin=origin, expected=2 * self._expected
        )
        while decision.is_open and trees.best.depth > k:
            if may_give_up and decision.work > GROWTH * self._expected:
                break
            began = worker.work
            work = sweep_work(graph) + CHECK_SHARE * (tree_work + decision.work)
            if tree_work < CHECK_SHARE * max(self._expected, decision.work):
                trees.advance(worker, min(work, worker.left), lambda: k)
                tree_work += worker.work - began
            elif decision.advance(min(work, worker.left)) is False:
                self._expected = GROWTH * decision.work
                self._interval.prove(k + 1, SOURCE, origin.sets)
                logger.debug(
                    "depth %d is refuted on %d vertices in %.2f s",
                    k,
                    graph.size,
                    decision.work / SECOND,
                )
            yield
        critical.best = Candidate(graph, decision.tree) if decision.tree else trees.best
        return decision.work if decision.is_open or decision.tree else None

    def _widen(self, k: int) -> None:
        """The host has a tree of depth k. Lift it to the graph, and go on in a larger host."""
        graph = self._interval.graph
        critical = self._critical
        ranks = critical.minor.host_ranks(critical.best.tree)[self._host.sets]
        self._interval.offer(Tree.from_ranks(graph, ranks), "tree of a minor")
        self._start_minor(self._host.graph.size, ranks)
        self._critical.aim_at(k)

    def _start_minor(self, size: int, ranks: Ints) -> None:
        self._host = self._sequence.minor(self.worker, 2 * size + SMALL_MINOR)
        rest = self._sequence.below(self._host)
        host_ranks = self._host.ranks_from(ranks)
        self._critical = CriticalMinor(rest, size, host_ranks, self.worker)

    def _is_wanted(self, k: int) -> bool:
        return self._interval.good_enough == k and not self._interval.settled
