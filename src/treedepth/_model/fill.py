"""What eliminating a graph along a forest gives: the size of its factor, and its cliques."""

import numpy as np

from treedepth._native import Csr, Ints, kernels


def column_counts(graph: Csr, order: Ints) -> Ints:
    """Return the entries in each vertex's column of the Cholesky factor, with the diagonal."""
    return kernels.column_counts(graph, kernels.forest_from_order(graph, order))


def clique_tree(graph: Csr, order: Ints) -> tuple[list[Ints], list[tuple[int, int]]]:
    """Return the maximal cliques of the filled graph, and the edges of a tree on them."""
    sizes, members, parents = kernels.clique_tree(graph, kernels.forest_from_order(graph, order))
    edges = [(child, parent) for child, parent in enumerate(parents.tolist()) if parent >= 0]
    return np.split(members, np.cumsum(sizes, dtype=np.int64)[:-1]), edges
