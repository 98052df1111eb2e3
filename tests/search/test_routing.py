"""The bound by routing, against known depths and against the routes written out in full."""

import base64
import json
import pickle
import random
import zlib
from collections import Counter
from dataclasses import asdict
from fractions import Fraction
from itertools import accumulate
from unittest.mock import Mock

import networkx as nx
import numpy as np
import pytest
from oracle import ROOT, checked_minor, mixed_graphs

import treedepth as td
from treedepth._check.routing import bound_of
from treedepth._check.witnesses import checked_witness
from treedepth._io.conversion import as_graph
from treedepth._model.arrays import spread
from treedepth._model.routing import Routing
from treedepth._native import kernels
from treedepth._run import search_methods
from treedepth._search.lower.regions import heaviest, region_around
from treedepth._search.lower.router import Learning, Router, RouterParameters
from treedepth._search.lower.routing import RoutingBound, RoutingParameters
from treedepth._search.reductions import locality
from treedepth._search.reductions.hanging_trees import shrink_hanging_trees
from treedepth._work.budget import Budget
from treedepth._work.interval import Interval, Tree
from treedepth._work.worker import Worker

GRID = nx.convert_node_labels_to_integers(nx.grid_2d_graph(18, 18), first_label=1)
FIXTURE = ROOT / "tests" / "fixtures" / "result-v1-routing.json"


def routed(graph, seed=0, threads=1, sources=40, passes=2):
    csr, budget = as_graph(graph)._csr, Budget()
    router = kernels.Router(csr, seed, budget.limits)
    for _ in range(seed % 3 * 4):
        router.learn(4, threads, budget.meter(), **asdict(Learning()))
    router.choose_terminals(sources, 200)
    router.route(passes * sources, 3, threads, budget.meter())
    edges, starts = csr.ends().reshape(-1, 2), router.sources()
    weights = np.array(random.Random(seed).choices([2, 3], k=sources), dtype=np.int32)
    return Routing(edges, starts, weights, router.sink_weights(), router.steps())


def loads_in_plain_python(routing):
    """Write out every route."""
    minor = nx.empty_graph(len(routing.sink_weights))
    minor.add_edges_from(routing.edges.tolist())
    steps, loads = iter(routing.steps.tolist()), Counter()
    for source, weight in zip(
        routing.sources.tolist(), routing.source_weights.tolist(), strict=True
    ):
        trail, routes = [source], {source: [source]}
        while trail:
            step = next(steps)
            step = step - 128 + 128 * next(steps) if step >= 128 else step
            trail = [*trail, sorted(minor[trail[-1]])[step - 1]] if step else trail[:-1]
            if step:
                routes.setdefault(trail[-1], trail)
        for sink in np.flatnonzero(routing.sink_weights).tolist():
            loads.update(dict.fromkeys(routes[sink], weight * int(routing.sink_weights[sink])))
    return loads


def bound_in_plain_python(routing):
    total = int(routing.source_weights.sum()) * int(routing.sink_weights.sum())
    sums = accumulate(sorted(loads_in_plain_python(routing).values(), reverse=True))
    return next(
        count for count, load in enumerate(sums, 1) if Fraction(load, total) >= Fraction(2, 3)
    )


def test_it_never_exceeds_the_depth_of_a_small_graph(solved):
    found = Counter()
    for seed, (graph, depth) in enumerate(solved):
        found[bound := bound_of(routed(graph, seed))] += 1
        assert bound <= depth
    assert found[3] > 50  # or the bound would be too weak to test


@pytest.mark.parametrize("threads", [1, 3])
def test_it_never_exceeds_the_depth_on_threads_and_the_checker_counts_right(threads, full):
    for seed, graph in enumerate(mixed_graphs(1000 if full else 40, 40, seed=threads)):
        routing = routed(graph, seed, threads)
        assert bound_in_plain_python(routing) == bound_of(routing) <= td.treedepth(graph, threads=1)


def test_a_step_to_a_far_neighbour_of_a_hub():
    routing = routed(nx.wheel_graph(400))
    assert routing.steps.max() >= 128 and bound_in_plain_python(routing) == bound_of(routing)


