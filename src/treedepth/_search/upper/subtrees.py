"""Any way to improve a tree, applied to the deepest subtrees of one scale."""

import math
from contextlib import suppress
from dataclasses import dataclass

from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.improver import Improver
from treedepth._work.budget import OutOfTime
from treedepth._work.ticks import pass_work, sweep_work
from treedepth._work.worker import Worker


@dataclass(frozen=True)
class OnSubtrees:
    improver: Improver
    #: About the share of the vertices in one subtree.
    share: float

    @property
    def name(self) -> str:
        return f"{self.improver.name} of a subtree"

    @property
    def sweeps(self) -> float:
        return self.improver.sweeps * self.share

    def __call__(self, start: Candidate, worker: Worker, work: float, target: int) -> Candidate:
        """Putting subtrees back takes passes over the whole graph, so small ones go in batches."""
        wanted, work = worker.about(self.share * start.graph.size), work * math.sqrt(self.share)
        roots = [start.a_deep_root(wanted, worker.random)]
        if work + self.sweeps * sweep_work(start.graph) < sweep_work(start.graph):
            roots = start.deepest_roots(2 * wanted) or roots
        improved, reached, end = [], 0, worker.work + 2 * worker.about(sweep_work(start.graph))
        with suppress(OutOfTime):
            for root in roots:
                vertices, subtree = start.subtree(root)
                above = int(start.tree.levels[root] - subtree.tree.levels[0])
                # Subtrees well above one that stays deep cannot lower the depth.
                if above + subtree.depth < reached - math.sqrt(subtree.depth) or worker.work > end:
                    break
                better = self.improver(subtree, worker, work, target - above)
                reached = max(reached, above + min(better.depth, subtree.depth))
                improved += [(vertices, better)] * (better.key < subtree.key)
        worker.spend(pass_work(start.graph) * (1 + bool(improved)))
        return start.with_subtrees(improved) if improved else start
