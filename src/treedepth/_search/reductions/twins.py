"""For the question "td <= k?", k vertices with the same open neighbourhood are enough.

They join any two of their neighbours by k disjoint paths, so in a tree of depth k the neighbours
lie on one path. The lowest has too many neighbours to be a leaf, and more twins fit in as its
children, unless they have floors.
"""

from collections import Counter
from itertools import pairwise

import numpy as np

from treedepth._native import Csr


def surplus_twins(graph: Csr, k: int) -> list[int]:
    """Return the vertices that may go, to be eliminated first."""
    if np.diff(graph.offsets).max(initial=0) <= k:
        return []
    seen: Counter[frozenset[int]] = Counter()
    targets = graph.targets.tolist()
    floors = graph.floors()
    surplus = []
    for vertex, (first, last) in enumerate(pairwise(graph.offsets.tolist())):
        neighbours = frozenset(targets[first:last])
        seen[neighbours] += 1
        if seen[neighbours] > k and floors[vertex] == 1:
            surplus.append(vertex)
    return surplus
