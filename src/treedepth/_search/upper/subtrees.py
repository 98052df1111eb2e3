"""Any way to improve a tree, applied to the deepest subtrees of one scale."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from treedepth._native import Ints
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.improver import Improver, Stage
from treedepth._work.budget import OutOfTime
from treedepth._work.parameters import Parameters
from treedepth._work.ticks import pass_work, sweep_work
from treedepth._work.worker import Worker


@dataclass(frozen=True)
class SubtreeParameters(Parameters):
    #: Putting subtrees back takes passes over the whole graph. So small ones are improved one after
    #: another, for about this many sweeps of the whole graph.
    batch_sweeps: float = 2


class _Subtree(NamedTuple):
    root: int
    vertices: Ints
    tree: Candidate
    #: The levels of the whole tree that lie above it.
    above: int

    @classmethod
    def at(cls, root: int, whole: Candidate) -> "_Subtree":
        vertices, own = whole.subtree(root)
        return cls(root, vertices, own, int(whole.tree.levels[root] - own.tree.levels[0]))


@dataclass
class _Batch:
    """Better subtrees, by their roots, which wait to be put back together."""

    whole: Candidate
    worker: Worker
    improved: dict[int, tuple[Ints, Candidate]] = field(default_factory=dict)
    #: How far down the subtrees that are done still reach.
    deepest_level: int = 0

    def is_harmless(self, subtree: _Subtree) -> bool:
        """A subtree that ends well above one that stays deep cannot lower the depth."""
        depth = subtree.tree.depth
        return subtree.above + depth < self.deepest_level - math.sqrt(depth)

    def put_back(self) -> Candidate:
        if not self.improved:
            return self.whole
        self.worker.spend(pass_work(self.whole.graph))
        return self.whole.with_subtrees(self.improved.values())


@dataclass(frozen=True)
class OnSubtrees:
    improver: Improver
    #: About the share of the vertices in one subtree.
    share: float

    @property
    def name(self) -> str:
        return f"{self.improver.name} of a subtree"

    @property
    def least_sweeps(self) -> float:
        batch_sweeps = SubtreeParameters.current().batch_sweeps
        return max(self.improver.least_sweeps * self.share, batch_sweeps)

    @property
    def least_depth(self) -> float:
        return self.improver.least_depth / math.sqrt(self.share)

    def __call__(
        self, start: Candidate, worker: Worker, work: float, target: int
    ) -> Iterator[Stage]:
        sweep = sweep_work(start.graph)
        work *= math.sqrt(self.share)
        roots = self._choose_roots(start, worker, work)
        batch_work = SubtreeParameters.current().batch_sweeps * worker.about(sweep)
        yield Stage(start, batch_work if len(roots) > 1 else sweep)
        batch = _Batch(start, worker)
        end = worker.work + batch_work
        with suppress(OutOfTime):  # what is improved by then is still put back
            for root in roots:
                subtree = _Subtree.at(root, start)
                if worker.work > end or batch.is_harmless(subtree):
                    break
                yield from self._improve(subtree, batch, work, target)
        yield Stage(batch.put_back())

    def _choose_roots(self, start: Candidate, worker: Worker, work: float) -> list[int]:
        """Return one root on a deepest path, or many if each subtree is quickly done."""
        sweep = sweep_work(start.graph)
        size = worker.about(self.share * start.graph.size)
        roots = [start.a_deep_root(size, worker.random)]
        work_for_each = work + self.improver.least_sweeps * self.share * sweep
        if work_for_each < sweep:
            roots = start.deepest_roots(2 * size) or roots
        worker.spend(pass_work(start.graph))
        return roots

    def _improve(
        self, subtree: _Subtree, batch: _Batch, work: float, target: int
    ) -> Iterator[Stage]:
        """Pause only before a step that is long even for the whole graph."""
        sweep = sweep_work(batch.whole.graph)
        best = subtree.tree
        for stage in self.improver(subtree.tree, batch.worker, work, target - subtree.above):
            if stage.found.key < best.key:
                best = stage.found
                batch.improved[subtree.root] = subtree.vertices, best
            if stage.next_step > sweep:
                yield Stage(batch.put_back(), stage.next_step)
        batch.deepest_level = max(batch.deepest_level, subtree.above + best.depth)
