"""Section 3.2: from a branch to its weight and its tree (Lemma 5)."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from treedepth._work.interval import Interval, Tree
from treedepth.fgp._moid import moid
from treedepth.fgp._naive import Depths, retrace
from treedepth.fgp._sets import SetGraph, VertexSet


@dataclass(frozen=True)
class Solution:
    """The tree-depth of a connected graph, and an order (parents first) that attains it."""

    depth: int
    order: list[int]
    pruned_depth: float = 0
    branches: int = 0
    states: int = 0

    def report_to(self, interval: Interval, source: str) -> None:
        offer_order(interval, self.order, source)
        interval.prove(self.depth, source)


def offer_order(interval: Interval, order: list[int], source: str) -> None:
    interval.offer(Tree.from_order(interval.graph, np.array(order[::-1], dtype=np.int32)), source)


def best_path(
    graph: SetGraph, z: VertexSet, parts: Iterable[VertexSet], depth: Depths
) -> tuple[int, list[int]]:
    """Return the least mu(sigma) for Z and the M_i, and that sigma."""
    return moid(sorted(z), [(graph.neighbourhood(part), int(depth(part))) for part in parts])


def branch_order(graph: SetGraph, z: VertexSet, depth: Depths) -> list[int]:
    """Return the tree of Lemma 5: Z as a path, and an optimal tree of each M_i below Z_i."""
    rest = graph.vertices - z
    _, sigma = best_path(graph, z, graph.components(rest), depth)
    return sigma + retrace(graph, rest, depth)
