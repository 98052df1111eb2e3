"""Anneal the separators alone. Large ones move further that way than with the whole tree."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from treedepth._native import kernels
from treedepth._search.upper.annealing import Annealing, barrier_height
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.improver import Stage
from treedepth._work.parameters import Parameters
from treedepth._work.ticks import cache_factor, sweep_work
from treedepth._work.worker import Worker


@dataclass(frozen=True)
class Cooling:
    """One run over the separators. `native/upper/separator_polish.hpp` explains the terms."""

    cell_size: int
    softness: float
    passes: int
    #: In levels, for a `barrier_height` of 1.
    heat: float
    most_work: float

    def applied_to(self, start: Candidate, worker: Worker) -> Candidate:
        graph = start.graph
        with worker.meter(graph) as meter:
            order = kernels.polished_separators(
                graph,
                start.tree.parents,
                meter,
                worker.seed(),
                cell_size=self.cell_size,
                softness=self.softness,
                sweeps=self.passes,
                heat=self.heat * barrier_height(graph),
                until=self.most_work / cache_factor(graph),
                lanes=worker.lanes,
                threads=worker.threads,
            )
        return Candidate.from_order(graph, order)


@dataclass(frozen=True)
class SeparatorAnnealing(Parameters):
    name: ClassVar[str] = "annealing of separators"
    #: It only guesses the heights of small subtrees, and in a shallow tree that error is too large.
    least_depth: int = 700
    #: A shorter run would only undo its own heat.
    least_sweeps: float = 4
    #: The greatest height is smoothed over this share of itself, so that near ones count too.
    softness: float = 0.016
    #: In levels, for a `barrier_height` of 1.
    heat: float = 0.27
    #: The passes over the separators that the work of one sweep pays for.
    passes_per_sweep: int = 150

    def __call__(
        self, start: Candidate, worker: Worker, work: float, target: int
    ) -> Iterator[Stage]:
        run = self.least_sweeps * sweep_work(start.graph) + work
        yield Stage(start, run)
        moved = self.run(start, worker, run)
        yield from Annealing.current().polish(moved, start, worker, work, target)

    def run(self, start: Candidate, worker: Worker, work: float) -> Candidate:
        graph = start.graph
        work = min(work, worker.affordable / 2)
        cooling = Cooling(
            cell_size=math.ceil(worker.about(math.sqrt(graph.size) / 3)),
            softness=worker.about(self.softness),
            passes=int(self.passes_per_sweep * work / sweep_work(graph)),
            heat=self.heat * math.sqrt(worker.about(1)),
            most_work=1.5 * work,
        )
        return cooling.applied_to(start, worker)
