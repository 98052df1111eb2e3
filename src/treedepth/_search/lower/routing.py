"""Lower bounds by routing, on ever larger minors of the graph's well-linked core.

A region is a subtree on a deepest path of the best tree: that is where separators are large. Its
minors keep most of its connectivity in fewer vertices. The search goes from the pair of a region
and a size that did best to the pairs next to it.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from treedepth._check.routing import bound_of
from treedepth._model.arrays import spread
from treedepth._model.log import logger
from treedepth._model.routing import Routing
from treedepth._native import Csr, Ints, kernels
from treedepth._search.lower.sequence import SMALL_MINOR, ContractionSequence
from treedepth._search.upper.candidate import Candidate
from treedepth._work.technique import Setting, Steps, Technique

SOURCE = "routing"


@dataclass(frozen=True)
class Parameters:
    #: Minors and regions differ in size by this factor, up to one whose certificate is a burden.
    ratio: float = 2.6
    largest: int = 60_000
    #: Terminals are learnt in this many rounds of as many sources. Faster learning follows noise.
    rounds: int = 20
    rate: float = 0.5
    fading: float = 0.25
    #: A terminal carries its own flow, so there must be this many for each level of the bound.
    terminals: float = 4.5
    #: Lengths follow the loads ever more slowly in this many passes.
    passes: int = 3
    #: With no larger minor left, the best is routed again with this much more care.
    last_efforts: tuple[int, ...] = (3, 9)


class _Try(NamedTuple):
    region: int  # 0 is the whole graph
    size: int


class RoutingBound(Technique):
    name = SOURCE
    is_heuristic = True

    def __init__(self, setting: Setting, parameters: Parameters | None = None) -> None:
        super().__init__(setting)
        self._tuned = parameters or Parameters()
        self._regions: list[Ints] = []
        self._sequences: dict[int, ContractionSequence] = {}
        self._estimates: dict[_Try, float] = {}

    @property
    def _best(self) -> float:
        return max(self._estimates.values(), default=0)

    def steps(self) -> Steps:
        size = max(SMALL_MINOR, int(self._tuned.terminals * self._interval.lower))
        self._regions = self._deep_regions(size // 2)
        regions, misses = range(len(self._regions)), 0
        # One minor may just be unlucky, so it takes two in a row to give up.
        while misses < 2:
            before = self._best
            for region in regions:
                attempt = _Try(region, min(size, len(self._regions[region])))
                if attempt not in self._estimates:
                    yield from self._route(attempt)
                if self._estimates[attempt] < self._best / 2 and not before:
                    break
            best = max(self._estimates, key=self._estimates.__getitem__)
            if size >= min(len(self._regions[max(0, best.region - 1)]), self._tuned.largest):
                break
            misses, size = (misses + 1) * (self._best <= before), int(size * self._tuned.ratio)
            # A small region is soon whole, and only a larger one can then do better.
            is_whole = best.size == len(self._regions[best.region])
            regions = range(max(0, best.region - 1 - is_whole), best.region + 1 - is_whole)
        for effort in self._tuned.last_efforts:
            if 2 * self._best > self._interval.lower:
                yield from self._route(
                    max(self._estimates, key=self._estimates.__getitem__), effort
                )

    def _deep_regions(self, least: int) -> list[Ints]:
        """Return the whole graph, and ever smaller subtrees on a deepest path."""
        interval = self._interval
        self.worker.charge(interval.graph)
        tree = Candidate(interval.graph, interval.tree)
        regions = [np.arange(interval.real_vertices, dtype=np.int32)]
        path = tree.a_deepest_path(self.worker.random)
        for root in path[tree.is_top[path]]:
            vertices = tree.preorder[tree.places[root] :][: tree.sizes[root]]
            vertices = vertices[vertices < interval.real_vertices]
            if least < len(vertices) <= len(regions[-1]) / self._tuned.ratio:
                regions.append(np.sort(vertices))
        return regions

    def _minor(self, attempt: _Try) -> tuple[Csr, Ints]:
        """Return the minor, numbered for the cache, and its branch sets in the whole graph."""
        graph, vertices = self._interval.graph, self._regions[attempt.region]
        if len(vertices) == graph.size:
            self._sequences[0] = ContractionSequence.shared(self._setting, self.worker)
        if attempt.region not in self._sequences:
            region = graph.induced(vertices)
            self._sequences[attempt.region] = ContractionSequence.densest(region, self.worker)
        minor = self._sequences[attempt.region].minor(self.worker, attempt.size)
        self.worker.charge(minor.graph)
        position = np.argsort(minor.graph.breadth_first_order()).astype(np.int32)
        renumbered = Csr.from_edges(minor.graph.size, position[minor.graph.ends()])
        return renumbered, spread(position[minor.sets], vertices, graph.size)

    def _route(self, attempt: _Try, effort: int = 1) -> Steps:
        """Route on one minor, and prove what that shows."""
        (graph, sets), worker, tuned = self._minor(attempt), self.worker, self._tuned
        yield
        router = kernels.Router(graph, worker.seed(), self._budget.limits)
        for _ in range(tuned.rounds):
            with worker.meter(graph) as meter:
                batch = tuned.rounds * effort
                router.learn(batch, tuned.fading, tuned.rate, tuned.rate, worker.threads, meter)
            yield
        wanted = min(tuned.terminals * max(self._best, self._interval.lower / 2), graph.size)
        sources = int(wanted * math.sqrt(effort)) + 2 * tuned.rounds
        router.choose_terminals(
            sources, int(min(2 * (wanted + SMALL_MINOR) * effort, tuned.largest))
        )
        for step in range(tuned.passes, 0, -1):
            for done in range(0, sources, chunk := sources // tuned.rounds + 1):
                with worker.meter(graph) as meter:
                    router.route(min(chunk, sources - done), step, worker.threads, meter)
                self._budget.check()
                yield
            estimate = router.estimate()
            self._estimates[attempt] = max(estimate, self._estimates.get(attempt, 0))
            logger.debug(
                "routing on %d of %d vertices: %.1f",
                graph.size,
                len(self._regions[attempt.region]),
                estimate,
            )
            if estimate > self._interval.lower:
                self._prove(router, graph, sets)
            elif 2 * estimate < self._interval.lower:
                return

    def _prove(self, router: kernels.Router, graph: Csr, sets: Ints) -> None:
        sources, steps = router.sources(), router.steps()
        routing = Routing(
            graph.ends().reshape(-1, 2),
            sources,
            np.ones_like(sources),
            router.sink_weights(),
            steps,
        )
        self.worker.spend(2 * len(steps))
        self._interval.prove(bound_of(routing), SOURCE, sets, routing)
