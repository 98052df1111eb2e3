"""Lower bounds by routing, on ever larger minors of the graph's well-linked centre.

A region is a subtree on a deepest path of the best tree, where separators are large, or what lies
around the terminals of the best routing. Its minors keep most of its connectivity in fewer
vertices. This file chooses among the regions and the sizes, and `router.py` routes on one minor.
"""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from treedepth._check.routing import bound_of
from treedepth._model.arrays import spread
from treedepth._model.log import logger
from treedepth._native import Csr, Ints
from treedepth._search.lower.regions import deep_regions, heaviest, region_around
from treedepth._search.lower.router import Loads, Router, RouterParameters, Terminals
from treedepth._search.lower.sequence import ContractionSequence, sequence_work
from treedepth._work.parameters import Parameters
from treedepth._work.technique import Context, Steps, Technique
from treedepth._work.ticks import pass_work, sweep_work

SOURCE = "routing"


@dataclass(frozen=True)
class RoutingParameters(Parameters):
    #: The first minors have this many vertices, on which a try is over in a moment.
    first_size: int = 600
    #: They have at least this many for each level of the bound so far, or they could not beat it.
    first_size_per_level: float = 4.5
    #: Each minor has up to this many times the vertices of the last.
    size_ratio: float = 2.6
    #: With more vertices than this, the certificate is a burden.
    largest: int = 60_000
    #: Each subtree that is a region has this many times fewer vertices than the last, at least.
    region_ratio: float = 2.6
    #: The region around the centre has this many times the vertices of its minor.
    around_ratio: float = 2.6
    #: A try is the last unless the work that is left pays for a minor this many times as large.
    last_try_ratio: float = 2.6**1.5
    #: The centre is what holds this share of the best terminals. The region around it is tried only
    #: if that has less than this share of the graph.
    centre_share: float = 0.8
    largest_around: float = 2 / 3
    #: It must carry this share of the best routing's load. With less, it is cut up by bottlenecks.
    least_load_around: float = 0.97
    #: Its minor has at least this many vertices, unless it is the last.
    least_around: int = 7000
    #: Such a region is there to refine the centre, so learning starts with more weight on that.
    inherited_around: float = 0.8
    #: When work is short, the next minor is still larger by this factor.
    least_ratio: float = 1.3
    #: The first tries all have terminals for so many levels, so that they can be compared.
    first_levels: int = 80
    #: At best the bound grows with this power of the size. A minor that fills its region has lost
    #: this share of the power.
    bound_power: float = 0.55
    filling: float = 0.3
    #: The power that is usual. A gamble pays only if another try can build on it, so the last try
    #: chooses its region by this one.
    usual_power: float = 0.47
    #: A larger minor gets terminals for this share of the bound that is hoped of it.
    trust: float = 0.75
    #: The work grows with this power of the size, since a higher bound needs more sources.
    work_power: float = 1.6
    #: The last try plans for this share of the work that it can expect.
    caution: float = 0.85
    #: A second region is tried at the same size if it may beat the best by this factor, or else
    #: reach this share of it while the first has gained nothing.
    worth_a_second: float = 1.15
    worth_a_chance: float = 0.7
    #: A larger minor that adds less than this factor has missed.
    least_gain: float = 1.03
    #: Misses end the growth only if routing has less than this share of the proved bound.
    leading_share: float = 0.8
    #: Lengths follow the loads ever more slowly in these passes.
    speeds: tuple[float, ...] = (3, 2, 1)
    #: While a larger minor can follow, a third pass is made only if the second has added this much.
    slowing: float = 1.25
    #: A pass may add this factor more than the same pass has added in any try before.
    luck: float = 1.12
    #: After one miss and after two, or when no minor is left, the best gets this much more care.
    efforts: tuple[int, ...] = (3, 9)


@dataclass
class _Region:
    vertices: Ints
    router: RouterParameters
    sequence: ContractionSequence | None = None

    @property
    def size(self) -> int:
        return len(self.vertices)


class _Try(NamedTuple):
    region: int  # 0 is the whole graph
    size: int


