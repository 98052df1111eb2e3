"""Contract and uncontract a minor, until it is as small as it can be without a tree of depth k.

The contractions form a stack. One after which the heuristic finds a tree is taken back, and so are
those before it for as long as the tree can be repaired. That also undoes the heuristic's earlier
misses. Tamaki searches for minors of high treewidth in this way (arXiv:2307.01318).

Nothing here proves anything: a wrong guess only costs time.
"""

from dataclasses import dataclass

import numpy as np

from treedepth._native import Ints, kernels
from treedepth._search.lower.sequence import ContractionSequence, Minor
from treedepth._search.upper.annealing import Annealing
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.flow_dissection import FlowDissection
from treedepth._search.upper.top_path import reorder_top_path
from treedepth._work.bugs import heuristic
from treedepth._work.parameters import Parameters
from treedepth._work.technique import Steps
from treedepth._work.ticks import sweep_work
from treedepth._work.worker import Worker


@dataclass(frozen=True)
class CriticalMinorParameters(Parameters):
    #: So many annealing runs, each twice as long as the last, must fail before a minor is believed
    #: to have no tree.
    annealing_runs: int = 4
    #: Annealing seldom changes the top separator, so a fresh dissection may then be tried too.
    tries_dissection: bool = True
    #: A step undoes one contraction and this share of those undone so far, so it overshoots little.
    undone_at_once: float = 0.12
    #: A step contracts at most one edge and this many for each vertex of the minor.
    contracted_at_once: float = 0.06
    #: Shared neighbours are counted in Python, so only for this many more edges than are needed.
    shortlist: int = 24


class CriticalMinor:
    """Moves `minor` along a sequence, which it rewrites. `best` is its shallowest tree so far."""

    minor: Minor
    best: Candidate

    def __init__(
        self, sequence: ContractionSequence, size: int, host_ranks: Ints, worker: Worker
    ) -> None:
        self._tuned = CriticalMinorParameters.current()
        self._host = sequence.host
        self._worker = worker
        self._merges = sequence.merges[: max(0, sequence.host.size - size)]
        self._random = np.random.default_rng(worker.seed())
        # Pairs whose contraction gave a tree. It would in every smaller minor too.
        self._needed: list[Ints] = []
        self._k = 0
        #: Whether the last shrinking ran out of edges, and not out of work.
        self.is_minimal = False
        self._move(self._merges, host_ranks)

    @property
    def is_whole(self) -> bool:
        return not len(self._merges)

    def aim_at(self, k: int) -> None:
        self._k = k
        self._needed = []

    def grow(self, effort: float = 1) -> Steps:
        """Undo contractions while there is a tree. If one is left at the end, it is the host's."""
        undone = 0
        while self._has_tree(effort) and not self.is_whole:
            count = min(len(self._merges), 1 + int(self._tuned.undone_at_once * undone))
            last = self._merges[-count]
            self._move(self._merges[:-count])
            undone += count
            yield
        if undone:
            self._needed.append(last)

    def undo(self, count: int) -> None:
        self._move(self._merges[: max(0, len(self._merges) - count)])

    def shrink(self, work: float) -> Steps:
        """Contract until every edge is needed, or the work is spent and a search holds it."""
        end = self._worker.work + work
        count = 1
        self.is_minimal = False
        while self.best.depth > self._k:
            if self._worker.work >= end and self.minor.graph.size <= kernels.MAX_SEARCH_VERTICES:
                return
            pairs = self._cheapest_pairs(count)
            if not len(pairs):
                self.is_minimal = True
                return
            self._move(np.concatenate([self._merges, pairs]))
            if self._has_tree(1):
                count = max(1, count // 2)
                yield from self.grow()
            else:
                most = 1 + int(self._tuned.contracted_at_once * self.minor.graph.size)
                count = min(count + 1, most)
            yield

    def _move(self, merges: Ints, host_ranks: Ints | None = None) -> None:
        if host_ranks is None:
            host_ranks = self.minor.host_ranks(self.best.tree)
        self._merges = merges
        self.minor = ContractionSequence(self._host, merges).minor(self._worker)
        self.best = self.minor.tree_from(host_ranks)

    @heuristic("trees of a minor")
    def _has_tree(self, effort: float) -> bool:
        worker = self._worker
        graph = self.minor.graph
        k = self._k
        annealing = Annealing.current()
        work = effort * sweep_work(graph) / 2
        if self.best.depth > k:
            self.best = reorder_top_path(self.best, worker)
        for _ in range(self._tuned.annealing_runs):
            if self.best.depth > k:
                self.best = annealing.run(self.best, worker, work, k)
                work *= 2
        if self.best.depth > k and self._tuned.tries_dissection and worker.random.getrandbits(1):
            fresh = FlowDissection.current().tree(graph, worker, 0)
            fresh = reorder_top_path(fresh, worker)
            fresh = annealing.run(fresh, worker, work / 2, k)
            self.best = min(fresh, self.best, key=lambda tree: tree.depth)
        return self.best.depth <= k

    def _cheapest_pairs(self, count: int) -> Ints:
        """Return disjoint edges to contract, as pairs of host vertices.

        Vertices of low degree make most of the search's subtrees, and a shared neighbour costs the
        minor an edge.
        """
        sets, graph = self.minor
        edges = graph.ends().reshape(-1, 2)
        if self._needed:
            needed = np.sort(sets[np.array(self._needed)]).astype(np.int64)
            key = np.array([graph.size, 1], dtype=np.int64)
            edges = edges[~np.isin(edges @ key, needed @ key)]
        offsets = graph.offsets
        targets = graph.targets
        degrees = np.diff(offsets)[edges]
        noise = self._random.random(len(edges))
        costs = degrees.min(axis=1) + np.log(degrees.max(axis=1)) / 2 + noise
        shortlist = np.argsort(costs)[: self._tuned.shortlist + 2 * count].tolist()

        def with_shared(index: int) -> float:
            u, v = (set(targets[offsets[end] : offsets[end + 1]].tolist()) for end in edges[index])
            return float(costs[index]) + len(u & v)

        chosen: list[int] = []
        for u, v in edges[sorted(shortlist, key=with_shared)].tolist():
            if len(chosen) < 2 * count and u not in chosen and v not in chosen:
                chosen += u, v
        member = np.empty(graph.size, dtype=np.int32)
        member[sets] = np.arange(len(sets))
        self._worker.charge(self._host)
        return member[chosen].reshape(-1, 2)
