"""Contract and uncontract a minor, until it is as small as it can be without a tree of depth k.

The contractions form a stack. One after which the heuristic finds a tree is taken back, and so are
those before it for as long as the tree can be repaired. That also undoes the heuristic's earlier
misses. Tamaki searches for minors of high treewidth in this way (arXiv:2307.01318).

Nothing here proves anything: a wrong guess only costs time.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from treedepth._native import Ints, kernels
from treedepth._search.lower.host import Host
from treedepth._search.lower.minor_trees import MinorTrees
from treedepth._search.lower.sequence import Minor
from treedepth._work.parameters import Parameters
from treedepth._work.technique import Steps
from treedepth._work.worker import Worker


@dataclass(frozen=True)
class CriticalMinorParameters(Parameters):
    #: A step undoes one contraction and this share of those undone so far, so it overshoots little.
    undone_at_once: float = 0.12
    #: A step contracts at most one edge and this many for each vertex of the minor.
    contracted_at_once: float = 0.06
    #: Shared neighbours are counted in Python, so only for this many more edges than are needed.
    shortlist: int = 24
    #: In the choice of an edge, each level of a floor counts as so many neighbours.
    floor_cost: float = 0.5
    #: Two equal floors always make a higher one, so ends with different floors cost this much more.
    unequal_cost: float = 0.5


class CriticalMinor:
    """Moves `minor` along some contractions of its host, which it rewrites."""

    def __init__(self, host: Host, merges: Ints, host_ranks: Ints, worker: Worker) -> None:
        self._tuned = CriticalMinorParameters.current()
        self._host = host
        self._worker = worker
        self._merges = merges
        self._random = np.random.default_rng(worker.seed())
        # Pairs whose contraction gave a tree. It would in every smaller minor too.
        self._needed: list[Ints] = []
        #: Whether the last shrinking ran out of edges, and not out of work.
        self.is_minimal = False
        self.trees = MinorTrees(host.minor(merges), host_ranks, worker)

    @property
    def minor(self) -> Minor:
        return self.trees.minor

    @property
    def is_whole(self) -> bool:
        return not len(self._merges)

    def aim_at(self, k: int) -> None:
        self.trees.k = k
        self._needed = []

    def grow(self, effort: float = 1) -> Steps:
        """Undo contractions while there is a tree. If one is left at the end, it is the host's."""
        undone = 0
        while self.trees.look_quickly(effort) and not self.is_whole:
            count = min(len(self._merges), 1 + int(self._tuned.undone_at_once * undone))
            last = self._merges[-count]
            self._move(self._merges[:-count])
            undone += count
            yield
        if undone:
            self._needed.append(last)

    def undo(self, count: int) -> None:
        self._move(self._merges[: max(0, len(self._merges) - count)])

    @contextmanager
    def deepened(self, work: float) -> Iterator[None]:
        """Move vertices between the sets for a while. The stack is for the sets as they were."""
        fitted = self.minor
        self.trees.change_to(self._host.deepened(fitted, work))
        try:
            yield
        finally:
            self.trees.change_to(fitted)

    def shrink(self, work: float) -> Steps:
        """Contract until every edge is needed, or the work is spent and a search holds it."""
        end = self._worker.work + work
        count = 1
        self.is_minimal = False
        while not self.trees.has_tree:
            if self._worker.work >= end and self.minor.graph.size <= kernels.MAX_SEARCH_VERTICES:
                return
            pairs = self._cheapest_pairs(count)
            if not len(pairs):
                self.is_minimal = True
                return
            self._move(np.concatenate([self._merges, pairs]))
            if self.trees.look_quickly(1):
                count = max(1, count // 2)
                yield from self.grow()
            else:
                most = 1 + int(self._tuned.contracted_at_once * self.minor.graph.size)
                count = min(count + 1, most)
            yield

    def _move(self, merges: Ints) -> None:
        self._merges = merges
        self.trees.move_to(self._host.minor(merges), self.trees.host_ranks())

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
        floors = graph.floors()[edges]
        degrees = np.diff(offsets)[edges] + self._tuned.floor_cost * (floors - 1)
        noise = self._random.random(len(edges))
        costs = degrees.min(axis=1) + np.log(degrees.max(axis=1)) / 2 + noise
        costs += self._tuned.unequal_cost * (floors[:, 0] != floors[:, 1])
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
        self._worker.charge(self._host.graph)
        return member[chosen].reshape(-1, 2)
