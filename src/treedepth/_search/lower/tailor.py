"""Tailor a minor to a depth k: as small as it can be while no tree of depth k is found for it.

The contractions form a stack. One after which the heuristic finds a tree is taken back, and so are
those before it for as long as the tree can be repaired. That also undoes the heuristic's earlier
misses. Tamaki searches for minors of high treewidth in this way (arXiv:2307.01318).

Nothing here proves anything: a wrong guess only costs time.
"""

import numpy as np

from treedepth._native import Ints, kernels
from treedepth._search.lower.chain import Chain, Minor
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.toolbox import Toolbox
from treedepth._work import tuning
from treedepth._work.budget import sweep_work
from treedepth._work.technique import Steps


class Tailor:
    """Moves `minor` along a chain, which it rewrites. `best` is its shallowest tree so far."""

    minor: Minor
    best: Candidate

    def __init__(self, chain: Chain, size: int, host_ranks: Ints, tools: Toolbox) -> None:
        self._host, self._tools = chain.host, tools
        self._merges = chain.merges[: max(0, chain.host.size - size)]
        self._random = np.random.default_rng(tools.seed())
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
        self._k, self._needed = k, []

    def grow(self, effort: float = 1) -> Steps:
        """Undo contractions while there is a tree. If one is left at the end, it is the host's."""
        undone = 0
        while self._has_tree(effort) and not self.is_whole:
            count = min(len(self._merges), 1 + undone // 8)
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
        end, count, self.is_minimal = self._tools.work + work, 1, False
        while self.best.depth > self._k and (
            self._tools.work < end or self.minor.graph.size > kernels.MAX_SEARCH_VERTICES
        ):
            if not len(pairs := self._cheapest_pairs(count)):
                self.is_minimal = True
                return
            self._move(np.concatenate([self._merges, pairs]))
            if self._has_tree(1):
                count = max(1, count // 2)
                yield from self.grow()
            else:
                count = min(count + 1 + count // 4, 1 + self.minor.graph.size // 16)
            yield

    def _move(self, merges: Ints, host_ranks: Ints | None = None) -> None:
        if host_ranks is None:
            host_ranks = self.minor.host_ranks(self.best.tree)
        self._merges = merges
        chain = Chain(self._host, merges)
        self.minor = chain.minor()
        self.best = self.minor.tree_from(host_ranks)
        self._tools.work += chain.work

    def _has_tree(self, effort: float) -> bool:
        tools, sweep = self._tools, sweep_work(self.minor.graph)
        if self.best.depth > self._k:
            self.best = tools.reorder(self.best)
        for sweeps in tuning.TAILOR_ATTEMPTS:
            if self.best.depth > self._k:
                tools.budget.check()
                self.best = tools.anneal(self.best, effort * sweeps * sweep, self._k)
        if self.best.depth > self._k and tools.random.random() < tuning.FRESH_SHARE:
            fresh = tools.anneal(
                tools.reorder(tools.dissect(self.minor.graph, 4 * sweep)),
                5 * effort * sweep,
                self._k,
            )
            if fresh.depth <= self.best.depth:
                self.best = fresh
        return self.best.depth <= self._k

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
        offsets, targets = graph.offsets, graph.targets
        degrees = np.diff(offsets)[edges]
        costs = degrees.min(axis=1) + 0.1 * degrees.max(axis=1) + self._random.random(len(edges))
        shortlist = np.argsort(costs)[: tuning.SHORTLIST + 3 * count].tolist()

        def with_shared(index: int) -> float:
            u, v = (set(targets[offsets[end] : offsets[end + 1]].tolist()) for end in edges[index])
            return float(costs[index]) + len(u & v)

        chosen: list[int] = []
        for u, v in edges[sorted(shortlist, key=with_shared)].tolist():
            if len(chosen) < 2 * count and u not in chosen and v not in chosen:
                chosen += u, v
        member = np.empty(graph.size, dtype=np.int32)
        member[sets] = np.arange(len(sets))
        self._tools.charge(self._host)
        return member[chosen].reshape(-1, 2)
