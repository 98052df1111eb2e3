"""Connected sets of vertices in which the well-linked centre of a graph may lie."""

import numpy as np

from treedepth._native import Ints
from treedepth._search.lower.router import Terminals
from treedepth._search.upper.candidate import Candidate
from treedepth._work.interval import Interval
from treedepth._work.worker import Worker


def deep_regions(interval: Interval, least: int, ratio: float, worker: Worker) -> list[Ints]:
    """Return the whole graph, and subtrees on a deepest path that shrink by `ratio` or more."""
    worker.charge(interval.graph)
    tree = Candidate(interval.graph, interval.tree)
    regions = [np.arange(interval.real_vertices, dtype=np.int32)]
    path = tree.a_deepest_path(worker.random)
    for root in path[tree.is_top[path]]:
        vertices = tree.preorder[tree.places[root] :][: tree.sizes[root]]
        vertices = vertices[vertices < interval.real_vertices]
        if least < len(vertices) <= len(regions[-1]) / ratio:
            regions.append(np.sort(vertices))
    return regions


def heaviest(terminals: Terminals, share: float) -> Ints:
    """Return the fewest vertices that hold this share of the terminals."""
    used = np.flatnonzero(terminals)
    by_weight = used[np.argsort(-terminals[used], kind="stable")]
    count = np.searchsorted(np.cumsum(terminals[by_weight]), share) + 1
    return by_weight[:count].astype(np.int32)


def region_around(interval: Interval, centre: Ints, size: int, worker: Worker) -> Ints:
    """Take the `size` vertices nearest to the centre, and return their part with most of it."""
    graph = interval.graph
    worker.charge(graph, 2)
    # The centre becomes vertex 0, at which the search starts.
    merged = np.arange(1, graph.size + 1, dtype=np.int32)
    merged[centre] = 0
    order = graph.contracted(graph.size + 1, merged).breadth_first_order()
    nearest = np.concatenate([centre, order[1 : graph.size - len(centre) + 1] - 1])
    vertices: Ints = np.sort(nearest[nearest < interval.real_vertices][:size])
    parts = graph.induced(vertices).component_numbers()
    centre_in_part = np.bincount(parts[merged[vertices] == 0])
    return vertices[np.flatnonzero(parts == centre_in_part.argmax())]
