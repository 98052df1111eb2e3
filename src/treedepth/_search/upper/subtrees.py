"""Choose subtrees, take one out, and put a new order of them back.

Their ancestors cut them off from the rest of the graph. So a subtree can get any order of its own,
and no other vertex changes its level or its column of the factor.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from treedepth._native import Ints
from treedepth._search.upper.candidate import Candidate
from treedepth._work.interval import Tree

Mask = NDArray[np.bool_]


def _mask_of(vertices: Ints, size: int) -> Mask:
    is_member = np.zeros(size, dtype=bool)
    is_member[vertices] = True
    return is_member


class Subtrees(NamedTuple):
    """Disjoint subtrees: all their vertices, and where each one starts among them, with the end."""

    members: Ints
    starts: Ints

    @classmethod
    def up_to(cls, size: float, tree: Candidate, may_move: Mask | None = None) -> Subtrees:
        """Return the largest ones that may move, children first, but no single vertices."""
        sizes = tree.sizes
        parents = tree.tree.parents
        fits = sizes <= size
        if may_move is not None and not may_move.all():
            # One that may move can lie above one that may not. In preorder, a subtree is one run.
            fixed_before = np.append(0, np.cumsum(~may_move[tree.preorder]))
            fits &= fixed_before[tree.places + sizes] == fixed_before[tree.places]
        is_root = fits & ((parents < 0) | ~fits[parents])
        fits[is_root & (sizes == 1)] = False
        members = tree.upwards[fits[tree.upwards]]
        return cls(members, np.append(0, np.flatnonzero(is_root[members]) + 1).astype(np.int32))

    @property
    def roots(self) -> Ints:
        return self.members[self.starts[1:] - 1]

    def mask(self, size: int) -> Mask:
        return _mask_of(self.members, size)

    def deepest_levels(self, tree: Candidate) -> Ints:
        return np.maximum.reduceat(tree.tree.levels[self.members], self.starts[:-1])


class Subtree(NamedTuple):
    """One subtree, as a tree of the graph that its vertices induce."""

    vertices: Ints
    tree: Candidate
    #: The levels of the whole tree that lie above it.
    above: int

    @classmethod
    def under(cls, root: int, whole: Candidate) -> Subtree:
        first = whole.places[root]
        vertices = whole.preorder[first : first + whole.sizes[root]]
        parents = whole.places[whole.tree.parents[vertices]] - first
        parents[0] = -1
        graph = whole.graph.induced(vertices)
        own = Tree.of(parents, graph)
        return cls(vertices, Candidate(graph, own), int(whole.tree.levels[root] - own.levels[0]))

    def order_of(self, found: Candidate) -> Ints:
        """Return another tree of the same graph as vertices of the whole, children first."""
        return self.vertices[found.upwards]


def spliced(tree: Candidate, order: Ints) -> Candidate:
    """Return the tree with a new order, children first, for all the vertices of some subtrees."""
    is_above = ~_mask_of(order, tree.graph.size)
    above = tree.upwards[is_above[tree.upwards]]
    return Candidate.from_order(tree.graph, np.concatenate([order, above]))