def bridged_grids(side, ends):
    """Return two grids with a vertex between their copies of each end, and those vertices."""
    grid = nx.grid_2d_graph(side, side)
    graph = nx.disjoint_union(grid, grid)
    bridges = range(len(graph), len(graph) + len(ends))
    for bridge, end in zip(bridges, ends, strict=True):
        nx.add_path(graph, [end, bridge, len(grid) + end])
    return graph, bridges


@pytest.mark.parametrize("seed", [0, 3, 6])
def test_the_flow_is_parted_evenly_among_a_few_bridges(seed):
    graph, bridges = bridged_grids(30, [0, 29, 465, 899])
    loads = loads_in_plain_python(routed(graph, seed, sources=200, passes=4))
    on_bridges = [loads[bridge] for bridge in bridges]
    assert max(on_bridges) < 1.1 * min(on_bridges), on_bridges


@pytest.mark.parametrize("seed", [0, 3, 6])
def test_two_passes_settle_the_flow_over_bridges_that_grow_very_long(seed):
    """Half of the flow crosses 12 bridges. Parted evenly, it takes 16 vertices to meet 2/3."""
    graph, _ = bridged_grids(100, range(0, 10_000, 909))
    budget = Budget()
    router = kernels.Router(as_graph(graph)._csr, seed, budget.limits)
    router.choose_terminals(200, 200)
    router.route(2 * 200, 3, 1, budget.meter())
    assert router.estimate() > 15


def test_more_effort_proves_more_on_a_solid_mesh():
    csr = as_graph(nx.grid_graph([10, 10, 10]))._csr
    bounds = []
    for effort in 1, 9:
        worker = Worker(Budget(threads=1), random.Random(0))
        router = Router(
            csr, np.arange(csr.size, dtype=np.int32), worker, RouterParameters(), effort
        )
        list(router.learn(None, levels=40))
        router.choose_terminals(levels=40)
        for speed in RoutingParameters().speeds:
            list(router.route(speed))
        bounds.append(bound_of(router.certificate()))
    assert 50 < bounds[0] < bounds[1]


def test_the_heaviest_terminals_are_the_fewest_that_hold_the_share():
    terminals = np.array([0.1, 0, 0.5, 0.15, 0.25])
    assert heaviest(terminals, 0.4).tolist() == [2]
    assert heaviest(terminals, 0.8).tolist() == [2, 4, 3]


@pytest.mark.parametrize(
    ("centre", "size", "real_vertices", "region"),
    [
        ([50, 51], 8, 100, range(47, 55)),
        ([0], 5, 100, range(5)),
        ([10, 80, 81], 11, 100, range(78, 84)),  # the part with most of the centre
        ([58], 7, 60, range(53, 60)),  # stand-ins are no part of a minor
        ([3], 500, 100, range(100)),
    ],
)
def test_the_region_around_a_centre_is_nearest_and_connected(centre, size, real_vertices, region):
    csr = as_graph(nx.path_graph(100))._csr
    interval = Interval(csr, Tree.by_degree(csr))
    interval.real_vertices = real_vertices
    worker = Worker(Budget(threads=1), random.Random(0))
    found = region_around(interval, np.array(centre, dtype=np.int32), size, worker)
    assert found.tolist() == list(region)


@pytest.fixture
def only_routing(monkeypatch):
    monkeypatch.setitem(search_methods.LINEUPS, "auto", [RoutingBound])
    RoutingParameters.override(efforts=())


def test_the_centre_is_found_behind_what_the_reductions_take_off(only_routing, monkeypatch):
    monkeypatch.setattr(locality, "RENUMBER_FROM", 0)
    graph = nx.disjoint_union_all(
        [
            nx.cycle_graph(5),
            nx.grid_2d_graph(24, 24),
            nx.circular_ladder_graph(900),
            nx.balanced_tree(2, 8),
        ]
    )
    graph.add_edges_from([(5, 600), (6, 2381)])
    result = td.solve(graph, threads=1)
    assert (result.lower_bound_source, result.witness.has_routing) == ("routing", True)
    checked_minor(graph, result.witness.branch_sets, result.witness.edges)
    assert result.lower_bound == bound_of(result.witness._routing)
    assert result.lower_bound > 16  # only the grid is linked that well


