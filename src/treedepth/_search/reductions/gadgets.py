"""The gadgets that stand in for hanging trees. `hanging_trees.py` says what the set L is.

The gadget is a path that starts at r and has one vertex for each rank a in L, ascending, each in a
clique of a vertices of its own. The largest clique needs its rank somewhere, which leaves only
lower ranks for the rest, and so on down: the least visible set is L. It has a vertices where a tree
needs 2^(a - 1).
"""

import numpy as np
from numpy.typing import NDArray

from treedepth._native import Ints


class Gadgets:
    """The gadgets for core vertices 0..c-1. Their own vertices are numbered from c."""

    def __init__(self, visible: NDArray[np.int64]) -> None:
        self._visible = visible
        self.size = len(visible)
        self.ends: list[Ints] = []
        owners = np.arange(self.size, dtype=np.int32)
        # In the order of making: (vertices, their core vertices, their neighbours towards those).
        self._layers: list[tuple[Ints, Ints, Ints]] = []
        self._ranks = [np.frexp(visible & -visible)[1]]
        # For each rank: the core vertices whose path has a new vertex for it, and those vertices.
        self._on_paths: dict[int, tuple[Ints, Ints]] = {}
        path_end = owners.copy()
        for rank in range(1, int(visible.max()).bit_length() + 1):
            bit = 1 << (rank - 1)
            having = owners[(visible & bit) > 0]
            # Where a lower rank is visible too, this one gets a new vertex on the path.
            longer = having[(visible[having] & (bit - 1)) > 0]
            path_end[longer] = self._add(longer, path_end[longer], rank)
            self._on_paths[rank] = longer, path_end[longer]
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

    def path_vertices(self, rank: int) -> Ints:
        """Return each core vertex's vertex of the path for this rank, or else itself."""
        vertices = np.arange(len(self._visible), dtype=np.int32)
        owners, on_paths = self._on_paths[rank]
        vertices[owners] = on_paths
        return vertices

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
