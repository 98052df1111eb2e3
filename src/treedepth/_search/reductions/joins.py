"""Joins, of which a universal vertex is the simplest.

If every vertex of A is adjacent to every vertex of B, a tree can branch only once all of A or all
of B is on the path above. So td(A + B) = min(td(A) + |B|, td(B) + |A|), and likewise for more
parts.
"""

from functools import partial

import numpy as np

from treedepth._model.arrays import neighbours_of, spread
from treedepth._model.floors import Floors
from treedepth._native import Csr, Ints
from treedepth._work.budget import Budget
from treedepth._work.interval import Interval, Tree


def split_join(whole: Interval, budget: Budget) -> list[Interval] | None:
    """Return an interval for each part that could lie at the bottom, or None if it is no join."""
    graph = whole.graph
    degrees = np.diff(graph.offsets)
    # A vertex of the smaller side is adjacent to at least half the graph.
    if 2 * degrees.max(initial=0) < graph.size or graph.size < 2:
        return None
    groups = _complement_components(graph, degrees < graph.size - 1, budget)
    if not groups:
        whole.prove(graph.size, "clique")
        return []
    if len(groups[0]) == graph.size:
        return None

    def lift(part: Interval, vertices: Ints, source: str) -> None:
        if part.upper + graph.size - len(vertices) < whole.upper:
            ranks = np.zeros(graph.size, dtype=np.int32)
            ranks[vertices] = -part.tree.levels
            whole.offer(Tree.from_ranks(graph, ranks), source)
        if len(parts) == 1:
            whole.inherit(
                part,
                lambda sets: _with_all_others(sets, vertices, graph.size),
                lambda sets, floors: with_universal(floors, graph.size - len(vertices), part.lower),
            )
        else:
            # Each part's size counts in the bound of the others, so their minors give no witness.
            whole.prove(min(p.lower + graph.size - p.graph.size for p in parts), source)

    parts = []
    for vertices in groups:
        budget.check()
        subgraph = graph.induced(vertices)
        tree = Tree.from_ranks(subgraph, -whole.tree.levels[vertices])
        parts.append(Interval(subgraph, tree, whole, offset=graph.size - len(vertices)))
    for part, vertices in zip(parts, groups, strict=True):
        part.on_change = partial(lift, part, vertices)
        part.on_change("join")
    return parts


def _with_all_others(sets: Ints, vertices: Ints, size: int) -> Ints:
    """Return a minor of the one part, with every universal vertex as a branch set of its own."""
    result = spread(sets, vertices, size)
    others = np.delete(np.arange(size), vertices)
    result[others] = sets.max() + 1 + np.arange(len(others))
    return result


def with_universal(floors: Floors, count: int, bound: int) -> Floors | None:
    """Give each of so many universal vertices a part, unless one might add no level to the bound.

    Take one out of a ranking up to k. The vertices above it have distinct ranks, and can all move
    down by one, unless for some j those with floors from j on fill all the ranks from j to k.
    """
    heights = floors.heights
    for floor in range(2, int(heights.max()) + 1):
        last_rank = floor - 1 + np.count_nonzero(heights >= floor)
        if bound <= last_rank < bound + count:
            return None
    added = np.arange(count, dtype=np.int32)
    parts = np.concatenate([floors.parts, len(heights) + added])
    return Floors(parts, np.concatenate([heights, np.ones_like(added)]))


def _complement_components(graph: Csr, unseen: np.ndarray, budget: Budget) -> list[Ints]:
    """Search the complement breadth first, without building it."""
    groups = []
    while unseen.any():
        layers = [np.array([unseen.argmax()], dtype=np.int32)]
        while len(layers[-1]):
            budget.check()
            frontier = layers[-1]
            unseen[frontier] = False
            adjacent = np.bincount(neighbours_of(graph, frontier), minlength=graph.size)
            layers.append(np.flatnonzero(unseen & (adjacent < len(frontier))).astype(np.int32))
        groups.append(np.sort(np.concatenate(layers)))
    return groups
