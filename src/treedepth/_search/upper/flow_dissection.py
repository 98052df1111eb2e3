"""Nested dissection with a flow for every cut. It finds the small cuts of thin graphs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from treedepth._native import Csr, kernels
from treedepth._search.upper.annealing import Annealing
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.improver import Stage
from treedepth._work.parameters import Parameters
from treedepth._work.ticks import sweep_work
from treedepth._work.worker import Worker


@dataclass(frozen=True)
class Cuts:
    """How one dissection chooses its cuts. `native/upper/dissection.hpp` explains the terms."""

    exponent: float
    max_share: float
    degree_weight: float
    attempts: float
    runs: float
    greedy_below: int
    is_mean: bool = False
    multilevel_share: float = 1
    harmless: int = 0

    def tree(self, graph: Csr, worker: Worker, on_all_threads: bool = False) -> Candidate:
        with worker.meter(graph, scatter=0) as meter:
            order = kernels.dissection_order(
                graph,
                meter,
                worker.seed(),
                lanes=worker.lanes if on_all_threads else 1,
                threads=worker.threads if on_all_threads else 1,
                **vars(self),
            )
        return Candidate.from_order(graph, order)


@dataclass(frozen=True)
class FlowDissection(Parameters):
    name: ClassVar[str] = "dissection"
    #: It pays on a tree of any depth.
    least_depth: int = 0
    #: About the work with one attempt at each cut.
    least_sweeps: float = 12
    #: A further attempt at the top cut costs less, since smaller parts get fewer.
    sweeps_per_attempt: float = 6
    #: The depth of a part is taken to grow with about this power of its size.
    exponent: float = 0.65
    #: About the share of a part that a cut should take off.
    least_share: float = 0.22
    #: Parts with fewer vertices are left to greedy elimination, which is as good there.
    greedy_below: int = 20
    #: So are those that stay above this share of the depth to beat.
    harmless: float = 0.85
    #: The coarse levels of the top cut are tried so many times.
    runs: int = 4

    def __call__(
        self, start: Candidate, worker: Worker, work: float, target: int
    ) -> Iterator[Stage]:
        yield Stage(start, self.least_sweeps * sweep_work(start.graph) + work)
        fresh = self.tree(start.graph, worker, work, start.depth)
        yield from Annealing.current().polish(fresh, start, worker, work, target)

    def tree(self, graph: Csr, worker: Worker, work: float, to_beat: int = 0) -> Candidate:
        """`work` may go into choosing among cuts. A small graph gains more from variety."""
        draw = worker.random.random
        most_attempts = math.cbrt(graph.size)
        attempts = min(1 + work / (self.sweeps_per_attempt * sweep_work(graph)), most_attempts)
        cuts = Cuts(
            exponent=worker.about(self.exponent),
            max_share=1 - worker.about(self.least_share),
            degree_weight=min(1, 2 * draw()),
            attempts=attempts ** math.sqrt(draw()),
            runs=self.runs,
            greedy_below=int(worker.about(self.greedy_below)),
            # A flow between two vertices is slow, and so is for when there is work to spare.
            multilevel_share=1 - draw() * attempts / most_attempts / 2,
            harmless=int(self.harmless * to_beat),
        )
        return cuts.tree(graph, worker)
