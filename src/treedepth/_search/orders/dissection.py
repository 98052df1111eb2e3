"""A nested dissection for the factor: a flow for each cut, and then annealing of all together."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import ClassVar

from treedepth._native import Csr, Ints
from treedepth._search.orders.minimum_fill import MinimumFill, polished_by_fill
from treedepth._search.orders.objective import Objective, Priced
from treedepth._search.orders.top import Top
from treedepth._search.upper.flow_dissection import Cuts
from treedepth._search.upper.separator_annealing import Cooling
from treedepth._search.upper.skeleton import Skeleton
from treedepth._search.upper.subtrees import Subtrees, spliced
from treedepth._work.budget import OutOfTime
from treedepth._work.parameters import Parameters
from treedepth._work.ticks import sweep_work
from treedepth._work.worker import Worker


@dataclass(frozen=True)
class FactorDissection(Parameters):
    """These settings give a first order. Later ones draw theirs around them."""

    name: ClassVar[str] = "dissection of subtrees"
    #: A step takes a sweep on subtrees of this many vertices, and smaller ones are left alone.
    smallest_subtree: int = 50
    #: It takes about this many sweeps more each time that they double.
    sweeps_per_doubling: float = 0.25
    #: The weight of a scale is this power of that work, so that larger subtrees come first.
    weight_power: float = 1.2
    #: Its care grows by the usual amount for so many sweeps of work, up to this many times.
    sweeps_per_effort: float = 6
    most_effort: float = 12
    #: The cuts that are tried at the top. What a small skeleton saves goes into up to this many
    #: times more.
    attempts: float = 1
    most_saving: float = 4
    #: The coarse levels of the top cut are tried so many times.
    runs: float = 4
    #: Whether a cut is judged by the mean depth of its sides, and not by the greater one.
    is_mean: bool = False
    #: The depth of a part is taken to grow with this power of its size.
    exponent: float = 0.65
    #: The largest share of a part that a cut may leave in one piece.
    max_share: float = 0.7
    #: From 0 to 1: how far the sides are balanced by their edges, and not by their vertices.
    degree_weight: float = 0
    #: Parts with fewer vertices are not cut, since minimum fill is better there.
    leaf_size: int = 200
    #: A maximum this soft lowers the flops too, since every branch counts.
    softness: float = 0.15
    #: The passes of annealing over the separators, and their first heat in levels.
    separator_passes: float = 150
    separator_heat: float = 0.22
    #: A first order has to be quick. Later ones have leaves of about this share of its size, and
    #: their cuts need take off only about this share as much, which gives them more to choose from.
    later_leaf_share: float = 0.5
    later_cut_share: float = 0.7

    def weight_at(self, size: float, is_whole: bool) -> float:
        if size < self.smallest_subtree and not is_whole:
            return 0
        return math.pow(self.sweeps_at(size), self.weight_power)

    def sweeps_at(self, size: float, spare_sweeps: float = 0) -> float:
        doublings = math.log2(max(1, size / self.smallest_subtree))
        return (1 + self.sweeps_per_doubling * doublings) * self._effort(spare_sweeps)

    def improved(
        self, tree: Priced, size: float, top: Top, objective: Objective, worker: Worker, work: float
    ) -> Priced:
        subtrees = Subtrees.up_to(size, tree, top.is_free)
        if not len(subtrees.members):
            return tree
        graph = induced(tree.graph, subtrees.members, worker)
        dissection = self._drawn(objective, worker, work / sweep_work(graph))
        order = subtrees.members[dissection.order(graph, objective, worker)]
        del graph
        fresh = polished_by_fill(
            Priced.of(spliced(tree, order)),
            size,
            subtrees.mask(tree.graph.size),
            objective,
            worker,
            fill=lambda: MinimumFill.current().drawn(objective, worker),
        )
        return objective.best_of(tree, fresh, subtrees)

    def order(self, graph: Csr, objective: Objective, worker: Worker) -> Ints:
        """Return the vertices, children first."""
        skeleton = Skeleton.of_graph(graph, worker)
        if not skeleton.graph.size:
            return skeleton.eliminated
        saving = min(sweep_work(graph) / sweep_work(skeleton.graph), self.most_saving)
        cuts = Cuts(
            is_mean=self.is_mean,
            exponent=self.exponent,
            max_share=self.max_share,
            degree_weight=self.degree_weight,
            attempts=self.attempts * saving,
            runs=self.runs,
            greedy_below=self.leaf_size,
        )
        found = Priced.of(cuts.tree(skeleton.graph, worker, on_all_threads=True))
        cooling = Cooling(
            cell_size=self.leaf_size,
            softness=self.softness,
            passes=int(self.separator_passes),
            heat=self.separator_heat,
            most_work=worker.affordable / 2,
        )
        with suppress(OutOfTime):
            annealed = Priced.of(cooling.applied_to(found, worker))
            found = min(found, annealed, key=objective.cost)
        return skeleton.order_with(found)

    def _effort(self, sweeps: float) -> float:
        return min(max(1, sweeps / self.sweeps_per_effort), self.most_effort)

    def _drawn(self, objective: Objective, worker: Worker, sweeps: float) -> FactorDissection:
        """Return settings for about so many sweeps of work."""
        about = worker.about
        draw = worker.random.random
        effort = self._effort(sweeps)
        return replace(
            self,
            attempts=self.attempts * effort**1.5,
            is_mean=draw() > objective.share_of_depth,
            exponent=min(1, about(self.exponent)),
            max_share=1 - about(1 - self.max_share) * self.later_cut_share,
            degree_weight=draw() ** 2,
            leaf_size=int(about(self.leaf_size * self.later_leaf_share)),
            softness=about(self.softness),
            separator_passes=self.separator_passes * effort,
            separator_heat=self.separator_heat * math.sqrt(about(1)),
        )


def induced(graph: Csr, vertices: Ints, worker: Worker) -> Csr:
    """Raises MemoryError if there is no room for a copy of the graph."""
    worker.budget.require_room(graph.targets.nbytes + 3 * graph.offsets.nbytes)
    return graph.induced(vertices)
