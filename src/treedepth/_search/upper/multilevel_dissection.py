"""Deep multilevel nested dissection: all the cuts come from one contraction of the graph."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from treedepth._native import Csr, kernels
from treedepth._search.upper.annealing import Annealing, barrier_height
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.improver import Stage
from treedepth._work.parameters import Parameters
from treedepth._work.ticks import MOMENT, SECOND, cache_factor, sweep_work
from treedepth._work.worker import Worker


@dataclass(frozen=True)
class MultilevelDissection(Parameters):
    """`native/upper/deep_multilevel.hpp` explains the terms."""

    name: ClassVar[str] = "multilevel dissection"
    #: It pays on a tree of any depth.
    least_depth: int = 0
    #: About the work with nothing to spare.
    least_sweeps: float = 4
    #: The greatest height is smoothed over this share of itself, so that near ones count too.
    softness: float = 0.02
    #: How far a contraction goes by degrees, from 0 to 1.
    degree_weight: float = 0.7
    #: A cell is split once it has this many contracted vertices, which is enough for a fair cut.
    cell_size: int = 100
    #: A flow may move the top cut by this many edges.
    band: int = 6
    #: The passes of annealing over the cuts. They grow with the root of the spare work.
    cut_passes: float = 4
    #: The passes of annealing over the separators, and those that a spare sweep pays for.
    separator_passes: float = 16
    separator_passes_per_sweep: int = 80
    #: In levels, for a `barrier_height` of 1. It grows with this power of the height, since the
    #: cuts that come up from a contracted graph have further to move where the degrees are high.
    separator_heat: float = 0.18
    barrier_power: float = 1.6
    #: Subtrees are grown afresh on about this many contracted vertices, at this work for each.
    rework_size: int = 2000
    rework_ticks: int = 20_000
    #: Unasked, it spares a sweep for improvements, but no more than this: a first tree is awaited.
    most_unasked_work: float = SECOND // 4
    #: Nobody notices this much further work, of which a small graph gets up to so many sweeps.
    unnoticed_work: float = 4 * MOMENT
    most_unnoticed_sweeps: float = 16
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
        yield Stage(start, self.least_sweeps * sweep + self._spare(sweep, worker, care))
        fresh = self.tree(start.graph, worker, care)
        yield from Annealing.current().polish(fresh, start, worker, work, target)

    def tree(self, graph: Csr, worker: Worker, work: float = 0) -> Candidate:
        """Half of the spare work goes into annealing, and half into fresh subtrees."""
        sweep = sweep_work(graph)
        about = worker.about if self.varies else float
        half_spare = self._spare(sweep, worker, work) / 2
        rework_size = int(about(self.rework_size))
        leaf_size = max(self.cell_size, math.isqrt(graph.size) // 2)
        extra_passes = self.separator_passes_per_sweep * half_spare / sweep
        barrier = barrier_height(graph) ** self.barrier_power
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
                sweeps=int(self.cut_passes * math.sqrt(1 + 2 * half_spare / sweep)),
                rework_size=rework_size,
                rework=half_spare / (self.rework_ticks * min(rework_size, graph.size + 1)),
                band=round(about(self.band)),
                polish=int(self.separator_passes + extra_passes),
                polish_heat=about(self.separator_heat) * barrier,
                grow_until=third,
                polish_until=2 * third,
                lanes=worker.lanes,
                threads=worker.threads,
            )
        return Candidate.from_order(graph, order)

    def _spare(self, sweep: float, worker: Worker, asked: float) -> float:
        """Return the work for improvements, beyond the least."""
        unasked = min(sweep, self.most_unasked_work)
        unnoticed = min(self.unnoticed_work, self.most_unnoticed_sweeps * sweep)
        affordable = worker.affordable / 2 - 2 * sweep
        return max(0, min(unasked + unnoticed + asked, affordable))
