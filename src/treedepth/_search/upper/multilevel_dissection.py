"""Deep multilevel nested dissection: all the cuts come from one contraction of the graph."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from treedepth._native import Csr, kernels
from treedepth._search.upper.annealing import Annealing, barrier_height
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.improver import Stage
from treedepth._work.ticks import MOMENT, SECOND, cache_factor, sweep_work
from treedepth._work.worker import Worker

#: Unasked, it spares a sweep for improvements, but no more than this: a first tree is awaited.
_MOST_UNASKED = SECOND // 4


@dataclass(frozen=True)
class MultilevelDissection:
    """`native/upper/deep_multilevel.hpp` explains the terms."""

    name: str = "multilevel dissection"
    sweeps: float = 4
    least_depth: int = 0
    softness: float = 0.02
    degree_weight: float = 0.7
    cell_size: int = 100
    band: int = 6
    #: For a `barrier_height` of 1. It grows with this power of the height, since the cuts that come
    #: up from a contracted graph have further to move where the degrees are high.
    polish_heat: float = 0.18
    barrier_power: float = 1.6
    #: Subtrees are grown afresh on about this many contracted vertices, at this work for each.
    rework_size: int = 2000
    rework_ticks: int = 20_000
    #: The passes over the separators that the work of one sweep pays for.
    polish_passes: int = 80
    #: A hasty tree cannot beat one that has been improved for long, so a rival gets this many
    #: sweeps, but no more than this share of the work that is still to come.
    rival_sweeps: float = 24
    rival_share: float = 0.25
    #: Whether the settings are drawn around these values.
    varies: bool = True

    def __call__(
        self, start: Candidate, worker: Worker, work: float, target: int
    ) -> Iterator[Stage]:
        sweep = sweep_work(start.graph)
        care = max(work, min(self.rival_sweeps * sweep, self.rival_share * worker.prospect))
        yield Stage(start, self.sweeps * sweep + self._spare(sweep, worker, care))
        fresh = self.tree(start.graph, worker, care)
        yield from Annealing().polish(fresh, start, worker, work, target)

    def tree(self, graph: Csr, worker: Worker, work: float = 0) -> Candidate:
        """Half of the spare work goes into annealing, and half into fresh subtrees."""
        sweep = sweep_work(graph)
        about = worker.about if self.varies else float
        spare = self._spare(sweep, worker, work) / 2
        rework_size = int(about(self.rework_size))
        leaf_size = max(self.cell_size, math.isqrt(graph.size) // 2)
        # One that is cut off is worth nothing, so it hurries as the work runs out.
        third = worker.affordable / 3 / cache_factor(graph)
        with worker.meter(graph) as meter:
            order = kernels.multilevel_order(
                graph,
                meter,
                worker.seed(),
                softness=self.softness,
                degree_weight=min(1, about(self.degree_weight)),
                cell_size=self.cell_size,
                leaf_size=leaf_size,
                greedy_below=2 * leaf_size,
                sweeps=int(self.sweeps * math.sqrt(1 + 2 * spare / sweep)),
                rework_size=rework_size,
                rework=spare / (self.rework_ticks * min(rework_size, graph.size + 1)),
                band=round(about(self.band)),
                polish=int(self.sweeps**2 + self.polish_passes * spare / sweep),
                polish_heat=about(self.polish_heat) * barrier_height(graph) ** self.barrier_power,
                grow_until=third,
                polish_until=2 * third,
                lanes=worker.lanes,
                threads=worker.threads,
            )
        return Candidate.from_order(graph, order)

    def _spare(self, sweep: float, worker: Worker, work: float) -> float:
        wanted = (
            min(sweep, _MOST_UNASKED) + min(self.sweeps * MOMENT, self.sweeps**2 * sweep) + work
        )
        return max(0, min(wanted, worker.affordable / 2 - 2 * sweep))
