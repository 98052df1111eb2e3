"""A nested dissection for the factor: a flow for each cut, and then annealing of all together."""

import math
from contextlib import suppress
from dataclasses import dataclass

from treedepth._native import Csr, Ints, kernels
from treedepth._search.orders.goal import Goal, Priced
from treedepth._search.upper.annealing import barrier_height
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.skeleton import Skeleton
from treedepth._work.budget import OutOfTime
from treedepth._work.ticks import cache_factor, sweep_work
from treedepth._work.worker import Worker


@dataclass(frozen=True)
class Dissection:
    #: Cuts tried at the top, if the skeleton is as large as the graph.
    attempts: float = 1
    runs: float = 4
    is_mean: bool = False
    exponent: float = 0.65
    max_share: float = 0.7
    degree_weight: float = 0
    leaf_size: int = 200
    #: A maximum this soft lowers the flops too, since every branch counts.
    softness: float = 0.15
    polish_sweeps: float = 150
    polish_heat: float = 0.22
    least_sweeps: float = 12
    most_effort: float = 12

    @classmethod
    def drawn(cls, goal: Goal, worker: Worker, sweeps: float) -> "Dissection":
        """Return settings around the usual ones, for about so many sweeps of work."""
        about = worker.about
        draw = worker.random.random
        effort = min(max(1, sweeps / cls.least_sweeps), cls.most_effort)
        return cls(
            attempts=cls.attempts * effort**1.5,
            is_mean=draw() > goal.share_of_depth,
            exponent=min(1, about(cls.exponent)),
            max_share=1 - about(1 - cls.max_share) * 0.7,
            degree_weight=draw() ** 2,
            leaf_size=int(about(cls.leaf_size / 2)),
            softness=about(cls.softness),
            polish_sweeps=cls.polish_sweeps * effort,
            polish_heat=cls.polish_heat * math.sqrt(about(1)),
        )

    def order(self, graph: Csr, goal: Goal, worker: Worker) -> Ints:
        """Return the vertices, children first."""
        skeleton = Skeleton.of_graph(graph, worker)
        if not skeleton.graph.size:
            return skeleton.eliminated
        # What the skeleton saves goes into a choice of cuts.
        saving = min(sweep_work(graph) / sweep_work(skeleton.graph), 4)
        found = self._cut(skeleton.graph, self.attempts * saving, worker)
        with suppress(OutOfTime):
            found = min(found, self._polished(found, worker), key=goal.cost)
        return skeleton.order_with(found)

    def _cut(self, graph: Csr, attempts: float, worker: Worker) -> Priced:
        with worker.meter(graph, scatter=0) as meter:
            order = kernels.dissection_order(
                graph,
                meter,
                worker.seed(),
                is_mean=self.is_mean,
                exponent=self.exponent,
                max_share=self.max_share,
                degree_weight=self.degree_weight,
                attempts=attempts,
                runs=self.runs,
                multilevel_share=1,
                greedy_below=self.leaf_size,
                harmless=0,
                lanes=worker.lanes,
                threads=worker.threads,
            )
        return Priced.of(Candidate.from_order(graph, order))

    def _polished(self, tree: Priced, worker: Worker) -> Priced:
        graph = tree.graph
        with worker.meter(graph) as meter:
            order = kernels.polished_separators(
                graph,
                tree.tree.parents,
                meter,
                worker.seed(),
                cell_size=self.leaf_size,
                softness=self.softness,
                sweeps=int(self.polish_sweeps),
                heat=self.polish_heat * barrier_height(graph),
                until=worker.affordable / 2 / cache_factor(graph),
                lanes=worker.lanes,
                threads=worker.threads,
            )
        return Priced.of(Candidate.from_order(graph, order))
