"""What eliminating a graph along a forest gives: the size of its factor, and its cliques."""

import math
import sys

import numpy as np
from numpy.typing import NDArray

from treedepth._native import Csr, Ints, kernels


def column_counts(graph: Csr, order: Ints) -> Ints:
    """Return the entries in each vertex's column of the Cholesky factor, with the diagonal."""
    return kernels.column_counts(graph, kernels.forest_from_order(graph, order))


def flops_of(graph: Csr, order: Ints) -> float:
    return float(flops_by_vertex(graph, column_counts(graph, order)).sum())


def flops_by_vertex(graph: Csr, counts: Ints) -> NDArray[np.float64]:
    """Return the squares of the column counts, as CHOLMOD counts flops. A twin has one less."""
    squares = counts.astype(np.float64) ** 2
    if not len(graph.weights):
        return squares
    twins = graph.weights.astype(np.float64)
    return np.asarray(twins * (squares - (twins - 1) * (counts - (2 * twins - 1) / 6)))


def bags_of(graph: Csr, order: Ints, most_entries: float = math.inf) -> tuple[kernels.Bags, bool]:
    """Return the bags of a tree decomposition, and whether they are the maximal cliques.

    If those have too many entries in all, neighbouring ones are merged.
    """
    parents = kernels.forest_from_order(graph, order)
    counts = kernels.column_counts(graph, parents)
    slack = math.inf
    while True:
        bags = kernels.Bags(graph, parents, counts, slack)
        if slack <= 1 or bags.sizes().sum(dtype=np.int64) <= most_entries:
            return bags, slack == math.inf
        # With a slack of s, there are at most s + 1 entries for each vertex.
        slack = min(slack / 4, 4 * most_entries / graph.size)


def clique_tree(graph: Csr, order: Ints) -> tuple[list[Ints], list[tuple[int, int]]]:
    """Return the maximal cliques of the filled graph, and the edges of a tree on them."""
    bags, _ = bags_of(graph, order)
    members = bags.take(sys.maxsize)
    edges = list(enumerate(bags.parents()[:-1].tolist()))
    return np.split(members[members >= 0], np.cumsum(bags.sizes(), dtype=np.int64)[:-1]), edges
