"""Forests are solved exactly, and the trees that hang from a vertex shrink to a gadget.

The core is what is left without those trees.

Think of a decomposition as a vertex ranking. Let L be the set of ranks visible from a core vertex r
when r and its hanging trees are ranked optimally, by themselves. Any other ranking shows a set V
that is larger as a binary number. It can be swapped for the optimal one if r takes the highest rank
in V - L: the rest of the graph saw that rank through r before, and r now hides everything lower. So
only L matters, and any gadget whose least visible set is L can stand in.

The gadget is a path that starts at r and has one vertex for each rank a in L, ascending, each in a
clique of a vertices of its own. The largest clique needs its rank somewhere, which leaves only
lower ranks for the rest, and so on down: the least visible set is L. It has a vertices where a tree
needs 2^(a - 1).
"""

from functools import cache, partial

import numpy as np
from numpy.typing import NDArray

from treedepth._model.arrays import spread
from treedepth._native import Csr, Ints, kernels
from treedepth._search.reductions.locality import largest_worth_lifting
from treedepth._work.interval import Interval, Tree

_SOURCE = "tree ranking"


def shrink_hanging_trees(whole: Interval) -> Interval | None:
    """Return an interval for the smaller graph, or None if it is solved or not worth it."""
    graph = whole.graph
    visible, in_core = kernels.rank_hanging_trees(graph).reshape(-1, 2).T
    # Each hanging tree is a subgraph, ranked optimally.
    whole.prove(int(visible.max(initial=0)).bit_length(), _SOURCE)
    own_ranks = np.frexp(visible & -visible)[1]
    core = np.flatnonzero(in_core).astype(np.int32)
    if not len(core):
        whole.offer(Tree.from_ranks(graph, own_ranks), _SOURCE)
        return None
    largest = largest_worth_lifting(graph)
    if len(core) > largest:
        return None
    gadgets = _Gadgets(visible[core])
    if gadgets.size > largest:
        return None

    ends = np.concatenate([graph.induced(core).ends(), *gadgets.ends])
    smaller = Csr.from_edges(gadgets.size, ends)
    # Any order gives a valid start. This one keeps the shape of the core's tree.
    start = gadgets.ranks.copy()
    start[: len(core)] = np.maximum(start[: len(core)], kernels.heights(whole.tree.parents)[core])
    part = Interval(smaller, Tree.from_ranks(smaller, start), whole)
    part.real_vertices = len(core)

    trees = cache(partial(_tree_numbers, graph, in_core.astype(bool)))

    def lift_minor(sets: Ints) -> Ints:
        """A gadget is no minor of its trees. Where any of it is left, they come back whole."""
        owners = gadgets.owners_in_use(sets)
        result = spread(sets[: len(core)], core, graph.size)
        restored = np.isin(trees(), trees()[core[owners]]) & (result < 0)
        result[restored] = sets.max() + 1 + np.arange(np.count_nonzero(restored))
        is_used = np.bincount(result[result >= 0]) > 0
        return np.where(result < 0, -1, np.cumsum(is_used, dtype=np.int32)[result] - 1)

    def lift(source: str) -> None:
        if part.upper < whole.upper:
            ranks = own_ranks.copy()
            ranks[core] = gadgets.core_ranks(kernels.heights(part.tree.parents))
            whole.offer(Tree.from_ranks(graph, ranks), source)
        whole.inherit(part, lift_minor)

    part.on_change = lift
    lift(_SOURCE)
    return part


def _tree_numbers(graph: Csr, in_core: NDArray[np.bool_]) -> Ints:
    """Return a number that each core vertex shares with the trees that hang from it."""
    edges = graph.ends().reshape(-1, 2)
    tree_edges = edges[~in_core[edges].all(axis=1)]
    return Csr.from_edges(graph.size, tree_edges.ravel()).component_numbers()


class _Gadgets:
    """The gadgets for core vertices 0..c-1. Their own vertices are numbered from c."""

    def __init__(self, visible: NDArray[np.int64]) -> None:
        self._visible = visible
        self.size = len(visible)
        self.ends: list[Ints] = []
        owners = np.arange(self.size, dtype=np.int32)
        # In the order of making: (vertices, their core vertices, their neighbours towards those).
        self._layers: list[tuple[Ints, Ints, Ints]] = []
        self._ranks = [np.frexp(visible & -visible)[1]]
        path_end = owners.copy()
        for rank in range(1, int(visible.max()).bit_length() + 1):
            bit = 1 << (rank - 1)
            having = owners[(visible & bit) > 0]
            # Where a lower rank is visible too, this one gets a new vertex on the path.
            longer = having[(visible[having] & (bit - 1)) > 0]
            path_end[longer] = self._add(longer, path_end[longer], rank)
            members: list[Ints] = []
            for lower_rank in range(1, rank):
                added = self._add(having, path_end[having], lower_rank)
                self.ends += [np.column_stack([added, other]).ravel() for other in members]
                members.append(added)
        #: An optimal ranking of each gadget.
        self.ranks = np.concatenate(self._ranks)

    def _add(self, owners: Ints, towards: Ints, rank: int) -> Ints:
        added = np.arange(self.size, self.size + len(owners), dtype=np.int32)
        self.size += len(owners)
        self._layers.append((added, owners, towards))
        self._ranks.append(np.full(len(owners), rank, dtype=np.int32))
        self.ends.append(np.column_stack([added, towards]).ravel())
        return added

    def owners_in_use(self, sets: Ints) -> NDArray[np.bool_]:
        """Return which core vertices have some of their gadget left in a minor."""
        in_use = np.zeros(len(self._visible), dtype=bool)
        for vertices, owners, _ in self._layers:
            in_use[owners] |= (sets[vertices] >= 0) & (sets[vertices] != sets[owners])
        return in_use

    def core_ranks(self, ranks: Ints) -> Ints:
        """Return the ranks that the core takes when the optimally ranked trees come back."""

        def outside_l(owners: Ints | slice, rank: Ints) -> Ints:
            is_in_l = (self._visible[owners] >> np.minimum(rank - 1, 62)) & 1
            return np.where(is_in_l, 0, rank)

        core = slice(len(self._visible))
        result: Ints = np.maximum(self.ranks[core], outside_l(core, ranks[core]))
        highest_on_way = ranks.copy()
        for vertices, owners, towards in self._layers:
            is_visible = ranks[vertices] > highest_on_way[towards]
            highest_on_way[vertices] = np.maximum(ranks[vertices], highest_on_way[towards])
            shown = np.where(is_visible, outside_l(owners, ranks[vertices]), 0)
            result[owners] = np.maximum(result[owners], shown)
        return result
