"""Minors with floors: the theorem, and all that searches or builds them."""

import math
import random
from itertools import count

import networkx as nx
import numpy as np
import pytest
from oracle import (
    brute_force,
    checked_minor,
    csr_of,
    mixed_graphs,
    subdivided,
    with_cliques_for_floors,
    with_random_floors,
)

import treedepth as td
from treedepth._model.floors import Floors
from treedepth._native import kernels
from treedepth._run.search_methods import LINEUPS
from treedepth._search.exact.decision import WITH_OBSTACLES, Decision
from treedepth._search.exact.group import bottom_up
from treedepth._search.exact.race import Form, Race, RaceParameters
from treedepth._search.lower.host import Host, HostParameters
from treedepth._search.lower.lifting import Lifting
from treedepth._search.lower.minor_trees import MinorTrees
from treedepth._search.lower.sequence import Minor
from treedepth._search.reductions.for_depth import Reduced
from treedepth._search.reductions.hanging_trees import shrink_hanging_trees
from treedepth._search.reductions.joins import with_universal
from treedepth._work.budget import Budget
from treedepth._work.interval import Bound, Interval, Tree
from treedepth._work.question import Question
from treedepth._work.ticks import MOMENT
from treedepth._work.worker import Worker


def worker():
    return Worker(Budget(), random.Random(0))


def members_of(sets):
    return [np.flatnonzero(sets == number).tolist() for number in range(sets.max() + 1)]


def random_sets(graph, share, rng):
    merged = nx.empty_graph(len(graph))
    merged.add_edges_from(edge for edge in graph.edges if rng.random() < share)
    sets = np.empty(len(graph), dtype=np.int32)
    for number, members in enumerate(nx.connected_components(merged)):
        sets[list(members)] = number
    return sets


def floors_for(graph, parts):
    heights = [td.treedepth(graph.subgraph(members)) for members in members_of(parts)]
    return Floors(parts, np.array(heights, dtype=np.int32))


def checked_bound(graph, floors):
    """Assert that the floors hold, and return the depth that they prove."""
    assert (floors.heights <= floors_for(graph, floors.parts).heights).all()
    minor = checked_minor(graph, members_of(floors.parts))
    nx.set_node_attributes(minor, dict(enumerate(floors.heights.tolist())), "floor")
    if len(minor) <= 12:
        return brute_force(minor)
    return td.treedepth(with_cliques_for_floors(minor), method="bottom-up")


def test_a_floor_is_as_good_as_a_private_clique(floored):
    for graph, depth in floored[::9]:
        assert td.treedepth(with_cliques_for_floors(graph), method="bottom-up") == depth


def test_no_minor_with_floors_is_deeper_than_its_graph():
    rng = random.Random(0)
    beyond_plain = 0
    for graph in mixed_graphs(120, 12, seed=1):
        floors = floors_for(graph, random_sets(graph, 0.3, rng))
        bound = checked_bound(graph, floors)
        assert bound <= brute_force(graph)
        beyond_plain += bound > brute_force(checked_minor(graph, members_of(floors.parts)))
    assert beyond_plain > 40


def test_the_reductions_for_a_depth_keep_the_answer(floored):
    reduced_graphs = 0
    for graph, depth in floored:
        csr = csr_of(graph)
        for k in {max(1, depth - 1), depth}:
            reduced = Reduced(csr, k, worker()).graph
            if (reduced.size, reduced.edge_count) == (csr.size, csr.edge_count):
                continue
            reduced_graphs += 1
            decision = Decision(csr, k, worker())
            assert decision.advance(math.inf) == (k == depth)
            assert not decision.tree or decision.tree.depth == depth
    assert reduced_graphs > 10


def test_the_searches_agree_on_graphs_too_large_for_a_brute_force(full):
    rng = random.Random(0)
    for graph in mixed_graphs(1200 if full else 40, 30, seed=2):
        if nx.density(graph) > 0.3:
            continue
        csr = csr_of(with_random_floors(graph, rng))
        depth = next(k for k in count(1) if Decision(csr, k, worker()).advance(math.inf))
        for k in depth - 1, depth:
            assert Decision(csr, k, worker(), WITH_OBSTACLES).advance(math.inf) == (k == depth)


def test_a_generator_must_keep_the_floors():
    csr = csr_of(nx.path_graph(3)).with_floors(np.array([2, 1, 1], dtype=np.int32))
    with pytest.raises(ValueError, match="changes a floor"):
        bottom_up(Question(csr, 3, np.array([[2, 1, 0]], dtype=np.int32)), Budget())


def test_the_annealer_knows_floors(floored):
    misses = 0
    blind_misses = 0
    for graph, depth in floored:
        csr = csr_of(graph)
        names = np.arange(csr.size, dtype=np.int32)
        found = []
        for seen in csr, csr.with_floors(np.ones_like(names)):
            trees = MinorTrees(Minor(names, seen), names, worker())
            trees.look_quickly(1)
            found.append(Tree.from_order(csr, trees.best.tree.order()).depth)
        assert min(found) >= depth
        misses += found[0] > depth
        blind_misses += found[1] > depth
    assert misses < 0.02 * len(floored) < blind_misses / 10


