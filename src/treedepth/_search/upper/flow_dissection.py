"""Nested dissection with a flow for every cut. It finds the small cuts of thin graphs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from treedepth._native import Csr, kernels
from treedepth._search.upper.annealing import Annealing
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.improver import Stage
from treedepth._work.ticks import sweep_work
from treedepth._work.worker import Worker


@dataclass(frozen=True)
class FlowDissection:
    name: str = "dissection"
    sweeps: float = 12
    least_depth: int = 0
    #: About how depth grows with size, and the share of a part that a cut should take off.
    exponent: float = 0.65
    least_share: float = 0.22
    #: Smaller parts are left to greedy elimination. So are those that stay above this share of the
    #: depth to beat.
    greedy_below: int = 20
    harmless: float = 0.85
    #: The coarse levels of the top cut are tried so many times.
    runs: int = 4

    def __call__(
        self, start: Candidate, worker: Worker, work: float, target: int
    ) -> Iterator[Stage]:
        yield Stage(start, self.sweeps * sweep_work(start.graph) + work)
        fresh = self.tree(start.graph, worker, work, start.depth)
        yield from Annealing().polish(fresh, start, worker, work, target)

    def tree(self, graph: Csr, worker: Worker, work: float, to_beat: int = 0) -> Candidate:
        """`work` may go into choosing among cuts. A small graph gains more from variety."""
        random = worker.random
        most = math.cbrt(graph.size)
        attempts = min(1 + 2 * work / (self.sweeps * sweep_work(graph)), most)
        with worker.meter(graph, scatter=0) as meter:
            order = kernels.dissection_order(
                graph,
                meter,
                worker.seed(),
                is_mean=False,
                exponent=worker.about(self.exponent),
                max_share=1 - worker.about(self.least_share),
                degree_weight=min(1, 2 * random.random()),
                attempts=attempts ** math.sqrt(random.random()),
                runs=self.runs,
                # A flow between two vertices is slow, and so is for when there is work to spare.
                multilevel_share=1 - random.random() * attempts / most / 2,
                greedy_below=int(worker.about(self.greedy_below)),
                harmless=int(self.harmless * to_beat),
            )
        return Candidate.from_order(graph, order)
