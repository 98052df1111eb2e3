"""Any way to lower a tree, applied to the deepest subtrees of one scale."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from treedepth._native import Ints
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.improver import Improver, Stage
from treedepth._search.upper.subtrees import Subtree, Subtrees, spliced
from treedepth._work.budget import OutOfTime
from treedepth._work.parameters import Parameters
from treedepth._work.ticks import pass_work, sweep_work
from treedepth._work.worker import Worker


@dataclass(frozen=True)
class DeepSubtreeParameters(Parameters):
    #: Putting subtrees back takes passes over the whole graph. So small ones are improved one after
    #: another, for about this many sweeps of the whole graph.
    batch_sweeps: float = 2
    #: A batch leaves out subtrees with this many times fewer vertices than its largest may have.
    #: They belong to another scale.
    size_range: float = 20


@dataclass
class _Batch:
    """Better subtrees, which wait to be put back together."""

    whole: Candidate
    worker: Worker
    #: Their orders, by their roots.
    orders: dict[int, Ints] = field(default_factory=dict)
    #: How far down the subtrees that are done still reach.
    deepest_level: int = 0

    def is_harmless(self, subtree: Subtree) -> bool:
        """A subtree that ends well above one that stays deep cannot lower the depth."""
        depth = subtree.tree.depth
        return subtree.above + depth < self.deepest_level - math.sqrt(depth)

    def put_back(self) -> Candidate:
        if not self.orders:
            return self.whole
        self.worker.spend(pass_work(self.whole.graph))
        return spliced(self.whole, np.concatenate(list(self.orders.values())))


@dataclass(frozen=True)
class OnDeepSubtrees:
    improver: Improver
    #: About the share of the vertices in one subtree.
    share: float

    @property
    def name(self) -> str:
        return f"{self.improver.name} of a subtree"

    @property
    def least_sweeps(self) -> float:
        batch_sweeps = DeepSubtreeParameters.current().batch_sweeps
        return max(self.improver.least_sweeps * self.share, batch_sweeps)

    def __call__(
        self, start: Candidate, worker: Worker, work: float, target: int
    ) -> Iterator[Stage]:
        sweep = sweep_work(start.graph)
        work *= math.sqrt(self.share)
        roots = self._choose_roots(start, worker, work)
        batch_work = DeepSubtreeParameters.current().batch_sweeps * worker.about(sweep)
        yield Stage(start, batch_work if len(roots) > 1 else sweep)
        batch = _Batch(start, worker)
        end = worker.work + batch_work
        with suppress(OutOfTime):  # what is improved by then is still put back
            for root in roots:
                subtree = Subtree.under(root, start)
                if worker.work > end or batch.is_harmless(subtree):
                    break
                yield from self._improve(subtree, batch, work, target)
        yield Stage(batch.put_back())

    def _choose_roots(self, start: Candidate, worker: Worker, work: float) -> list[int]:
        """Return one root on a deepest path, or many if each subtree is quickly done."""
        worker.spend(pass_work(start.graph))
        sweep = sweep_work(start.graph)
        size = worker.about(self.share * start.graph.size)
        work_for_each = work + self.improver.least_sweeps * self.share * sweep
        roots = _deepest_first(start, 2 * size) if work_for_each < sweep else []
        return roots or [start.a_deep_root(size, worker.random)]

    def _improve(
        self, subtree: Subtree, batch: _Batch, work: float, target: int
    ) -> Iterator[Stage]:
        """Pause only before a step that is long even for the whole graph."""
        sweep = sweep_work(batch.whole.graph)
        root = int(subtree.vertices[0])
        best = subtree.tree
        for stage in self.improver(subtree.tree, batch.worker, work, target - subtree.above):
            if stage.found.key < best.key:
                best = stage.found
                batch.orders[root] = subtree.order_of(best)
            if stage.next_step > sweep:
                yield Stage(batch.put_back(), stage.next_step)
        batch.deepest_level = max(batch.deepest_level, subtree.above + best.depth)


def _deepest_first(tree: Candidate, size: float) -> list[int]:
    """Return the roots of the largest subtrees up to this size, but for tiny ones."""
    subtrees = Subtrees.up_to(size, tree)
    by_depth = subtrees.roots[np.argsort(-subtrees.deepest_levels(tree), kind="stable")]
    least_size = max(2, size / DeepSubtreeParameters.current().size_range)
    return list(by_depth[tree.sizes[by_depth] > least_size].tolist())
