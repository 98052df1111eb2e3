"""For the question "td <= k?", two vertices joined by k disjoint paths may be made adjacent.

If neither were above the other, their common ancestors would have to cut all k paths, and there
are fewer than k of those. So every tree of depth k covers the new edge already.
"""

import numpy as np

from treedepth._native import Csr, Meter, kernels
from treedepth._work.ticks import pass_work


def add_forced_edges(graph: Csr, k: int, meter: Meter) -> Csr:
    """Return the graph with the edges that common neighbours and flows show within the meter."""
    hubs = np.flatnonzero(np.diff(graph.offsets) >= k).astype(np.int32)
    if len(hubs) < 2 or len(hubs) * graph.size > kernels.MAX_SEARCH_VERTICES**2:
        return graph
    rows = np.zeros((len(hubs), graph.size), dtype=bool)
    for row, hub in zip(rows, hubs.tolist(), strict=True):
        row[graph.targets[graph.offsets[hub] : graph.offsets[hub + 1]]] = True
    added = []
    for index, hub in enumerate(hubs.tolist()):
        if meter.exhausted:
            break
        meter.spend(pass_work(graph) // 2 + len(hubs) * int(rows[index].sum()))
        later = index + 1 + np.flatnonzero(~rows[index, hubs[index + 1 :]])
        shared = rows[:, rows[index]][later].sum(axis=1)
        # A flow is worth trying only where many of the paths are there to see.
        likely = 2 * shared >= k
        for other, count in zip(hubs[later[likely]].tolist(), shared[likely].tolist(), strict=True):
            paths = count
            if paths < k and not meter.exhausted:
                paths = kernels.disjoint_paths(graph, hub, other, meter)
            if paths >= k:
                added += [hub, other]
    if not added:
        return graph
    ends = np.concatenate([graph.ends(), np.array(added, dtype=np.int32)])
    return Csr.from_edges(graph.size, ends).with_floors(graph.floors())
