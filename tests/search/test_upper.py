import random

import networkx as nx
import numpy as np
import pytest
from oracle import checked_depth, mixed_graphs

import treedepth as td
from treedepth._io.conversion import as_graph
from treedepth._native import kernels
from treedepth._search.upper.annealing import Annealing
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.deep_subtrees import OnDeepSubtrees
from treedepth._search.upper.flow_dissection import FlowDissection
from treedepth._search.upper.least_depth import IMPROVERS
from treedepth._search.upper.local_search import LocalSearch
from treedepth._search.upper.multilevel_dissection import MultilevelDissection
from treedepth._search.upper.separator_annealing import SeparatorAnnealing
from treedepth._search.upper.subtrees import Subtree, Subtrees, spliced
from treedepth._search.upper.top_path import reorder_top_path
from treedepth._search.upper.twins import Quotient
from treedepth._work.budget import Budget, OutOfTime
from treedepth._work.interval import Tree
from treedepth._work.ticks import SECOND
from treedepth._work.worker import Worker


def a_random_tree(graph, rng):
    order = np.array(rng.sample(range(len(graph)), len(graph)), dtype=np.int32)
    return Candidate.from_order(as_graph(graph)._csr, order)


def test_small_graphs_get_their_optimum_and_an_honest_interval():
    for graph in mixed_graphs(32, 20, seed=1):
        result = td.solve(graph, method="heuristic", threads=1)
        depth = td.treedepth(graph, method="dp")
        assert result.lower_bound <= depth == checked_depth(graph, result.forest.parent)
        assert result.stop_reason == ("optimal" if result.optimal else "finished")


