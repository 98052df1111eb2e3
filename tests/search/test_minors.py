"""The search on minors: every bound that it gives, on the way too, holds for its own minor."""

import random
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import networkx as nx
import numpy as np
import pytest
from oracle import brute_force, checked_depth, checked_minor, mixed_graphs

import treedepth as td
from treedepth._io.conversion import as_graph
from treedepth._native import kernels
from treedepth._run.job import Job
from treedepth._run.portfolio import portfolio_steps
from treedepth._search.exact.ascent import BOTTOM_UP_ASCENTS
from treedepth._search.lower import along_sequence, lifting
from treedepth._search.lower.cheap import prove_cheap_bounds
from treedepth._search.lower.minor_trees import MinorTreeParameters
from treedepth._search.lower.sequence import ContractionSequence
from treedepth._search.reductions import locality
from treedepth._search.reductions.components import Components
from treedepth._search.reductions.hanging_trees import shrink_hanging_trees
from treedepth._search.reductions.joins import split_join
from treedepth._work.budget import Budget
from treedepth._work.interval import Interval, Tree
from treedepth._work.technique import Context
from treedepth._work.worker import Worker


def interval_of(graph):
    csr = as_graph(graph)._csr
    return Interval(csr, Tree.by_degree(csr))


def minor_of(graph, sets):
    labels = list(graph)
    members = [[labels[v] for v in np.flatnonzero(sets == s)] for s in range(sets.max() + 1)]
    return checked_minor(graph, members)


def depth_of(graph):
    return brute_force(graph) if len(graph) <= 9 else td.treedepth(graph, method="dp")


def test_a_contracted_graph_has_the_edges_between_its_sets_in_sorted_rows():
    draw = random.Random(0)
    for seed in range(200):
        graph = nx.gnp_random_graph(draw.randint(1, 30), draw.random(), seed=seed)
        size = draw.randint(1, 35)
        sets = [draw.randrange(size) for _ in graph]
        rows = [set() for _ in range(size)]
        for u, v in graph.to_directed().edges:
            rows[sets[u]] |= {sets[v]} - {sets[u]}
        minor = as_graph(graph)._csr.contracted(size, np.array(sets, dtype=np.int32))
        found = np.split(minor.targets, minor.offsets[1:-1])
        assert [row.tolist() for row in found] == [sorted(row) for row in rows]


@pytest.mark.parametrize("sets", [[0, 1], [0, 1, 2], [0, -1, 1], [0, 0, 0, 0]])
def test_a_contraction_needs_a_set_for_each_vertex(sets):
    with pytest.raises(ValueError, match=r"each vertex|out of range"):
        as_graph(nx.path_graph(3))._csr.contracted(2, np.array(sets, dtype=np.int32))


