"""Search the skeleton for trees, and mend the better ones on the whole graph."""

import math
from dataclasses import dataclass

from treedepth._search.upper.annealing import Annealing
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.deep_subtrees import OnDeepSubtrees
from treedepth._search.upper.local_search import LocalSearch
from treedepth._search.upper.skeleton import Skeleton
from treedepth._search.upper.tree_search import TreeSearch
from treedepth._work.parameters import Parameters
from treedepth._work.technique import Steps
from treedepth._work.ticks import sweep_work
from treedepth._work.worker import Worker

# What users see as the source of its trees.
_SOURCE = "skeleton"


@dataclass(frozen=True)
class SkeletonSearchParameters(Parameters):
    #: A skeleton with fewer vertices has no separators worth a search of their own.
    least_size: int = 25
    #: Lifting only harms the leaves, so annealing the deepest subtrees of about this many vertices
    #: mends as much as annealing the whole tree.
    mended_subtree: int = 2000
    #: That saves little on a graph of up to this many vertices.
    mended_whole: int = 20_000
    #: About the work of mending, until it has been measured.
    mending_sweeps: float = 1 / 3
    #: Between two mendings, the search gets this many times the work of one.
    search_per_mending: float = 2


@dataclass
class _Mending:
    """The last tree of the skeleton that was mended, when that ended, and the work that it took."""

    tree: Candidate
    ended_at: float
    work: float

    def is_due(self, search: LocalSearch, worker: Worker) -> bool:
        """Mend a tree that has gained half a level, once it pays or before it is too late."""
        # The next step counts too, since a long one may be the last.
        searched = worker.work - self.ended_at + search.next_step
        usual_pause = SkeletonSearchParameters.current().search_per_mending * self.work
        has_gained = math.floor(2 * search.best.score) < math.floor(2 * self.tree.score)
        return has_gained and searched > min(usual_pause, worker.prospect - self.work)


class SkeletonSearch(TreeSearch):
    name = "trees of the skeleton"

    def steps(self) -> Steps:
        tuned = SkeletonSearchParameters.current()
        yield from self._wait_for(sweep_work(self._interval.graph))
        skeleton = Skeleton.of(self._best_of_interval(), self.worker, with_tree=True)
        speed_up = sweep_work(skeleton.whole) / sweep_work(skeleton.graph)
        if skeleton.graph.size < tuned.least_size or speed_up <= 1:
            return
        self.weight = math.log2(speed_up)
        search = LocalSearch(skeleton.tree())
        expected_work = tuned.mending_sweeps * sweep_work(skeleton.whole)
        self._mending = _Mending(search.best, self.worker.work, expected_work)
        while True:
            self.next_step = search.next_step
            yield
            yield from self._search_and_mend(search, skeleton)

    def _search_and_mend(self, search: LocalSearch, skeleton: Skeleton) -> Steps:
        interval = self._interval
        worker = self.worker
        depth_before = search.best.depth
        began = worker.work
        # A tree that is good enough for the skeleton may be too deep once it is lifted.
        search.advance(
            worker,
            max(worker.left, search.next_step),
            target=lambda: self._target() if interval.settled else 0,
        )
        lifted = None
        if search.best.depth < min(depth_before, interval.upper):
            worker.charge(skeleton.whole)
            lifted = skeleton.lift(search.best)
            self._offer(lifted, _SOURCE)
        if self._mending.is_due(search, worker):
            searched_until = worker.work
            yield from self._mend(lifted or skeleton.lift(search.best), searched_until - began)
            self._mending = _Mending(search.best, worker.work, worker.work - searched_until)

    def _mend(self, lifted: Candidate, unpaused: float) -> Steps:
        """Pause only for steps beyond `unpaused` work: after a long turn, the next may not come."""
        tuned = SkeletonSearchParameters.current()
        annealing = Annealing.current()
        target = self._interval.good_enough
        self.worker.charge(lifted.graph)
        if lifted.graph.size > tuned.mended_whole:
            leaves = OnDeepSubtrees(annealing, tuned.mended_subtree / lifted.graph.size)
            stages = leaves(lifted, self.worker, 0, target)
        else:
            stages = annealing.polish(lifted, self._best_of_interval(), self.worker, 0, target)
        for stage in stages:
            self._offer(stage.found, _SOURCE)
            self.next_step = stage.next_step
            unpaused -= stage.next_step
            if unpaused < 0:
                yield
