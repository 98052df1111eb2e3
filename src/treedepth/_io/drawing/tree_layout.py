"""Place a forest. A large one has its chains folded into single nodes, and its twigs summed up."""

from __future__ import annotations

import heapq
from dataclasses import dataclass, field

import numpy as np

from treedepth._model.arrays import stable_order
from treedepth._model.forest import Forest, deepest_path
from treedepth._native import kernels

_MAX_COLUMNS = 40
_MAX_CHILDREN = 4


@dataclass
class Node:
    """A chain of vertices, on the levels `top` to `bottom`."""

    vertex: int
    top: int
    bottom: int
    is_deepest: bool
    #: The lowest level of what hangs below and is not drawn, or 0.
    hidden_to: int = 0
    children: list[Node] = field(default_factory=list)
    x: float = 0


def place_forest(forest: Forest, fold: bool) -> list[Node]:
    """Return the nodes, parents first. The first is an invisible one above the roots."""
    nodes = _Unfolder(forest, fold).nodes()
    ordered = []
    pending = [nodes[0]]
    column = 0
    while pending:
        node = pending.pop()
        ordered.append(node)
        pending += node.children[::-1]
        if not node.children:
            node.x = column
            column += 1
    for node in reversed(ordered):
        if node.children:
            node.x = (node.children[0].x + node.children[-1].x) / 2
    return ordered


class _Unfolder:
    """Opens the deepest path and then the largest subtrees, until the picture is full."""

    def __init__(self, forest: Forest, fold: bool) -> None:
        parents = forest._parents
        self._levels = forest._levels
        self._fold = fold
        self._sizes = kernels.subtree_sizes(parents)
        self._heights = kernels.heights(parents)
        self._deepest = set(deepest_path(parents, self._levels).tolist())
        self._by_parent = stable_order(parents)
        self._starts = np.cumsum(np.bincount(parents + 2, minlength=len(parents) + 2))

    def nodes(self) -> list[Node]:
        nodes = [Node(-1, 0, 0, True)]
        columns = 1
        queue = [(False, 0, 0, self._major_children(-1))]
        while queue:
            _, _, index, children = heapq.heappop(queue)
            node = nodes[index]
            if self._fold and columns + len(children) - 1 > _MAX_COLUMNS and index:
                continue
            node.hidden_to = 0
            columns += len(children) - 1
            for child in children:
                below = self._chain(child)
                nodes.append(below)
                node.children.append(below)
                if grandchildren := self._major_children(below.vertex):
                    below.hidden_to = below.top + int(self._heights[child]) - 1
                    entry = not below.is_deepest, -int(self._sizes[child]), len(nodes) - 1
                    heapq.heappush(queue, (*entry, grandchildren))
        return nodes

    def _chain(self, top: int) -> Node:
        last = top
        while self._fold and len(children := self._major_children(last)) == 1:
            last = children[0]
        return Node(last, int(self._levels[top]), int(self._levels[last]), last in self._deepest)

    def _major_children(self, vertex: int) -> list[int]:
        """In a folded tree, a child that is tiny beside its siblings is left out."""
        children = self._by_parent[self._starts[vertex + 1] : self._starts[vertex + 2]]
        ranked: list[int] = children[np.argsort(-self._sizes[children], kind="stable")].tolist()
        if not self._fold or not ranked:
            return ranked
        least = self._sizes[ranked[0]] / 8
        return [
            c
            for i, c in enumerate(ranked)
            if c in self._deepest or (i < _MAX_CHILDREN and self._sizes[c] >= least)
        ]
