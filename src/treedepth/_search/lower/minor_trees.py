"""Look for a tree of depth k in one minor after another, each much like the last.

Every tree that this misses costs an exact search. Such trees come back as the minor changes, so
they are remembered.
"""

from collections import deque
from dataclasses import dataclass

from treedepth._native import Ints, kernels
from treedepth._search.lower.sequence import Minor
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.flow_dissection import FlowDissection
from treedepth._search.upper.top_path import reorder_top_path
from treedepth._work.bugs import heuristic
from treedepth._work.parameters import Parameters
from treedepth._work.ticks import sweep_work
from treedepth._work.worker import Worker


@dataclass(frozen=True)
class MinorTreeParameters(Parameters):
    #: In levels. One level decides here, so only the deepest vertices should count.
    softness: float = 0.35
    heat: float = 0.2
    #: A remembered tree is to be repaired, and not to melt.
    repair_heat: float = 0.15
    #: The annealing runs that must fail before a minor is believed to have no tree.
    quick_sweeps: tuple[float, ...] = (1, 4)
    #: Annealing seldom changes the top separator, so then another start gets a run of this length.
    restart_sweeps: float = 4
    #: The mean length of a run in a longer search, and the share of those that go on from the best.
    long_sweeps: float = 20
    onward_share: float = 0.4
    #: So many trees are remembered, and this share of the other starts is one of them.
    remembered: int = 16
    remembered_share: float = 0.6


class MinorTrees:
    """`best` is the shallowest tree of `minor` so far."""

    minor: Minor
    best: Candidate

    def __init__(self, minor: Minor, host_ranks: Ints, worker: Worker) -> None:
        self._tuned = MinorTreeParameters.current()
        self._worker = worker
        self._remembered: deque[Ints] = deque(maxlen=self._tuned.remembered)
        self.k = 0
        self.move_to(minor, host_ranks)

    @property
    def has_tree(self) -> bool:
        return self.best.depth <= self.k

    def host_ranks(self) -> Ints:
        return self.minor.host_ranks(self.best.tree)

    def move_to(self, minor: Minor, host_ranks: Ints) -> None:
        self.minor = minor
        self.best = minor.tree_from(host_ranks)

    def change_to(self, minor: Minor) -> None:
        """Go on with other branch sets for the same vertices."""
        self.best = Candidate.from_order(minor.graph, self.best.tree.order())
        self.minor = minor

    def remember(self) -> None:
        self._remembered.append(self.host_ranks())

    @heuristic("trees of a minor")
    def look_quickly(self, effort: float) -> bool:
        """Return whether there is a tree now."""
        if not self.has_tree:
            self.best = reorder_top_path(self.best, self._worker)
        for sweeps in self._tuned.quick_sweeps:
            if not self.has_tree:
                self.best = self._annealed(self.best, effort * sweeps, self._tuned.heat)
        if not self.has_tree:
            self._restart(effort * self._tuned.restart_sweeps)
        return self.has_tree

    @heuristic("trees of a minor")
    def look_further(self) -> None:
        """Make one long run."""
        sweeps = self._worker.about(self._tuned.long_sweeps)
        if self._worker.random.random() < self._tuned.onward_share:
            self.best = self._annealed(self.best, sweeps, self._tuned.heat)
        else:
            self._restart(sweeps)

    def _restart(self, sweeps: float) -> None:
        tuned = self._tuned
        worker = self._worker
        if self._remembered and worker.random.random() < tuned.remembered_share:
            start = self.minor.tree_from(worker.random.choice(self._remembered))
            found = self._annealed(start, sweeps / 2, tuned.repair_heat)
        else:
            start = FlowDissection.current().tree(self.minor.graph, worker, 0)
            found = self._annealed(reorder_top_path(start, worker), sweeps, tuned.heat)
        self.best = min(found, self.best, key=lambda tree: tree.key)

    def _annealed(self, start: Candidate, sweeps: float, heat: float) -> Candidate:
        worker = self._worker
        graph = start.graph
        with worker.meter(graph, sweeps * sweep_work(graph)) as meter:
            order = kernels.annealed_order(
                graph,
                start.tree.parents,
                meter,
                worker.seed(),
                softness=self._tuned.softness,
                heat=heat,
                focus=worker.random.triangular(),
                target=self.k,
            )
        return Candidate.from_order(graph, order)
