"""Any way to improve a tree, applied to the deepest subtrees of one scale."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from treedepth._native import Ints
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.improver import Improver, Stage
from treedepth._work.budget import OutOfTime
from treedepth._work.ticks import pass_work, sweep_work
from treedepth._work.worker import Worker

#: Small subtrees are improved one after another, for about this many sweeps of the whole graph.
_BATCH_SWEEPS = 2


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
        return max(self.improver.sweeps * self.share, _BATCH_SWEEPS)

    @property
    def least_depth(self) -> float:
        return self.improver.least_depth / math.sqrt(self.share)

    def __call__(
        self, start: Candidate, worker: Worker, work: float, target: int
    ) -> Iterator[Stage]:
        """Putting subtrees back takes passes over the whole graph, so small ones go in batches."""
        sweep = sweep_work(start.graph)
        wanted = worker.about(self.share * start.graph.size)
        work *= math.sqrt(self.share)
        roots = [start.a_deep_root(wanted, worker.random)]
        if work + self.improver.sweeps * self.share * sweep < sweep:
            roots = start.deepest_roots(2 * wanted) or roots
        worker.spend(pass_work(start.graph))
        batch = _BATCH_SWEEPS * worker.about(sweep)
        yield Stage(start, batch if len(roots) > 1 else sweep)
        end = worker.work + batch
        improved: dict[int, tuple[Ints, Candidate]] = {}
        reached = 0
        with suppress(OutOfTime):
            for root in roots:
                vertices, subtree = start.subtree(root)
                above = int(start.tree.levels[root] - subtree.tree.levels[0])
                # Subtrees well above one that stays deep cannot lower the depth.
                if above + subtree.depth < reached - math.sqrt(subtree.depth) or worker.work > end:
                    break
                best = subtree
                for found, next_step in self.improver(subtree, worker, work, target - above):
                    if found.key < best.key:
                        best = found
                        improved[root] = vertices, best
                    if next_step > sweep:
                        yield Stage(self._put_back(start, improved, worker), next_step)
                reached = max(reached, above + best.depth)
        yield Stage(self._put_back(start, improved, worker))

    def _put_back(
        self, start: Candidate, improved: dict[int, tuple[Ints, Candidate]], worker: Worker
    ) -> Candidate:
        if not improved:
            return start
        worker.spend(pass_work(start.graph))
        return start.with_subtrees(improved.values())
