import math
import os
from collections import Counter
from fractions import Fraction

import networkx as nx
import pytest
from oracle import (
    brute_force,
    checked_depth,
    connected_atlas,
    mixed_graphs,
    random_graphs,
    shared,
    shared_rows,
)

import treedepth as td
from treedepth._io.conversion import as_graph
from treedepth._native import kernels
from treedepth._work.budget import Budget
from treedepth._work.interval import Interval, Tree
from treedepth.fgp import _branching, _kernel
from treedepth.fgp._lazy import LazyTables
from treedepth.fgp._pruned import pruned_program
from treedepth.fgp._ranked import RankedTables
from treedepth.fgp._reference import exact_depths, reference
from treedepth.fgp._sets import SetGraph
from treedepth.fgp._solution import best_path
from treedepth.fgp._states import Sizes, state_space

EPSILONS = ["1/100", "1/20", "1/10", "3/20", "33/200"]
KINDS = [LazyTables, RankedTables]
BOTH = ["fgp", "fgp-reference"]
# td* is infinite or too large on these, and only the named case of the branching finds td.
NEEDS = {"without_r": ("F~~~w", 7), "with_r": ("IVz}vzvxW", 8)}


def from_code(code):
    return nx.from_graph6_bytes(code.encode())


@pytest.mark.parametrize("method", BOTH)
def test_published_cases(method):
    for row in shared_rows("fgp-cases.csv"):
        graph = from_code(row["graph6"])
        result = td.solve(graph, method=method, epsilon=row["epsilon"])
        assert checked_depth(graph, result.forest.parent) == int(row["treedepth"])
        assert result.optimal
        assert str(result.stats["pruned_depth"] or "") == row["pruned_depth"]
        if method == "fgp-reference":
            assert result.stats["states"] == int(row["states"])


@pytest.mark.parametrize("method", BOTH)
@pytest.mark.parametrize("case", NEEDS)
def test_branching_beats_the_pruned_program(method, case):
    code, depth = NEEDS[case]
    result = td.solve(from_code(code), method=method)
    assert result.lower_bound == result.depth == depth == brute_force(from_code(code))
    assert (result.stats["pruned_depth"] or math.inf) > depth


@pytest.mark.parametrize("case", NEEDS)
def test_neither_case_can_stand_in_for_the_other(case):
    code, depth = NEEDS[case]
    graph = from_code(code)
    sets = SetGraph(as_graph(graph)._csr)
    weights = {"with_r": [math.inf], "without_r": [math.inf]}
    for z, q_parts, r_parts in _branching.branches(sets, Sizes(len(graph), Fraction(1, 10))):
        delays = [
            (sets.neighbourhood(p), brute_force(graph.subgraph(p))) for p in q_parts + r_parts
        ]
        weights["with_r" if r_parts else "without_r"].append(td.fgp.moid(z, delays)[0])
    assert min(weights.pop(case)) == depth
    assert min(weights.popitem()[1]) > depth


def test_all_connected_graphs_up_to_seven_vertices():
    for graph in connected_atlas():
        depth = brute_force(graph)
        assert td.treedepth(graph, method="dp") == depth
        for epsilon in EPSILONS:
            assert td.treedepth(graph, method="fgp", epsilon=epsilon) == depth


def test_counts_match_the_oeis():
    counts = Counter((len(g), td.treedepth(g, method="fgp")) for g in connected_atlas())
    for n, row in enumerate(shared_rows("connected-graphs-by-treedepth.csv")[:7], start=1):
        assert [counts[n, k] for k in range(1, 11)] == [int(row[f"td{k}"]) for k in range(1, 11)]


@pytest.mark.parametrize("epsilon", EPSILONS)
def test_random_graphs_against_brute_force(epsilon):
    for graph in random_graphs(40, 8, 13, seed=epsilon):
        result = td.solve(graph, method="fgp", epsilon=epsilon)
        assert (
            result.lower_bound == checked_depth(graph, result.forest.parent) == brute_force(graph)
        )