@pytest.mark.parametrize("work", [MOMENT, 2000], ids=["at leisure", "in a hurry"])
def test_the_floors_of_a_host_hold_and_its_witness_bears_them(work):
    HostParameters.override(floor_work=work)
    rng = random.Random(0)
    too_low = 0
    smaller = 0
    for graph in mixed_graphs(60, 24, seed=3):
        host = Host(csr_of(graph), worker())
        sets = random_sets(graph, 0.3, rng)
        minor = host.minor(host.merges(sets))
        assert members_of(minor.sets) == members_of(sets)
        too_low += (minor.graph.floors() < floors_for(graph, sets).heights).any()
        cores, floors = host.witness(minor)
        if floors:
            witness = checked_minor(graph, members_of(cores))
            assert checked_bound(witness, floors) == checked_bound(
                graph, Floors(sets, minor.graph.floors())
            )
            smaller += len(witness) < len(graph)
    assert (too_low > 0) == (work < MOMENT)
    assert smaller > 3 or work < MOMENT


def test_moving_vertices_keeps_all_edges_and_floors_and_gains_some():
    rng = random.Random(0)
    gains = 0
    for seed in range(20):
        graph = subdivided(nx.random_regular_graph(3, 10, seed=seed), 4, rng)
        host = Host(csr_of(graph), worker())
        before = host.minor(host.merges()[:-12])
        after = host.deepened(before, MOMENT)
        minor = checked_minor(graph, members_of(after.sets))
        assert all(minor.has_edge(*edge) for edge in before.graph.ends().reshape(-1, 2).tolist())
        assert np.array_equal(after.graph.floors(), floors_for(graph, after.sets).heights)
        assert (after.graph.floors() >= before.graph.floors()).all()
        gains += after.graph.floors().sum() > before.graph.floors().sum()
    assert gains >= 10


def test_the_contractions_of_a_host_part_a_long_cycle_evenly():
    host = Host(csr_of(nx.cycle_graph(1000)), worker())
    assert host.minor(host.merges()[:-15]).graph.floors().min() >= 6


@pytest.mark.parametrize("sets", [[0, 1, 0], [0, 0, 2], [0, 0], [0, 0, 3]])
def test_a_floor_needs_a_connected_set(sets):
    budget = Budget()
    search = kernels.FloorSearch(csr_of(nx.path_graph(3)), MOMENT, budget.limits)
    with pytest.raises(ValueError, match=r"connected|each vertex|out of range"):
        search.of_sets(np.array(sets, dtype=np.int32), budget.meter())


def with_deep_trees(rng):
    graph = nx.gnm_random_graph(core := rng.randint(3, 6), core + 2, seed=rng)
    nx.add_cycle(graph, range(core))
    for leaf in range(core, rng.randint(15, 45)):
        graph.add_edge(leaf, leaf - 1 if rng.random() < 0.8 else rng.randrange(leaf))
    return graph


def test_floors_come_back_from_the_gadgets_of_hanging_trees(full):
    rng = random.Random(0)
    lifted = 0
    for _ in range(3000 if full else 150):
        graph = with_deep_trees(rng)
        whole = Interval(csr := csr_of(graph), Tree.by_degree(csr))
        if not (part := shrink_hanging_trees(whole)):
            continue
        reduced = td.Graph._unlabelled(part.graph).to_networkx()
        sets = random_sets(reduced, rng.choice([0, 0.15]), rng)
        minor = checked_minor(reduced, members_of(sets))
        floors = floors_for(minor, random_sets(minor, rng.uniform(0.1, 0.6), rng))
        whole.bound = Bound(2)  # or else the trees alone would often prove as much
        part.prove(checked_bound(minor, floors), "test", sets, floors=floors)
        if whole.bound.sets is not None:
            witness = checked_minor(graph, members_of(whole.bound.sets))
            assert checked_bound(witness, whole.bound.floors) >= whole.lower
            lifted += 1
    assert lifted > 100


@pytest.mark.parametrize("count", [1, 2])
def test_floors_are_kept_only_if_universal_vertices_add_their_levels(count, floored):
    kept = 0
    rightly_dropped = 0
    for graph, depth in floored[::2]:
        floors = Floors(np.arange(len(graph), dtype=np.int32), csr_of(graph).floors())
        joined = nx.full_join(graph, nx.complete_graph(range(len(graph), len(graph) + count)))
        adds_levels = brute_force(joined) == depth + count
        if with_universal(floors, count, depth):
            assert adds_levels
            kept += 1
        rightly_dropped += not adds_levels
    assert kept > 50 and rightly_dropped > 5


def test_floors_come_back_through_a_join(monkeypatch):
    monkeypatch.setitem(LINEUPS, "minors", [Lifting])
    with_floors = 0
    for seed in range(6):
        graph = subdivided(nx.petersen_graph(), 8, random.Random(seed))
        graph.add_edges_from([(len(graph), v) for v in graph])
        result = td.solve(graph, method="minors", threads=1)
        assert td.verify_lower_bound(graph, result, independent=True) == result.depth
        with_floors += bool(result.witness and result.witness.floors)
    assert with_floors >= 2


def race_on(graph, k, form, budget):
    race = Race(csr_of(graph), k, Worker(budget, random.Random(0)), form, None, math.inf)
    while race.is_open:
        race.advance(MOMENT / 4)
    return race


def test_the_search_that_has_won_gets_most_of_the_next_race():
    strip = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 40))
    form = Form()
    works = [race_on(strip, 16, form, Budget()).work for _ in range(4)]
    assert works == sorted(works, reverse=True) and works[-1] < 0.75 * works[0]


def test_a_race_that_runs_short_of_memory_goes_on_with_one_search():
    RaceParameters.override(most_memory=0, even_work=0)
    race = race_on(nx.random_regular_graph(3, 44, seed=0), 10, Form(), Budget())
    assert (race.answer, len(race._decisions)) == (False, 1)