class RoutingBound(Technique):
    name = SOURCE
    is_heuristic = True
    is_setting_up = True

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._tuned = RoutingParameters.current()
        self._regions: list[_Region] = []
        #: The subtrees of which a small minor has been tried. Only they get larger ones.
        self._surveyed: list[int] = []
        self._estimates: dict[_Try, float] = {}
        self._efforts: dict[_Try, int] = {}
        #: The work of the last new try, as if it had taken two passes.
        self._last_work = 0.0
        #: For each pass, counted from 1, the largest factor that it has added in any try.
        self._gains: dict[int, float] = {}
        #: Those of the best try.
        self._terminals: Terminals | None = None
        self._loads: Loads | None = None

    def steps(self) -> Steps:
        tuned = self._tuned
        size = max(tuned.first_size, int(tuned.first_size_per_level * self._interval.lower))
        yield from self._wait_for(2 * pass_work(self._interval.graph))
        subtrees = deep_regions(self._interval, size // 2, tuned.region_ratio, self.worker)
        self._regions = [_Region(vertices, RouterParameters.current()) for vertices in subtrees]
        yield from self._survey(size)
        yield from self._grow(size)
        for effort in tuned.efforts:
            yield from self._take_care(effort)

    def _survey(self, size: int) -> Steps:
        """Try a small minor of each region, until one is poor."""
        levels = max(self._tuned.first_levels, self._interval.lower / 2)
        for region in range(len(self._regions)):
            attempt = self._try(region, size)
            yield from self._route(attempt, None, levels)
            self._surveyed.append(region)
            if self._estimates[attempt] < self.reached / 2:
                return

    def _grow(self, size: int) -> Steps:
        """Try ever larger minors, and take more care where they gain nothing."""
        tuned = self._tuned
        misses = 0
        while size < min(self._regions[0].size, tuned.largest):
            before = self.reached
            size = int(size * self._next_ratio())
            yield from self._try_size(size)
            misses = misses + 1 if self.reached < tuned.least_gain * before else 0
            for effort in tuned.efforts[:misses]:
                yield from self._take_care(effort)
            # One minor may just be unlucky. So may several, while no other prover does better.
            if misses >= 2 and self.reached < tuned.leading_share * self._interval.lower:
                return

    def _try_size(self, size: int) -> Steps:
        """Build on the best terminals, and then look for a better centre if one may be had."""
        tuned = self._tuned
        before = self.reached
        attempts = self._new_tries(size)
        around = yield from self._try_around_centre(size)
        if around:
            attempts.insert(0, around)
        start = self._terminals
        for attempt in attempts[:2]:
            hope = self._hope(attempt, tuned.bound_power)
            worth = tuned.worth_a_second if self.reached > before else tuned.worth_a_chance
            if hope > worth * self.reached:
                yield from self._route(attempt, start, self._levels_for(hope))
                # Inherited terminals would stay in their centre, even beside a better one.
                start = None

    def _try_around_centre(self, size: int) -> Generator[None, None, _Try | None]:
        """Add a region with the detours that the separators of the tree cut off from a subtree."""
        tuned = self._tuned
        size = min(size, tuned.largest)
        wanted = tuned.around_ratio * size
        is_too_wide = wanted >= tuned.largest_around * self._regions[0].size
        # A small minor favours a small centre, which larger minors could not build on.
        is_early = size < tuned.least_around and not self._is_last_try()
        if self._terminals is None or self._loads is None or is_early or is_too_wide:
            return None
        yield from self._wait_for(3 * pass_work(self._interval.graph))
        self.worker.charge(self._interval.graph)
        centre = heaviest(self._terminals, tuned.centre_share)
        # A centre that outgrows the minor gains more from a larger region than from a finer one.
        if len(centre) > size:
            return None
        vertices = region_around(self._interval, centre, int(wanted), self.worker)
        # Around a scattered centre, it lacks the ways from one part of that to another.
        if self._loads[vertices].sum() < tuned.least_load_around:
            return None
        router = replace(RouterParameters.current(), inherited=tuned.inherited_around)
        self._regions.append(_Region(vertices, router))
        return self._try(len(self._regions) - 1, size)

    def _levels_for(self, hope: float) -> float:
        return max(self.reached, self._interval.lower / 2, self._tuned.trust * hope)

    def _best_try(self) -> _Try:
        return max(self._estimates, key=self._estimates.__getitem__)

    def _take_care(self, effort: int) -> Steps:
        """Route the best try again with this effort, unless it has had that or is far behind."""
        best = self._best_try()
        if effort > self._efforts.get(best, 1) and 2 * self.reached > self._interval.lower:
            self._efforts[best] = effort
            yield from self._route(best, self._terminals, self.reached, effort)

    def _new_tries(self, size: int) -> list[_Try]:
        """Return a try of this size for each subtree, the most promising first."""
        power = self._tuned.usual_power if self._is_last_try() else self._tuned.bound_power
        attempts = {self._try(region, size) for region in self._surveyed}
        new = attempts - set(self._estimates)
        return sorted(new, key=lambda attempt: (self._hope(attempt, power), attempt), reverse=True)

    def _hope(self, attempt: _Try, power: float) -> float:
        """Go by the last try in that region. One that was left behind thus gets another chance."""
        earlier = [known for known in self._estimates if known.region == attempt.region]
        if not earlier:
            # A new region lies around the terminals of the best try.
            growth = attempt.size / self._best_try().size
            return self.reached * math.pow(growth, self._tuned.usual_power)
        last = max(earlier)
        filled = attempt.size / self._regions[attempt.region].size
        power *= 1 - filled * self._tuned.filling
        return self._estimates[last] * math.pow(attempt.size / last.size, power)

    def _next_ratio(self) -> float:
        """A try that is cut off proves little, so the last two are fitted to the work left."""
        tuned = self._tuned
        in_one_try = self._affordable_ratio()
        if self._is_last_try():
            return max(in_one_try, tuned.least_ratio)
        # The first of two is kept small, since it only guides the second.
        return min(tuned.size_ratio, math.sqrt(in_one_try) / tuned.least_ratio)

    def _affordable_ratio(self) -> float:
        """Return by how much the minor could grow if one try had all the work that is left."""
        room = self._tuned.caution * self.worker.prospect / self._last_work
        return math.pow(room, 1 / self._tuned.work_power)

    def _is_last_try(self) -> bool:
        return self._affordable_ratio() < self._tuned.last_try_ratio

    def _try(self, region: int, size: int) -> _Try:
        return _Try(region, min(size, self._regions[region].size, self._tuned.largest))

    def _minor(self, attempt: _Try) -> tuple[Csr, Ints]:
        """Return the minor, numbered for the cache, and its branch sets in the whole graph."""
        graph = self._interval.graph
        region = self._regions[attempt.region]
        if region.size == graph.size:
            region.sequence = ContractionSequence.shared(self._context, self.worker)
        if region.sequence is None:
            subgraph = graph.induced(region.vertices)
            region.sequence = ContractionSequence.densest(subgraph, self.worker)
        minor = region.sequence.minor(self.worker, attempt.size)
        self.worker.charge(minor.graph)
        position = np.argsort(minor.graph.breadth_first_order()).astype(np.int32)
        renumbered = minor.graph.contracted(minor.graph.size, position)
        return renumbered, spread(position[minor.sets], region.vertices, graph.size)

    def _work_for_minor(self, attempt: _Try) -> float:
        graph = self._interval.graph
        region = self._regions[attempt.region]
        share = region.size / graph.size
        if share == 1:
            return ContractionSequence.work_to_share(self._context)
        is_contracted = region.sequence is not None
        return share * (sweep_work(graph) if is_contracted else sequence_work(graph))

    def _route(
        self, attempt: _Try, start: Terminals | None, levels: float, effort: int = 1
    ) -> Steps:
        """Route on one minor, and prove what that shows."""
        worker = self.worker
        yield from self._wait_for_shared(lambda: self._work_for_minor(attempt))
        minor, sets = self._minor(attempt)
        router = Router(minor, sets, worker, self._regions[attempt.region].router, effort)
        began = worker.work
        yield from self._step_through(router.learn(start, levels))
        router.choose_terminals(levels)
        learnt = worker.work
        estimate = 0.0
        for passes, speed in enumerate(self._tuned.speeds, start=1):
            yield from self._step_through(router.route(speed))
            if effort == 1:
                self._last_work = learnt - began + 2 * (worker.work - learnt) / passes
            before = estimate
            estimate = router.estimate()
            self._note(attempt, estimate, router)
            if estimate > self._interval.lower:
                routing = router.certificate()
                self._interval.prove(bound_of(routing), SOURCE, sets, routing)
            if before:
                self._gains[passes] = max(self._gains.get(passes, 1), estimate / before)
            if not self._is_worth_another_pass(passes, before, estimate, effort):
                return

    def _is_worth_another_pass(
        self, passes: int, before: float, estimate: float, effort: int
    ) -> bool:
        """`before` and `estimate` are the bounds on either side of the last pass."""
        tuned = self._tuned
        # A first pass crowds the hubs, and only a second shows how much that has cost.
        if not self._gains:
            return True
        hope = tuned.luck * self._gains.get(passes + 1, 1) * estimate
        is_behind = hope < max(self.reached, self._interval.lower / 2)
        has_room_to_grow = effort == 1 and self._affordable_ratio() > tuned.least_ratio
        is_slowing = has_room_to_grow and estimate < tuned.slowing * before
        return not (is_behind or is_slowing)

    def _step_through(self, steps: Iterator[float]) -> Steps:
        for work in steps:
            yield from self._wait_for(work)

    def _note(self, attempt: _Try, estimate: float, router: Router) -> None:
        self.is_setting_up = False
        self._estimates[attempt] = max(estimate, self._estimates.get(attempt, 0))
        if estimate > self.reached:
            self.worker.spend(pass_work(self._interval.graph) / 4)
            self.reached = estimate
            self._terminals = router.terminals()
            self._loads = router.loads()
        region = self._regions[attempt.region]
        logger.debug("routing on %d of %d vertices: %.1f", attempt.size, region.size, estimate)
