"""Lift the lower bound one depth after another, each refuted on a minor that is just deep enough.

Contracting an edge never raises the tree-depth: put the new vertex where the higher end stood. So
if a minor has no tree of depth k, the graph has none. The minors are those of a host, which is the
graph itself unless that is large, and they have floors (`host.py`).
"""

import math
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass

from treedepth._model.log import logger
from treedepth._native import Ints, kernels
from treedepth._search.exact.decision import GROWTH, growth_over
from treedepth._search.exact.race import Form, Race
from treedepth._search.lower.critical_minor import CriticalMinor
from treedepth._search.lower.host import Host
from treedepth._search.lower.sequence import SOURCE, ContractionSequence, Minor
from treedepth._search.upper.candidate import Candidate
from treedepth._work.interval import Tree
from treedepth._work.parameters import Parameters
from treedepth._work.question import Origin
from treedepth._work.technique import Context, Steps, Technique
from treedepth._work.ticks import MOMENT, SECOND, sweep_work


@dataclass(frozen=True)
class LiftingParameters(Parameters):
    """A *miss* is a tree that the exact search finds where the heuristic had found none."""

    #: The minor moves within a host that has twice its vertices and at least this many more.
    host_room: int = 600
    #: A larger host gives higher floors, but each move takes a pass over it. So a sparse one may
    #: have up to this many edges.
    host_edges: int = 4000
    #: In a graph with this many times those edges, a routing soon passes the early gains of the
    #: floors, unless the graph is thin. So the search has only this weight there.
    large_graph: float = 2
    large_weight: float = 0.3
    #: The first minor has at least this many vertices. It is searched in a moment.
    first_size: int = 30
    #: This share of a refutation's work goes into a last search for a tree, which would be quicker.
    check_share: float = 0.15
    #: A search gives way to more shrinking once it has taken this many times what was expected.
    patience: float = GROWTH
    #: So much, as a share of what the search expects, first goes into moving vertices between sets.
    deepening_share: float = 0.1
    #: A search on a minor may end in a miss, so it expects this many times the work so far.
    caution: float = 2.5
    #: Shrinking uses one thread. From this much work on, the other threads look for trees.
    long_shrinking: float = SECOND / 2
    #: After a cheap miss, shrinking gets this many times less work, so that a run of them ends.
    waning: float = 1.12
    #: The same if the last shrinking had work left over.
    waning_if_minimal: float = 2
    #: After a costly miss the minor grows by this share of its vertices, and after each further
    #: one by twice as much.
    first_margin: float = 0.12
    #: After misses, the heuristic's runs are up to this many times as long.
    most_effort: int = 4


@dataclass
class _Fitting:
    """How the next minor is fitted to the depth."""

    #: The work that may go into contracting it.
    shrinking: float
    #: Multiplies the work with which the heuristic looks for a tree.
    effort: int = 1
    #: The share of its vertices by which it then grows again.
    margin: float = 0


