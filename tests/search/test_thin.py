"""Long and thin graphs, and the top-down search that learns obstacles."""

import random

import networkx as nx
import numpy as np
import pytest
from oracle import brute_force, checked_depth, csr_of, mixed_graphs, shared, shuffled

import treedepth as td
from treedepth._native import kernels
from treedepth._search.exact.obstacles import ObstacleSearch
from treedepth._work.budget import Budget
from treedepth._work.interval import Tree


def answer_of(search, work=10**15):
    budget = Budget()
    while (answer := search.advance(budget.meter(work))) is None:
        continue
    return answer


def test_one_search_answers_depths_in_any_order_and_its_obstacles_hold(floored):
    rng = random.Random(0)
    smaller = 0
    for graph, depth in floored[::3]:
        csr = csr_of(graph)
        search = ObstacleSearch(csr, 0, Budget())
        for k in rng.sample(range(depth + 2), depth + 2):
            search.ask(k)
            assert answer_of(search, work=rng.choice([1, 300, 10**9])) == (k >= depth)
            if k >= depth:
                assert Tree.from_order(csr, search.order()).depth <= k
            elif len(obstacle := search.obstacle().tolist()) < len(graph):
                assert brute_force(graph.subgraph(obstacle)) > k
                smaller += 1
    assert smaller > 100


def test_a_question_may_be_dropped_at_any_time():
    rng = random.Random(0)
    for graph in mixed_graphs(40, 20, seed=4):
        depth = td.treedepth(graph, method="dp")
        search = ObstacleSearch(csr_of(graph), depth - 1, budget := Budget())
        for k in depth, depth - 1:
            search.advance(budget.meter(rng.randrange(20_000)))
            search.ask(k)
            search.advance(budget.meter(rng.randrange(20_000)))
            search.ask(k)
            assert answer_of(search) == (k == depth)


def rough_strip(width, length, rng):
    graph = nx.grid_2d_graph(width, length)
    for row in range(width - 1):
        for column in range(1, length):
            if rng.random() < 0.25:
                graph.remove_edge((row, column), (row + 1, column))
            if rng.random() < 0.2:
                graph.add_edge((row, column - 1), (row + 1, column))
    return shuffled(graph, rng)


def sparse_graph(size, rng):
    graph = nx.random_labeled_tree(size, seed=rng)
    graph.add_edges_from(rng.sample(range(size), 2) for _ in range(rng.randint(2, size // 3)))
    return graph


def test_it_agrees_with_bottom_up_on_strips_and_sparse_graphs(full):
    rng = random.Random(0)
    for _ in range(400 if full else 12):
        width = rng.randint(2, 5)
        strip = rough_strip(width, rng.randint(20, 70) // width, rng)
        for graph in strip, sparse_graph(rng.randint(20, 70), rng):
            depth = td.treedepth(graph, method="bottom-up")
            assert answer_of(ObstacleSearch(csr_of(graph), depth, Budget()))
            assert not answer_of(ObstacleSearch(csr_of(graph), depth - 1, Budget()))


@pytest.mark.parametrize("vertices", [[], [0, 2], [0, 1, 1], [0, 3], [-1]])
def test_a_question_needs_a_connected_set(vertices):
    search = kernels.ThinSearch(csr_of(nx.path_graph(3)), Budget().limits)
    with pytest.raises(ValueError, match=r"connected|repeated|out of range"):
        search.ask(np.array(vertices, dtype=np.int32), 2)


def depth_of_path_power(size, power):
    """Its minimal separators are the runs of `power` vertices, and the middle one is the best."""
    return (
        size if size <= power + 1 else power + depth_of_path_power((size - power + 1) // 2, power)
    )


LONG_GRAPHS = {
    # Korhonen's SMS gives 18 too.
    "2 x 1000": (lambda: nx.grid_2d_graph(2, 1000), 19),
    "3 x 100": (lambda: nx.grid_2d_graph(3, 100), 18),
    "a cubed path": (lambda: nx.power(nx.path_graph(1000), 3), depth_of_path_power(1000, 3)),
    "a thick path": (lambda: nx.power(nx.path_graph(300), 8), depth_of_path_power(300, 8)),
}


@pytest.mark.parametrize("name", LONG_GRAPHS)
def test_auto_proves_long_graphs_with_little_work(name):
    make, depth = LONG_GRAPHS[name]
    graph = shuffled(make(), random.Random(0))
    result = td.solve(graph, work_limit=5, threads=1)
    assert result.lower_bound == checked_depth(graph, result.forest.parent) == depth


@pytest.mark.parametrize(("name", "bound"), [("slam_MIT", 13), ("water_ky4", 17)])
def test_floors_lift_the_bounds_of_networks(name, bound):
    graph = shared(f"field/thin/{name}.gr")
    result = td.solve(graph, method="minors", at_most=bound - 1, work_limit=3, threads=1)
    assert result.lower_bound == bound
