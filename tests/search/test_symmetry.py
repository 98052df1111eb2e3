"""Bottom-up under a group, against searches that know of none."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest
from oracle import generalized_petersen, shuffled

import treedepth as td
from treedepth._io.conversion import as_graph
from treedepth._search.exact.group import Symmetries, bottom_up
from treedepth._search.exact.permutations import Stabilisers
from treedepth._search.exact.symmetry import generators
from treedepth._work.budget import Budget, OutOfTime
from treedepth._work.interval import Tree
from treedepth._work.question import Question
from treedepth._work.worker import Worker


def all_generators(csr):
    found = generators(csr, np.zeros(csr.size, dtype=np.int32), Worker(Budget(), random.Random(0)))
    return np.array(found, dtype=np.int32).reshape(-1, csr.size)


def decides(csr, k, rows, threads=1):
    budget, work = Budget(), 1000
    search = bottom_up(Question(csr, k, rows), budget)
    while (answer := search.advance(budget.meter(work), threads)) is None:
        work *= 2
    assert not answer or Tree.from_order(csr, search.order()).depth <= k
    return answer


def some_subgroup(rows, rng):
    products = np.tile(np.arange(rows.shape[1], dtype=np.int32), (rng.randint(1, 2), 1))
    for product in products:
        for _ in range(rng.randint(1, 6)):
            product[:] = product[rng.choice(rows)]
    return products


def random_cover(rng, size):
    """Return a graph on which a cyclic group acts, perhaps with some vertices fixed."""
    sheets = rng.randint(2, 6)
    base, graph = max(2, size // sheets), nx.Graph()
    for _ in range(rng.randint(base, 5 * base // 2)):
        u, v, shift = rng.randrange(base), rng.randrange(base), rng.randrange(sheets)
        graph.add_edges_from(((u, i), (v, (i + shift) % sheets)) for i in range(sheets))
    for hub in range(rng.randint(0, 2)):
        u = rng.randrange(base)
        graph.add_edges_from((hub, (u, i)) for i in range(sheets))
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return graph.subgraph(max(nx.connected_components(graph), key=len))


def symmetric_graphs(largest):
    for n in range(5, largest + 1):
        for jumps in itertools.combinations(range(2, n // 2 + 1), 1 + (n % 3 == 0)):
            yield nx.circulant_graph(n, [1, *jumps])
    for n in range(5, largest // 2 + 1):
        yield from (generalized_petersen(n, k) for k in range(1, (n + 1) // 2))
    yield from (nx.hypercube_graph(4), nx.kneser_graph(6, 2), nx.icosahedral_graph())
    yield from (nx.paley_graph(17).to_undirected(), nx.pappus_graph(), nx.heawood_graph())
    yield nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(4))


def test_every_small_graph_under_its_whole_group(solved):
    for graph, depth in solved:
        if len(graph) <= 14 and len(rows := all_generators(csr := as_graph(graph)._csr)):
            assert decides(csr, depth, rows), nx.to_graph6_bytes(graph)
            assert not decides(csr, depth - 1, rows), nx.to_graph6_bytes(graph)


def test_transitive_graphs_and_covers_against_the_table(full):
    rng = random.Random(0)
    covers = (random_cover(rng, rng.randint(8, 19)) for _ in range(2000 if full else 120))
    for graph in itertools.chain(symmetric_graphs(24 if full else 18), covers):
        csr = as_graph(graph := shuffled(nx.convert_node_labels_to_integers(graph), rng))._csr
        if len(whole := all_generators(csr)):
            depth = td.treedepth(graph, method="dp")
            for rows in whole, some_subgroup(whole, rng):
                assert decides(csr, depth, rows), nx.to_graph6_bytes(graph)
                assert not decides(csr, depth - 1, rows), nx.to_graph6_bytes(graph)


def test_symmetry_on_and_off_agree_on_larger_graphs(full):
    rng = random.Random(1)
    named = [nx.hypercube_graph(5), nx.grid_2d_graph(6, 6), nx.grid_2d_graph(5, 6, periodic=True)]
    named += [nx.LCF_graph(30, [-13, -9, 7, -7, 9, 13], 5), nx.kneser_graph(7, 3)]
    covers = [random_cover(rng, rng.randint(24, 40)) for _ in range(300 if full else 15)]
    for graph in named + covers:
        rows = all_generators(csr := as_graph(graph)._csr)
        depth = next(k for k in itertools.count(1) if decides(csr, k, rows[:0]))
        assert decides(csr, depth, rows, threads=3)
        assert not decides(csr, depth - 1, rows, threads=3)


@pytest.mark.parametrize(
    ("graph", "order"),
    [
        (nx.hoffman_singleton_graph(), 252_000),
        (nx.hypercube_graph(6), 46_080),
        (nx.grid_2d_graph(9, 9), 8),
        (nx.kneser_graph(8, 3), 40_320),
        (nx.frucht_graph(), None),
        (nx.complete_bipartite_graph(3, 9), None),  # twins are left to domination
    ],
)
def test_the_group_that_is_used(graph, order):
    rows = Symmetries(Worker(Budget(), random.Random(0))).of(as_graph(graph)._csr)
    assert Stabilisers(list(rows), len(graph)).order == (order or 1)


def test_a_chain_has_the_order_of_the_group_that_is_generated():
    rng = np.random.default_rng(0)
    for _ in range(40):
        rows = [rng.permutation(6).astype(np.int32) for _ in range(rng.integers(1, 3))]
        elements = {tuple(range(6))}
        while more := {tuple(row[list(e)]) for row in rows for e in elements} - elements:
            elements |= more
        assert Stabilisers(rows, 6).order == len(elements)


@pytest.mark.parametrize("row", [[1, 0, 2, 3], [0, 0, 2, 3], [3, 2, 1, 4]])
def test_what_is_no_automorphism_is_refused(row):
    with pytest.raises(ValueError, match="no automorphism"):
        decides(as_graph(nx.path_graph(4))._csr, 2, np.array([row], dtype=np.int32))


@pytest.mark.parametrize(
    ("graph", "depth"), [(nx.hypercube_graph(6), 27), (nx.grid_2d_graph(7, 7), 13)]
)
def test_auto_with_a_group(graph, depth):
    assert td.treedepth(graph, time_limit=200) == depth


def test_setting_up_a_group_can_be_stopped():
    cycle, turn = as_graph(nx.cycle_graph(12))._csr, np.roll(np.arange(12, dtype=np.int32), 1)
    with pytest.raises(OutOfTime):
        bottom_up(Question(cycle, 4, turn[np.newaxis]), Budget(time_limit=0))