def solved_on(kind, graph, epsilon, threads=1):
    """Run the algorithm on one kind of table, and check its tree."""
    csr, sizes, budget = as_graph(graph)._csr, Sizes(len(graph), epsilon), Budget(threads=threads)
    solution = _kernel.run_on(kind(csr, sizes, budget), csr, sizes, budget)
    interval = Interval(csr, Tree.by_degree(csr))
    interval.tree = interval.tree._replace(depth=len(graph) + 1)
    solution.report_to(interval, "test")
    assert interval.upper == solution.depth
    return solution


@pytest.mark.parametrize("kind", KINDS)
def test_published_cases_on_each_kind_of_table(kind):
    for row in shared_rows("fgp-cases.csv"):
        found = solved_on(kind, from_code(row["graph6"]), Fraction(row["epsilon"]))
        assert found.depth == int(row["treedepth"])
        assert found.pruned_depth == float(row["pruned_depth"] or "inf")


@pytest.mark.parametrize("epsilon", [*map(Fraction, EPSILONS)], ids=str)
def test_both_kinds_of_table_agree_with_the_reference(epsilon):
    for graph in mixed_graphs(32, 11, seed=str(epsilon)):
        sets, sizes = SetGraph(as_graph(graph)._csr), Sizes(len(graph), epsilon)
        plain = reference(sets, sizes, lambda *progress: None)
        for found in (solved_on(kind, graph, epsilon) for kind in KINDS):
            assert (found.depth, found.pruned_depth) == (plain.depth, plain.pruned_depth)
            assert found.branches <= plain.branches


@pytest.mark.parametrize("epsilon", [*map(Fraction, EPSILONS)], ids=str)
def test_the_cut_offs_change_no_value_of_the_full_table(epsilon, full):
    for graph in mixed_graphs(2000 if full else 80, 20 if full else 18, seed=str(epsilon)):
        lazy, ranked = (solved_on(kind, graph, epsilon) for kind in KINDS)
        assert lazy.pruned_depth == ranked.pruned_depth
        assert lazy.depth == ranked.depth == td.treedepth(graph, method="dp")


@pytest.mark.parametrize("epsilon", [*map(Fraction, EPSILONS)], ids=str)
def test_no_skipped_branch_is_better_than_those_tried(epsilon):
    for graph in mixed_graphs(24, 12, seed=str(epsilon)):
        csr, sizes, n = as_graph(graph)._csr, Sizes(len(graph), epsilon), len(graph)
        sets, tables, best = SetGraph(csr), LazyTables(csr, sizes, Budget()), n + 1
        limits = kernels.BranchSizes(sizes.small, sizes.max_q, sizes.max_y)
        for first in range(n + 1):
            best = tables.branch(limits, first, best).weight
        assert best == min(
            best_path(sets, z, q + r, lambda part, g=graph: brute_force(g.subgraph(part)))[0]
            for z, q, r in _branching.branches(sets, sizes)
        )


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("n", [8, 11, 14])
@pytest.mark.parametrize("density", [0.2, 0.35, 0.7])
@pytest.mark.parametrize("epsilon", [Fraction(1, 10), Fraction(33, 200)])
def test_native_tables_hold_td_star_of_every_state(kind, n, density, epsilon):
    graph = as_graph(nx.compose(nx.path_graph(n), nx.gnp_random_graph(n, density, seed=n)))._csr
    sets, sizes = SetGraph(graph), Sizes(n, epsilon)
    tables = kind(graph, sizes, Budget())
    for state, value in reversed(pruned_program(sets, state_space(sets, sizes)).items()):
        assert tables.pruned_depth(state) == value