VARIANTS = {
    "along the sequence": (along_sequence.AlongSequence, []),
    "on critical minors": (lifting.Lifting, []),
    "on plain critical minors": (partial(lifting.Lifting, with_floors=False), []),
    "from a small host": (
        lifting.Lifting,
        [(lifting.LiftingParameters, {"host_room": 0, "host_edges": 0})],
    ),
    "with a heuristic that finds nothing": (
        lifting.Lifting,
        [
            (MinorTreeParameters, {"quick_sweeps": (), "restart_sweeps": 0}),
            (lifting.LiftingParameters, {"check_share": 0}),
        ],
    ),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_minors_alone_find_the_depth_and_no_minor_claims_too_much(variant, full):
    technique, changes = VARIANTS[variant]
    for parameters, settings in changes:
        parameters.override(**settings)
    smaller = 0
    for seed, graph in enumerate(mixed_graphs(800 if full else 32, 18, seed=5)):
        interval, bounds = interval_of(graph), []
        interval.on_change = lambda _, found=bounds, at=interval: found.append(at.bound)
        list(portfolio_steps([technique], Job("auto", interval, Budget(), seed, None), interval))
        assert interval.lower == depth_of(graph)
        assert interval.settled or technique is along_sequence.AlongSequence
        for depth, sets, *_, floors in {bound.depth: bound for bound in bounds}.values():
            if depth > 2:
                minor = minor_of(graph, sets)
                assert depth_of(minor) >= depth
                smaller += len(floors.heights if floors else minor) < len(graph)
    assert smaller > 10


def with_a_universal_vertex(graph):
    return nx.full_join(graph, nx.empty_graph(1), rename=("a", "b"))


REDUCTIONS = {
    "hanging trees": (lambda graph: graph, shrink_hanging_trees),
    "components": (
        lambda graph: nx.disjoint_union(nx.path_graph(3), graph),
        lambda whole: Components(whole).part(1),
    ),
    "locality": (lambda graph: graph, locality.renumbered_for_locality),
    "join": (with_a_universal_vertex, lambda whole: (split_join(whole, Budget()) or [None])[0]),
}


def random_minor(csr, rng):
    """Return branch sets after random deletions and contractions."""
    kept = [v for v in range(csr.size) if rng.random() < 0.95] or [0]
    merged = nx.empty_graph(kept)
    edges = csr.ends().reshape(-1, 2).tolist()
    merged.add_edges_from(e for e in edges if rng.random() < 0.15 and set(e) <= set(kept))
    sets = np.full(csr.size, -1, dtype=np.int32)
    for number, members in enumerate(nx.connected_components(merged)):
        sets[list(members)] = number
    return sets


@pytest.mark.parametrize("name", REDUCTIONS)
def test_a_minor_of_a_reduced_graph_comes_back_as_deep_a_minor(name, full, monkeypatch):
    monkeypatch.setattr(locality, "RENUMBER_FROM", 0)
    extend, reduce = REDUCTIONS[name]
    rng, lifted = random.Random(0), 0
    for graph in map(extend, mixed_graphs(4000 if full else 300, 15, seed=6)):
        if not (part := reduce(whole := interval_of(graph))):
            continue
        sets = random_minor(part.graph, rng)
        reduced = td.Graph._unlabelled(part.graph).to_networkx()
        part.prove(depth_of(minor_of(reduced, sets)), "test", sets)
        if whole.bound.sets is not None:
            assert depth_of(minor_of(graph, whole.bound.sets)) >= whole.lower
            lifted += 1
    assert lifted > 10


@pytest.mark.parametrize("work", [10**9, 400_000], ids=["at leisure", "in a hurry"])
def test_each_step_of_the_sequence_contracts_a_vertex_of_least_degree(work):
    rng = random.Random(0)
    graph = nx.random_regular_graph(3, 600, seed=0)
    graph.add_edges_from((hub, v) for hub in range(4) for v in rng.sample(range(4, 600), 400))
    graph.add_edges_from((hub, v) for v in range(600, 900) for hub in rng.sample(range(4), 2))
    graph = nx.convert_node_labels_to_integers(graph)
    steps = kernels.contraction_steps(as_graph(graph)._csr, 4, Budget().meter(work))
    assert len(steps) > 3 * 600
    for vertex, degree, into in steps.reshape(-1, 3).tolist():
        assert degree == graph.degree(vertex) == min(d for _, d in graph.degree)
        assert graph.has_edge(vertex, into)
        graph.add_edges_from([(into, other) for other in graph[vertex] if other != into])
        graph.remove_node(vertex)


def test_minors_beat_the_cheap_bounds_on_a_graph_that_no_search_holds():
    graph = nx.grid_2d_graph(60, 60)
    prove_cheap_bounds(cheap := interval_of(graph), Budget())
    result = td.solve(graph, method="minors", at_most=cheap.lower + 1, threads=1)
    assert result.lower_bound > cheap.lower + 1
    minor = checked_minor(graph, result.witness.branch_sets, result.witness.edges)
    assert td.decide(minor, result.lower_bound - 1, method="top-down") is None


@pytest.mark.parametrize("threads", [1, 2])
def test_the_method_minors(threads):
    lifting.LiftingParameters.override(long_shrinking=0)
    graph = nx.grid_2d_graph(7, 7)
    result = td.solve(graph, method="minors", threads=threads)
    assert result.lower_bound == checked_depth(graph, result.forest.parent) == 13
    minor = checked_minor(graph, result.witness.branch_sets, result.witness.edges)
    assert (len(result.witness.parts) < 49, td.treedepth(minor, method="bottom-up")) == (True, 13)


def test_a_workers_witness_comes_back():
    graph = nx.grid_2d_graph(20, 20)
    with ThreadPoolExecutor(2) as executor:
        # On a slow machine `auto` would go on to a search of the whole graph, which has no witness.
        result = td.solve(graph, method="minors", at_most=13, executor=executor)
        (many,) = td.solve_many([graph], method="minors", at_most=13, executor=executor)
    for found in result, many:
        minor = checked_minor(graph, found.witness.branch_sets, found.witness.edges)
        assert td.decide(minor, 13, method="bottom-up") is None


def test_minors_without_memory_prove_nothing_and_leave_the_rest_to_go_on(monkeypatch):
    def cramped(*arguments, **options):
        tries.append(arguments)
        raise MemoryError

    monkeypatch.setattr(lifting, "Race", cramped)
    interval, tries = interval_of(nx.grid_2d_graph(8, 8)), []
    interval.at_most = 14
    job = Job("auto", interval, Budget(threads=1), 0, None)
    list(portfolio_steps([lifting.Lifting, *BOTTOM_UP_ASCENTS], job, interval))
    assert interval.bound[:2] == (15, None) and 1 <= len(tries) <= 3


def test_the_densest_minor_of_the_sequence_proves_its_least_degree(solved):
    tight = 0
    for graph, depth in solved:
        if len(graph) < 3 or not nx.is_connected(graph):
            continue
        interval, worker = interval_of(graph), Worker(Budget(), random.Random(0))
        sequence = ContractionSequence.shared(
            Context(interval, worker.budget, worker.random), worker
        )
        assert max(nx.core_number(graph).values()) <= sequence.degeneracy < interval.lower <= depth
        if interval.bound.sets is not None:
            assert interval.lower <= depth_of(minor_of(graph, interval.bound.sets))
            tight += interval.lower == depth
    assert tight > 20
