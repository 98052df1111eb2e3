"""For the question "td <= k?", a simplicial vertex may go if all its neighbours have degree > k.

In a tree for the rest, its neighbours lie on one path. The lowest still has k neighbours, too many
to be all ancestors, so it is no leaf. The vertex fits back in as its child, unless it has a floor.
"""

import numpy as np

from treedepth._native import Csr


def removable_simplicial(graph: Csr, k: int) -> list[int]:
    """Return vertices that may go one after another, and be eliminated in that order."""
    degrees = np.diff(graph.offsets)
    owners = np.repeat(np.arange(graph.size), degrees)
    low_neighbours = np.bincount(owners[degrees[graph.targets] <= k], minlength=graph.size)
    rows: dict[int, set[int]] = {}

    def row(vertex: int) -> set[int]:
        if vertex not in rows:
            first, last = graph.offsets[vertex : vertex + 2]
            rows[vertex] = set(graph.targets[first:last].tolist())
        return rows[vertex]

    removed = []
    may_go = (low_neighbours == 0) & (degrees > 0) & (degrees < k) & (graph.floors() == 1)
    for vertex in np.flatnonzero(may_go).tolist():
        around = row(vertex)
        if all(len(row(u)) > k and len(around & row(u)) == len(around) - 1 for u in around):
            removed.append(vertex)
            for neighbour in around:
                row(neighbour).remove(vertex)
    return removed