@pytest.mark.parametrize("uses_gadget", [False, True])
def test_a_workers_routing_comes_back_only_with_its_own_minor(uses_gadget):
    """A worker is sent the reduced graph, and cannot tell its gadgets from the rest."""
    graph = nx.disjoint_union(nx.grid_2d_graph(12, 12), nx.balanced_tree(2, 3))
    graph.add_edge(0, 144)
    given = as_graph(graph)
    whole = Interval(given._csr, Tree.by_degree(given._csr))
    part = shrink_hanging_trees(whole)
    vertices = np.arange(part.graph.size if uses_gadget else part.real_vertices, dtype=np.int32)
    sets = spread(vertices, vertices, part.graph.size)
    worker = Worker(Budget(threads=1), random.Random(0))
    router = Router(part.graph.induced(vertices), sets, worker, RouterParameters())
    list(router.learn(None, 20))
    router.choose_terminals(20)
    list(router.route(3))
    routing = router.certificate()
    part.prove(bound_of(routing), "routing", sets, routing)
    witness = checked_witness(given, whole.bound.sets, routing=whole.bound.routing)
    assert (whole.lower, witness.has_routing) == (bound_of(routing), not uses_gadget)
    checked_minor(graph, witness.branch_sets, witness.edges)


def cube_on_a_ladder():
    graph = nx.disjoint_union(nx.grid_graph([10, 10, 10]), nx.circular_ladder_graph(5000))
    graph.add_edges_from([(0, 1000), (999, 3500)])
    return graph


def test_a_routing_around_the_centre_is_on_a_minor_of_the_graph(monkeypatch):
    """With no subtree for a region, only the surroundings of the centre can leave vertices out."""
    graph = cube_on_a_ladder()
    whole = np.arange(len(graph), dtype=np.int32)
    monkeypatch.setattr("treedepth._search.lower.routing.deep_regions", lambda *_: [whole])
    monkeypatch.setattr(RoutingBound, "_new_tries", lambda *_: [])
    RoutingParameters.override(largest=1500, least_around=0)
    monkeypatch.setitem(search_methods.LINEUPS, "auto", [RoutingBound])
    result = td.solve(graph, threads=1)
    assert result.lower_bound_source == "routing"
    checked_minor(graph, result.witness.branch_sets, result.witness.edges)
    assert sum(map(len, result.witness.branch_sets)) < len(graph) / 2


@pytest.mark.parametrize(("largest", "is_tried"), [(1500, True), (300, False)])
def test_the_surroundings_of_a_centre_are_tried_only_if_the_minor_holds_it(
    monkeypatch, largest, is_tried
):
    graph = cube_on_a_ladder()
    spy = Mock(wraps=region_around)
    monkeypatch.setattr("treedepth._search.lower.routing.region_around", spy)
    RoutingParameters.override(largest=largest, least_around=0)
    monkeypatch.setitem(search_methods.LINEUPS, "auto", [RoutingBound])
    td.solve(graph, threads=1)
    assert spy.called == is_tried


@pytest.mark.parametrize(("kept", "is_tried"), [(4000, True), (700, False)])
def test_the_surroundings_of_a_centre_are_tried_only_if_they_carry_its_flow(
    monkeypatch, kept, is_tried
):
    """The first 1000 vertices are the cube."""
    region = np.arange(kept, dtype=np.int32)
    monkeypatch.setattr("treedepth._search.lower.routing.region_around", lambda *_: region)
    routers = Mock(wraps=Router)
    monkeypatch.setattr("treedepth._search.lower.routing.Router", routers)
    RoutingParameters.override(largest=1500, least_around=0)
    monkeypatch.setitem(search_methods.LINEUPS, "auto", [RoutingBound])
    td.solve(cube_on_a_ladder(), threads=1)
    regions = [np.flatnonzero(call.args[1] >= 0) for call in routers.call_args_list]
    assert any(np.array_equal(routed, region) for routed in regions) == is_tried


def test_misses_do_not_end_the_growth_while_routing_holds_the_bound(monkeypatch):
    # Every larger minor counts as a miss.
    RoutingParameters.override(least_gain=100, size_ratio=1.3, efforts=())
    monkeypatch.setitem(search_methods.LINEUPS, "auto", [RoutingBound])
    result = td.solve(nx.grid_2d_graph(50, 50), threads=1)
    assert result.lower_bound_source == "routing"
    assert len(result.witness.branch_sets) > 1500  # the second miss comes at about 1000


