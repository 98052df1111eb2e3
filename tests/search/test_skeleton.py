import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from oracle import mixed_graphs

import treedepth as td
from treedepth._io.conversion import as_graph
from treedepth._native import kernels
from treedepth._search.upper.flow_dissection import FlowDissection
from treedepth._search.upper.skeleton import Skeleton
from treedepth._search.upper.skeleton_search import SkeletonSearch, SkeletonSearchParameters
from treedepth._work.budget import Budget
from treedepth._work.interval import Interval, Tree
from treedepth._work.technique import Context
from treedepth._work.ticks import SECOND
from treedepth._work.worker import Worker


def streets(side):
    """A grid with a vertex in the middle of each edge."""
    graph = nx.Graph()
    for edge in nx.grid_2d_graph(side, side).edges:
        nx.add_path(graph, [edge[0], edge, edge[1]])
    return nx.convert_node_labels_to_integers(graph)


def skeleton(graph, max_height=10, max_degree=10, threads=1):
    """Return the eliminated vertices, and the skeleton with the labels of the graph."""
    csr, labels = as_graph(graph)._csr, list(graph)
    gone, rest, _ = kernels.skeleton(
        csr, Tree.by_degree(csr).parents, Budget().meter(), max_height, max_degree, threads, threads
    )
    gone = [labels[v] for v in gone]
    kept = list(nx.restricted_view(graph, gone, []))
    smaller = nx.empty_graph(kept)
    smaller.add_edges_from((kept[u], kept[v]) for u, v in rest.ends().reshape(-1, 2))
    assert (rest.size, rest.edge_count) == (len(kept), smaller.size())
    return gone, smaller


def hubs():
    graph = nx.complete_bipartite_graph(3, 700)
    nx.add_cycle(graph, range(3, 300))
    # Two hubs that get their edge twice, and then lose all their other neighbours.
    nx.add_cycle(graph, [1000, 1001, 1002])
    graph.add_edges_from((1001 + leaf % 2, leaf) for leaf in range(1003, 1600))
    return graph


@pytest.mark.parametrize(("max_height", "max_degree"), [(1, 3), (3, 2), (10, 10)])
def test_a_skeleton_is_what_eliminating_dispensable_vertices_leaves(max_height, max_degree):
    for graph in [*mixed_graphs(150, 30), streets(72), hubs()]:
        gone, smaller = skeleton(graph, max_height, max_degree, threads=3)
        rest, height = nx.Graph(graph), dict.fromkeys(graph, 1)
        for v in gone:
            around = list(rest[v])
            assert len(around) <= max_degree and height[v] <= max_height
            for a, b in combinations(around, 2):
                assert len(set(around) - {a, b, *rest[a], *rest[b]}) < 2
            rest.remove_node(v)
            rest.add_edges_from(combinations(around, 2))
            height.update({u: max(height[u], height[v] + 1) for u in around})
        assert nx.utils.edges_equal(rest.edges, smaller.edges)


def least_cut(graph, left, right):
    """Return the size of a smallest separator, which may take terminals, by trying every set."""
    for size in range(len(graph) + 1):
        for cut in combinations(graph, size):
            parts = nx.connected_components(nx.restricted_view(graph, cut, []))
            if not any(part & left and part & right for part in parts):
                return size


def test_a_skeleton_has_the_cuts_of_its_graph():
    chance, tried = random.Random(0), 0
    for seed in range(60):
        graph = nx.gnm_random_graph(12, 19, seed=seed)
        gone, smaller = skeleton(graph, max_height=1)
        if gone and len(smaller) >= 6:
            ends = chance.sample(list(smaller), 6)
            sides = set(ends[:3]), set(ends[3:])
            assert least_cut(smaller, *sides) == least_cut(graph, *sides)
            tried += 1
    assert tried > 30


def test_a_tree_keeps_about_its_depth_on_the_way_down_and_up():
    graph, worker = as_graph(streets(30)), Worker(Budget(), random.Random(0))
    start = FlowDissection().tree(graph._csr, worker, SECOND // 20)
    found = Skeleton.of(start, worker, with_tree=True)
    smaller = found.tree()
    assert 800 < found.graph.size <= 900 and smaller.depth <= start.depth
    lifted = found.lift(smaller)
    assert td.verify(graph, td.Forest._from_positions(graph.labels, lifted.tree.parents))
    assert lifted.depth <= smaller.depth + 10
    assert np.array_equal(Skeleton.of(start, worker).eliminated, found.eliminated)


def searched(graph, threads):
    interval, sources = Interval(graph._csr, Tree.by_degree(graph._csr)), []
    interval.on_change = sources.append
    search = SkeletonSearch(Context(interval, Budget(), random.Random(1)))
    search.worker.threads, steps = threads, search.steps()
    while search.worker.work < SECOND // 4:
        search.worker.pause_at = search.worker.work + SECOND // 40
        next(steps)
    assert "skeleton" in sources
    return interval.tree


@pytest.mark.parametrize("threads", [1, 3])
def test_the_search_on_a_skeleton_finds_the_cuts_of_the_grid(threads):
    graph = as_graph(streets(30))
    forest = td.Forest._from_positions(graph.labels, searched(graph, threads).parents)
    # Cuts along the axes give about 3 * 30.
    assert td.verify(graph, forest) < 3 * 30


@pytest.mark.parametrize("mended_whole", [0, 10**6])
def test_mending_lowers_a_lifted_tree(mended_whole):
    SkeletonSearchParameters.override(mended_whole=mended_whole, mended_subtree=200)
    graph = as_graph(streets(30))
    interval = Interval(graph._csr, Tree.by_degree(graph._csr))
    search = SkeletonSearch(Context(interval, Budget(), random.Random(1)))
    found = Skeleton.of_graph(graph._csr, search.worker)
    lifted = found.lift(FlowDissection().tree(found.graph, search.worker, 0))
    interval.offer(lifted.tree, "lifted")
    for _ in search._mend(lifted, unpaused=0):
        pass
    forest = td.Forest._from_positions(graph.labels, interval.tree.parents)
    assert td.verify(graph, forest) < lifted.depth


def test_a_long_turn_that_gains_ends_with_a_mended_tree():
    SkeletonSearchParameters.override(mended_whole=0)
    graph = as_graph(streets(30))
    interval, depths = Interval(graph._csr, Tree.by_degree(graph._csr)), []
    interval.on_change = lambda source: depths.append(interval.upper)
    search = SkeletonSearch(Context(interval, Budget(), random.Random(1)))
    search.worker.pause_at, steps = SECOND // 10, search.steps()
    while not depths:
        next(steps)
    lifted, mended = depths
    assert mended < lifted


def test_the_mean_depth_with_a_time_limit_on_threads():
    graph = streets(30)
    result = td.solve(graph, objective="mean-depth", time_limit=1, threads=2)
    assert td.verify(graph, result.forest.parent) == result.depth
    assert result.stop_reason == "time_limit"


def test_the_search_on_a_skeleton_repeats_for_a_seed():
    graph = as_graph(streets(30))
    assert np.array_equal(searched(graph, 1).parents, searched(graph, 1).parents)
