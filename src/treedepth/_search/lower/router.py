"""Find a routing on one minor: learn where the terminals belong, and then spread the flow."""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace

import numpy as np
from numpy.typing import NDArray

from treedepth._model.routing import Routing
from treedepth._native import Csr, Ints, kernels
from treedepth._work.parameters import Parameters
from treedepth._work.worker import Worker

#: For each vertex of the whole graph, its share of all the terminals.
Terminals = NDArray[np.float64]
#: For each vertex of the whole graph, its share of all the loads.
Loads = NDArray[np.float64]

_ALL_WEIGHT = 2**30
#: A shorter step would mostly be spent in Python.
_LEAST_STEP = 2_000_000


@dataclass(frozen=True)
class Learning(Parameters):
    """`native/lower/router.hpp` explains the terms. Faster learning follows noise."""

    fading: float = 0.4
    rate: float = 1.1
    pull: float = 0.1
    step: float = 0.35
    damping: float = 8

    def slower(self, factor: float) -> "Learning":
        return replace(
            self,
            fading=self.fading / math.sqrt(factor),
            rate=self.rate / factor,
            pull=self.pull / factor,
            step=self.step / factor,
        )


@dataclass(frozen=True)
class RouterParameters(Parameters):
    #: Terminals are learnt in at least this many rounds. With fewer, the weights do not settle.
    learning_rounds: int = 20
    #: A round routes from at most this many sources, which is enough to see the loads.
    sources_per_round: int = 16
    #: Beyond so many levels the passes cost most, and beyond so many vertices there is more to
    #: learn. Where both hold, the rounds grow with them, up to this factor.
    few_levels: int = 60
    few_vertices: int = 2500
    most_stretch: float = 3
    #: With more rounds, each is slower by this power of their number, or learning would diverge.
    slowdown_power: float = 0.85
    #: Learning starts with this much weight on the terminals of an earlier routing. With more, it
    #: stays in the part of the graph that suited a smaller minor.
    inherited: float = 0.4
    #: A terminal carries its own flow, so there must be this many for each level of the bound.
    terminals_per_level: float = 4.5
    #: So many sources more keep a low bound from resting on a few draws.
    spare_sources: int = 40
    #: A sink costs little, so there are twice as many as terminals are needed, and this many more.
    spare_sinks: int = 1200
    #: More would make the certificate a burden.
    most_sinks: int = 60_000
    #: An inherited branch set weighs at most one in so many for each level. It may hold most of the
    #: old terminals, and would carry all their flow.
    inherited_sets_per_level: float = 4.5
    #: A pass over the sources takes up to this many steps.
    steps_of_a_pass: int = 20


class Router:
    """Its generators yield the work of each step before it. `effort` multiplies the care.

    `sets` gives each vertex of the whole graph its vertex of the minor, or -1.
    """

    def __init__(
        self, minor: Csr, sets: Ints, worker: Worker, tuned: RouterParameters, effort: int = 1
    ) -> None:
        self._minor = minor
        self._sets = sets
        self._worker = worker
        self._tuned = tuned
        self._effort = effort
        self._router = kernels.Router(minor, worker.seed(), worker.budget.limits)
        self._work_per_source = 30 * minor.size + 3 * minor.edge_count
        self._sources = 0

    def learn(self, start: Terminals | None, levels: float) -> Iterator[float]:
        worker = self._worker
        tuned = self._tuned
        if start is not None:
            self._router.set_weights(self._weights_from(start, levels))
        need = min(levels / tuned.few_levels, self._minor.size / tuned.few_vertices)
        stretch = min(max(1, need), tuned.most_stretch)
        batch = round(tuned.sources_per_round / math.sqrt(stretch))
        stretch *= self._effort
        learning = asdict(Learning.current().slower(stretch**tuned.slowdown_power))
        for _ in range(round(tuned.learning_rounds * stretch)):
            yield batch * self._work_per_source
            with worker.meter(self._minor, passes=1 / 4) as meter:
                self._router.learn(batch, worker.threads, meter, **learning)

    def choose_terminals(self, levels: float) -> None:
        """Draw enough of them for a bound of about so many levels."""
        tuned = self._tuned
        wanted = min(tuned.terminals_per_level * levels, self._minor.size)
        self._sources = int(wanted * math.sqrt(self._effort)) + tuned.spare_sources
        sinks = int(min((2 * wanted + tuned.spare_sinks) * self._effort, tuned.most_sinks))
        self._router.choose_terminals(self._sources, sinks)

    def route(self, speed: float) -> Iterator[float]:
        """Route every source, or route it again. Lengths follow the loads at this speed."""
        worker = self._worker
        least_chunk = max(1, _LEAST_STEP // self._work_per_source)
        chunk = max(self._sources // self._tuned.steps_of_a_pass, least_chunk)
        for first in range(0, self._sources, chunk):
            yield chunk * self._work_per_source
            with worker.meter(self._minor) as meter:
                self._router.route(min(chunk, self._sources - first), speed, worker.threads, meter)
            worker.budget.check()

    def estimate(self) -> float:
        """Return about the bound that the routing proves, after a whole pass."""
        return self._router.estimate()

    def certificate(self) -> Routing:
        sources = self._router.sources()
        steps = self._router.steps()
        self._worker.spend(4 * len(steps))  # with its check
        edges = self._minor.ends().reshape(-1, 2)
        return Routing(edges, sources, np.ones_like(sources), self._router.sink_weights(), steps)

    def terminals(self) -> Terminals:
        return self._shares(self._router.sink_weights())

    def loads(self) -> Loads:
        return self._shares(self._router.loads())

    def _shares(self, weights: Ints | NDArray[np.float64]) -> NDArray[np.float64]:
        """Part the weight of each branch set evenly among its vertices."""
        sets = self._sets
        for_each = weights / weights.sum() / np.bincount(sets[sets >= 0])
        return np.where(sets < 0, 0, for_each[sets])

    def _weights_from(self, terminals: Terminals, levels: float) -> Ints:
        size = self._minor.size
        inherited = self._tuned.inherited
        is_used = self._sets >= 0
        known = np.bincount(self._sets[is_used], terminals[is_used], size)
        known = np.minimum(known, 1 / (self._tuned.inherited_sets_per_level * levels))
        shares = inherited * known + (1 - inherited) / size
        return np.asarray(np.ceil(_ALL_WEIGHT * shares), dtype=np.int32)
