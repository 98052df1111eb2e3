"""Reorder the deepest path by the paper's MOID sort, so that subtrees hang as high as they can."""

import numpy as np

from treedepth._model.arrays import neighbours_of
from treedepth._search.upper.candidate import Candidate
from treedepth._work.worker import Worker


def reorder_top_path(candidate: Candidate, worker: Worker) -> Candidate:
    """Return a tree that is no deeper: the present order is one of those that MOID considers."""
    graph = candidate.graph
    parents = candidate.tree.parents
    if graph.size <= 2:
        return candidate
    worker.charge(graph)
    path = candidate.a_deepest_path(worker.random)
    on_path = np.zeros(graph.size, dtype=bool)
    on_path[path] = True
    # In preorder a hanging subtree is one run, which gives each of its vertices the root's height.
    order = candidate.preorder
    starts = np.flatnonzero(on_path[order] | on_path[parents[order]])
    run_heights = np.where(on_path[order[starts]], 0, graph.heights(parents)[order[starts]])
    hanging_height = np.repeat(run_heights, np.diff(starts, append=graph.size))[candidate.places]

    degrees = graph.offsets[path + 1] - graph.offsets[path]
    heights = hanging_height[neighbours_of(graph, path)]
    delays = np.maximum.reduceat(heights, np.cumsum(degrees) - degrees)
    top_down = np.concatenate([path[np.argsort(-delays, kind="stable")], order[~on_path[order]]])
    found = Candidate.from_order(graph, top_down[::-1].copy())
    return min(candidate, found, key=lambda tree: tree.key)