def test_the_lazy_table_loses_nothing_when_paused():
    graph = nx.grid_2d_graph(5, 5)
    tables = LazyTables(as_graph(graph)._csr, Sizes(25, Fraction(1, 10)), Budget())
    pauses = next(i for i in range(10**6) if tables.settle(frozenset(range(25)), work=100_000))
    assert (pauses > 3, tables.pruned_depth(frozenset(range(25)))) == (True, 9)


def test_published_depths_up_to_forty_vertices():
    for row in shared_rows("pace/exact.csv"):
        if int(row["vertices"]) <= 40:
            graph = td.read_graph(shared(f"pace/exact/{row['instance']}.gr"))
            assert td.treedepth(graph, method="fgp") == int(row["treedepth"])


def test_sixty_four_vertices_are_taken_and_no_more():
    result = td.solve(nx.cycle_graph(64), method="fgp")
    assert (result.lower_bound, result.depth) == (7, 7)
    assert 0 < result.stats["states_evaluated"] < 10**6
    assert td.treedepth(nx.complete_graph(64), method="fgp") == 64
    with pytest.raises(td.GraphTooLarge, match=r"at most 64 vertices.*'auto'"):
        td.solve(nx.cycle_graph(65), method="fgp")


def test_naive_program_on_one_large_r():
    """This step never decides the answer, so it is tested alone."""
    for graph in random_graphs(12, 11, 11):
        graph.add_edges_from(nx.path_graph(11).edges)
        csr, sizes, large = as_graph(graph)._csr, Sizes(11, Fraction(3, 20)), frozenset(range(6))
        sets, expected = SetGraph(csr), brute_force(graph.subgraph(large))
        table = pruned_program(sets, state_space(sets, sizes))
        branch = _branching.Branch(frozenset(range(6, 10)), [], [frozenset([10]), large])
        assert len(large) > sizes.small + 1
        assert exact_depths(sets, sizes, table, branch)(large) == expected
        assert [kind(csr, sizes, Budget()).depth(large) for kind in KINDS] == [expected] * 2


def test_threads_change_nothing():
    for graph in random_graphs(6, 20, 23):
        one, three = (td.solve(graph, method="fgp", threads=threads) for threads in (1, 3))
        assert (one.forest, one.stats) == (three.forest, three.stats)
        assert one.depth == td.treedepth(graph, method="dp", threads=2)
        if nx.is_connected(graph):
            ranked = solved_on(RankedTables, graph, Fraction(1, 10), threads=3)
            assert min(ranked.pruned_depth, 99) == (one.stats["pruned_depth"] or 99)


def test_the_plain_build_gives_the_same_result(cli, gr):
    path = gr(nx.gnp_random_graph(20, 0.4, seed=1))
    arguments = "solve", path, "--method", "fgp", "--to", "pace"
    plain = cli(*arguments, env=os.environ | {"TREEDEPTH_KERNELS": "plain"})
    assert plain.returncode == 0
    assert plain.stdout == cli(*arguments).stdout


@pytest.mark.parametrize("method", ["dp", "fgp-reference"])
def test_a_graph_that_does_not_fit_is_refused(method):
    with pytest.raises(td.GraphTooLarge, match=r"needs .*iB of memory.*'auto'"):
        td.solve(nx.cycle_graph(44), method=method, memory_limit="2G")
    with pytest.raises(td.GraphTooLarge, match=r"about 2\^"):
        td.solve(nx.cycle_graph(5000), method=method)


def test_the_size_that_counts_is_that_of_a_component():
    assert td.treedepth(nx.disjoint_union_all([nx.cycle_graph(8)] * 20), method="fgp") == 4


@pytest.mark.parametrize("epsilon", [0, "1/6", -0.1, "x", "1/0", float("nan")])
def test_epsilon_out_of_range(epsilon):
    with pytest.raises(ValueError, match="epsilon"):
        td.solve([(1, 2)], method="fgp", epsilon=epsilon)


def test_a_float_epsilon_means_its_decimal():
    assert td.solve([(1, 2)], method="fgp", epsilon=0.1).stats["epsilon"] == "1/10"