def test_a_saved_routing_is_checked_and_taken_over_without_a_search(cli, gr):
    """This file must never change: every release has to open it."""
    claimed = json.loads(FIXTURE.read_text())["lower_bound"]
    assert td.verify_lower_bound(GRID, FIXTURE, time_limit=0) == claimed == 15
    done = cli("verify", "--lower-bound", gr(GRID), FIXTURE)
    assert f"{claimed} is proved again (routing)" in done.stdout
    backwards = td.Graph(GRID.edges, vertices=sorted(GRID, reverse=True))
    result = pickle.loads(pickle.dumps(td.solve(backwards, initial=FIXTURE, time_limit=0)))
    assert (result.lower_bound, result.lower_bound_source) == (claimed, "routing")
    assert td.verify_lower_bound(GRID, result, time_limit=0) == claimed


def with_steps(change):
    def tamper(document):
        routing = document["witness"]["routing"]
        steps = change(zlib.decompress(base64.b64decode(routing["steps"])))
        routing["steps"] = base64.b64encode(zlib.compress(steps)).decode()

    return tamper


def in_routing(change):
    return lambda document: change(document["witness"]["routing"])


def without_a_leaf(steps):
    at = steps.index(0)
    return steps[: at - 1] + steps[at + 1 :]


@pytest.mark.parametrize(
    ("tamper", "cause"),
    [
        (lambda d: d.update(lower_bound=d["lower_bound"] + 1), "proves a lower bound of"),
        (lambda d: d["witness"]["edges"].pop(200), "the routing is invalid"),
        (in_routing(lambda r: r["source_weights"].__setitem__(0, 500)), "proves a lower bound of"),
        (
            in_routing(lambda r: r["sink_weights"].__setitem__(100, 5000)),
            "proves a lower|misses a sink",
        ),
        (in_routing(lambda r: r["sink_weights"].__setitem__(0, -1)), "not a list of whole numbers"),
        (in_routing(lambda r: r.update(source_weights=[0] * len(r["sources"]))), "a weight"),
        (
            in_routing(lambda r: r.update(source_weights=[2**31 - 1] * len(r["sources"]))),
            "too large",
        ),
        (in_routing(lambda r: (r["sources"].append(0), r["source_weights"].append(1))), "cut off"),
        (in_routing(lambda r: (r["sources"].pop(), r["source_weights"].pop())), "more walks"),
        (in_routing(lambda r: r["sources"].__setitem__(0, 10**6)), "out of range"),
        (in_routing(lambda r: r["sink_weights"].pop()), "another minor"),
        (in_routing(lambda r: r.update(steps=r["steps"][:-40])), "damaged"),
        (in_routing(lambda r: r.update(version=2)), "version 2"),
        (with_steps(without_a_leaf), "misses a sink"),
        (with_steps(lambda steps: b"\x09" + steps[1:]), "edge that the minor lacks"),
        (with_steps(lambda steps: b"\xff" * 9 + steps), "damaged"),
        (with_steps(lambda steps: b"\1" * 50 + steps), "crosses itself"),
    ],
)
def test_tampering_is_caught(tamper, cause, tmp_path):
    tamper(document := json.loads(FIXTURE.read_text()))
    (path := tmp_path / "result.json").write_text(json.dumps(document))
    for use in (
        td.verify_lower_bound,
        lambda graph, saved: td.solve(graph, initial=saved, time_limit=0),
    ):
        with pytest.raises(td.InvalidDecomposition, match=cause):
            use(GRID, path)


def test_a_routing_for_another_graph_is_caught():
    other, parent = GRID.copy(), td.solve(GRID, initial=FIXTURE, time_limit=0).forest.parent
    other.remove_edge(170, 171)
    other.add_edge(*next((v, p) for v, p in parent.items() if p and not GRID.has_edge(v, p)))
    with pytest.raises(td.InvalidDecomposition, match=r"no edge joins|not connected"):
        td.verify_lower_bound(other, FIXTURE)