class Lifting(Technique):
    name = "critical minors"

    def __init__(self, context: Context, with_floors: bool = True) -> None:
        super().__init__(context)
        self._with_floors = with_floors
        self._form = Form()
        self._tuned = LiftingParameters.current()
        if self._interval.graph.edge_count > self._tuned.large_graph * self._tuned.host_edges:
            self.weight = self._tuned.large_weight
        #: A guess at the work of refuting the present depth.
        self._expected = float(MOMENT)

    def steps(self) -> Steps:
        interval = self._interval
        yield from self._resume(interval.good_enough)
        yield from self._wait_for_shared(lambda: ContractionSequence.work_to_share(self._context))
        self._sequence = ContractionSequence.shared(self._context, self.worker)
        size = max(interval.good_enough, self._tuned.first_size)
        self._start_minor(size, kernels.heights(interval.tree.parents))
        yield
        k = self._first_depth()
        last_work = 0.0
        while not interval.settled:
            began = self.worker.work
            with closing(self._refute(k)) as refutation:
                for _ in refutation:
                    self.to_finish = self._estimate(k, self.worker.work - began, last_work)
                    yield
                    if not self._is_wanted(k):
                        break
            if self._is_wanted(k):
                return  # no minor that a search holds is deep enough
            last_work = self.worker.work - began
            k = interval.good_enough

    def _first_depth(self) -> int:
        """With its floors, even the first minor is often much deeper than the bound so far."""
        trees = self._critical.trees
        trees.look_quickly(self._tuned.most_effort)
        return max(self._interval.good_enough, min(trees.best.depth - 1, self._interval.target))

    def _estimate(self, k: int, work_so_far: float, work_on_last_depth: float) -> float:
        """Finding the minor may well take longer than refuting it."""
        usual = max(self._expected, GROWTH * work_on_last_depth / 2)
        work = self._tuned.caution * max(usual, work_so_far)
        return work * growth_over(self._interval.target - k)

    def _resume(self, k: int) -> Steps:
        """Finish the refutation on a minor that an earlier run has saved."""
        supervisor = self._budget.supervisor
        origin = supervisor.unfinished_minor(self._interval.graph, k) if supervisor else None
        if origin is None:
            return
        graph = Minor.of(origin.host, origin.sets).graph
        if origin.floors:
            graph = origin.floors.minor_of(graph)
        decision = Race(graph, k, self.worker, self._form, origin, math.inf)
        while decision.is_open and self._is_wanted(k):
            if decision.advance(self.worker.left) is False:
                self._interval.prove(k + 1, SOURCE, origin.sets, floors=origin.floors)
            self._expected = max(self._expected, decision.work)
            self.to_finish = self._expected
            yield

    def _refute(self, k: int) -> Steps:
        """Refute k, or find a tree of that depth for the whole graph."""
        self._critical.aim_at(k)
        fitting = _Fitting(shrinking=self._expected)
        while True:
            critical = self._critical
            self.is_serial = fitting.shrinking >= self._expected > self._tuned.long_shrinking
            yield
            yield from critical.grow(fitting.effort)
            yield from critical.shrink(fitting.shrinking)
            if critical.trees.has_tree:
                self._widen(k)
                continue
            self.is_serial = False
            critical.undo(int(fitting.margin * critical.minor.graph.size))
            yield
            can_shrink_further = fitting.shrinking > 0 and not critical.is_minimal
            with critical.deepened(self._tuned.deepening_share * self._expected):
                work = yield from self._search(k, may_give_up=can_shrink_further)
            if work is None:
                return
            if not critical.trees.has_tree:
                self._after_giving_up(fitting, work)
            elif work < self._expected / (2 * GROWTH):
                self._after_cheap_miss(fitting)
            else:
                self._after_costly_miss(fitting, work, can_shrink_further)

    def _after_giving_up(self, fitting: _Fitting, work: float) -> None:
        """It is far harder than expected, so more shrinking will pay."""
        self._expected = work
        fitting.shrinking = work

    def _after_cheap_miss(self, fitting: _Fitting) -> None:
        tuned = self._tuned
        fitting.shrinking /= tuned.waning_if_minimal if self._critical.is_minimal else tuned.waning
        fitting.effort = min(tuned.most_effort, 2 * fitting.effort)

    def _after_costly_miss(self, fitting: _Fitting, work: float, can_shrink_further: bool) -> None:
        """Such trees come in numbers, and each would cost as much as the refutation."""
        self._expected = max(self._expected, 2 * work)
        fitting.shrinking = self._expected if can_shrink_further else 0
        fitting.effort = self._tuned.most_effort
        fitting.margin = max(self._tuned.first_margin, 2 * fitting.margin)

    def _search(self, k: int, may_give_up: bool) -> Generator[None, None, float | None]:
        """Put the minor to the exact search, and to the heuristic, which finds a tree sooner.

        Return the work of the exact search, or None if no other minor is to be tried.
        """
        trees = self._critical.trees
        worker = self.worker
        graph = trees.minor.graph
        check_share = self._tuned.check_share
        tree_work = 0.0
        sets, floors = self._host.witness(trees.minor)
        origin = Origin(self._interval.graph, sets[self._in_host], floors)
        decision = Race(graph, k, worker, self._form, origin, 2 * self._expected)
        while decision.is_open and not trees.has_tree:
            if may_give_up and decision.work > self._tuned.patience * self._expected:
                break
            step = min(sweep_work(graph) + check_share * (tree_work + decision.work), worker.left)
            if tree_work < check_share * max(self._expected, decision.work):
                began = worker.work
                trees.look_further()
                tree_work += worker.work - began
            elif decision.advance(step) is False:
                self._note_refutation(decision, origin)
            yield
        if decision.tree:
            trees.best = Candidate(graph, decision.tree)
        if trees.has_tree:
            trees.remember()
        return decision.work if decision.is_open or decision.tree else None

    def _note_refutation(self, decision: Race, origin: Origin) -> None:
        self._expected = GROWTH * decision.work
        self._interval.prove(decision.k + 1, SOURCE, origin.sets, floors=origin.floors)
        size = self._critical.minor.graph.size
        seconds = decision.work / SECOND
        logger.debug("depth %d is refuted on %d vertices in %.2f s", decision.k, size, seconds)

    def _widen(self, k: int) -> None:
        """The host has a tree of depth k. Lift it to the graph, and go on in a larger host."""
        ranks = self._critical.trees.host_ranks()[self._in_host]
        self._interval.offer(Tree.from_ranks(self._interval.graph, ranks), "tree of a minor")
        self._start_minor(self._host.graph.size, ranks)
        self._critical.aim_at(k)

    def _start_minor(self, size: int, ranks: Ints) -> None:
        worker = self.worker
        host = self._host_for(size)
        #: For each vertex of the graph, its vertex of the host.
        self._in_host = host.sets
        self._host = Host(host.graph, worker, self._with_floors)
        merges = self._host.merges() if self._with_floors else self._sequence.below(host).merges
        merges = merges[: max(0, host.graph.size - size)]
        self._critical = CriticalMinor(self._host, merges, host.ranks_from(ranks), worker)

    def _host_for(self, size: int) -> Minor:
        least = 2 * size + self._tuned.host_room
        most_edges = self._tuned.host_edges if self._with_floors else 0
        host = self._sequence.minor(self.worker, max(least, most_edges))
        while host.graph.size > least and host.graph.edge_count > most_edges:
            smaller = max(least, host.graph.size * most_edges // host.graph.edge_count * 9 // 10)
            sets, graph = self._sequence.below(host).minor(self.worker, smaller)
            host = Minor(sets[host.sets], graph)
        return host

    def _is_wanted(self, k: int) -> bool:
        return self._interval.good_enough <= k <= self._interval.target