@pytest.mark.parametrize("method", ["heuristic", "auto"])
def test_the_same_seed_gives_the_same_tree(method):
    graph = nx.random_regular_graph(3, 44, seed=0)
    first, again, other = (
        td.solve(graph, method=method, threads=1, seed=s).forest for s in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize("work", [SECOND / 10, SECOND / 3])
def test_the_polish_of_a_tree_that_leads_stays_within_its_work(work):
    rng = random.Random(0)
    start = a_random_tree(nx.grid_2d_graph(40, 40), rng)
    worker = Worker(Budget(), rng)
    *_, (polished, _) = Annealing().polish(start, start, worker, work, 0)
    assert polished.depth < start.depth
    assert worker.work < work


def test_dissection_finds_the_cuts_of_a_grid():
    csr = as_graph(nx.grid_2d_graph(40, 40))._csr
    assert FlowDissection().tree(csr, Worker(Budget(), random.Random(0)), 10**8).depth < 3 * 40


def test_annealing_alone_untangles_a_random_tree():
    rng = random.Random(0)
    start = a_random_tree(nx.grid_2d_graph(7, 7), rng)
    assert start.depth > 20
    assert Annealing().run(start, Worker(Budget(), rng), 10**8, 0).depth <= 14


def test_reordering_the_top_path_never_deepens_and_often_helps():
    rng = random.Random(0)
    starts = [a_random_tree(graph, rng) for graph in mixed_graphs(80, 40)]
    gains = [start.depth - reorder_top_path(start, Worker(Budget(), rng)).depth for start in starts]
    assert min(gains) >= 0
    assert sum(gain > 0 for gain in gains) > 20


def test_a_subtree_takes_a_new_order_and_no_other_vertex_moves():
    rng = random.Random(0)
    moved = 0
    for graph in mixed_graphs(80, 40):
        whole = a_random_tree(graph, rng)
        for root in Subtrees.up_to(len(graph) // 2, whole).roots:
            subtree = Subtree.under(root, whole)
            size = len(subtree.vertices)
            order = np.array(rng.sample(range(size), size), dtype=np.int32)
            fresh = Candidate.from_order(subtree.tree.graph, order)
            expected = whole.tree.levels.copy()
            expected[subtree.vertices] = subtree.above + fresh.tree.levels
            assert np.array_equal(spliced(whole, subtree.order_of(fresh)).tree.levels, expected)
            moved += not np.array_equal(expected, whole.tree.levels)
    assert moved > 20


def with_twins(graph, rng):
    """Each vertex becomes a clique of one to four."""
    copies = {v: [(v, i) for i in range(rng.randint(1, 4))] for v in graph}
    pairs = [*graph.edges, *zip(graph, graph, strict=True)]
    blown_up = nx.empty_graph(copy for v in graph for copy in copies[v])
    blown_up.add_edges_from(
        (a, b) for u, v in pairs for a in copies[u] for b in copies[v] if a != b
    )
    return blown_up


def test_exactly_the_closed_twins_are_merged_and_no_tree_is_lost():
    rng = random.Random(0)
    for graph in (with_twins(graph, rng) for graph in mixed_graphs(60, 14)):
        start = a_random_tree(graph, rng)
        quotient = Quotient.of(start.graph, Worker(Budget(), rng))
        closed = [frozenset([v, *graph[v]]) for v in graph]
        classes = range(len(graph)) if quotient.classes is None else quotient.classes.tolist()
        assert len(set(closed)) == quotient.graph.size == len({*zip(closed, classes, strict=True)})
        merged = quotient.project(start.tree)
        assert quotient.lift(merged).depth == merged.depth <= start.depth


@pytest.mark.parametrize(
    "way",
    [*(kind.current() for kind in IMPROVERS), OnDeepSubtrees(Annealing(), 1 / 2)],
    ids=lambda way: way.name,
)
def test_each_way_improves_a_tree_with_weights(way):
    rng = random.Random(0)
    start = a_random_tree(with_twins(nx.grid_2d_graph(18, 18), rng), rng)
    quotient = Quotient.of(start.graph, worker := Worker(Budget(), rng))
    *pauses, (found, _) = way(before := quotient.project(start.tree), worker, 10**7, 0)
    assert pauses and all(pause.next_step > 0 for pause in pauses)
    assert quotient.lift(found).depth == found.depth < before.depth


@pytest.mark.slow
def test_large_separators_gain_more_from_their_own_annealing_than_from_that_of_the_tree():
    points = nx.random_geometric_graph(20_000, 0.062, dim=3, seed=0)
    mesh = as_graph(points.subgraph(max(nx.connected_components(points), key=len)))._csr
    advantage = 0
    for seed in range(3):
        worker = Worker(Budget(threads=1), random.Random(seed))
        start = MultilevelDissection(varies=False).tree(mesh, worker)
        *_, (plain, _) = Annealing()(start, worker, SECOND / 2, 0)
        *_, (moved, _) = SeparatorAnnealing()(start, worker, SECOND / 4, 0)
        assert moved.depth < start.depth
        advantage += plain.depth - moved.depth
    assert advantage > 0


def test_the_heuristic_finds_the_optimum_among_twins():
    rng = random.Random(1)
    for graph in (with_twins(graph, rng) for graph in mixed_graphs(24, 8)):
        depth = td.treedepth(graph, method="bottom-up")
        assert td.solve(graph, method="heuristic", threads=1).depth == depth


def test_it_starts_from_an_initial_result_and_not_from_its_bound():
    graph = nx.grid_2d_graph(6, 6)
    best = td.solve(graph)
    resumed = td.solve(graph, method="heuristic", initial=best, time_limit=0)
    assert resumed.depth == best.depth
    assert not resumed.optimal
    with pytest.raises(td.InvalidDecomposition):
        td.solve(nx.complete_graph(graph), initial=best)


def test_threads_on_a_graph_with_many_components():
    graph = nx.disjoint_union_all([nx.grid_2d_graph(20, 20)] * 3 + [nx.cycle_graph(5)] * 300)
    result = td.solve(graph, method="heuristic", time_limit=1, threads=3)
    assert checked_depth(graph, result.forest.parent) == result.depth
    assert result.stop_reason == "time_limit"


def test_annealing_a_deep_dense_tree_is_not_misled_by_rounding():
    csr = as_graph(nx.random_geometric_graph(3000, 0.12, seed=0))._csr
    start = Candidate(csr, Tree.by_degree(csr))
    for seed in range(3):
        meter = Budget().meter(10**8)
        order = kernels.annealed_order(csr, start.tree.parents, meter, seed, 0.7, 0.2, 0.7, 0)
        assert meter.work >= 10**8
        assert Candidate.from_order(csr, order).depth < 0.6 * start.depth


@pytest.mark.parametrize("seed", range(6))
def test_a_long_slice_ends_with_the_budget(seed):
    budget = Budget(threads=1, work_limit=0.2)
    start = a_random_tree(nx.random_regular_graph(3, 90, seed=seed), random.Random(seed))
    search = LocalSearch(start, lambda found, source: None)
    with pytest.raises(OutOfTime):
        search.advance(Worker(budget, random.Random(seed)), SECOND, target=lambda: 0)
    assert budget.allowance.spent < 0.21 * SECOND


@pytest.mark.parametrize(("length", "twins", "is_deep"), [(900, 1, True), (300, 3, False)])
def test_levels_that_twins_fill_do_not_make_a_tree_deep(length, twins, is_deep):
    graph = as_graph(nx.strong_product(nx.path_graph(length), nx.complete_graph(twins)))._csr
    quotient = Quotient.of(graph, Worker(Budget(threads=1), random.Random(0))).graph
    chain = Candidate.from_order(quotient, np.arange(length, dtype=np.int32))
    assert chain.depth == 900 > SeparatorAnnealing.least_depth
    improvers = LocalSearch(chain, lambda found, source: None)._improvers.values()
    assert (SeparatorAnnealing() in improvers) == is_deep
