"""No graph crashes a heuristic, and if a bug ever does, the result is not lost."""

import random
from fnmatch import fnmatch

import networkx as nx
import numpy as np
import pytest
import soak
from oracle import checked_depth, shared

import treedepth as td
from treedepth._cli import main
from treedepth._native import kernels
from treedepth._search.orders.goal import GoodFactor
from treedepth._search.orders.objective import Objective, Priced
from treedepth._search.orders.top import Top
from treedepth._search.upper.annealing import Annealing
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.local_search import LocalSearch
from treedepth._search.upper.multilevel_dissection import MultilevelDissection
from treedepth._search.upper.subtrees import Subtrees
from treedepth._work.budget import Budget
from treedepth._work.interval import Contradiction, Tree
from treedepth._work.ticks import sweep_work
from treedepth._work.worker import Worker

GRID = nx.grid_2d_graph(24, 24)
KERNELS = [
    "merge_twins",
    "greedy_order",
    "skeleton",
    "multilevel_order",
    "dissection_order",
    "annealed_order",
    "polished_separators",
    "minimum_fill_order",
]


@pytest.mark.parametrize("name", [n for n in soak.all_names() if fnmatch(n, "*:[17]?0:0")])
@pytest.mark.slow
def test_a_part_of_the_soak(name):
    graph, rng = soak.graph_called(name, 0), random.Random(name)
    judge = soak.Judge(graph)
    for call in rng.sample(soak.all_calls(), 16):
        soak.run(call, graph, judge, rng)
    assert judge.lower > 1


def test_the_soak_notices_wrong_answers():
    graph = td.Graph(nx.path_graph(4))
    judge = soak.Judge(graph, known=3)
    assert judge.depth_of(np.array([1, -1, 1, 2])) == 3
    for parents, fault in ([1, 0, 1, 2], "cycle"), ([1, -1, 1, 1], "not covered"):
        with pytest.raises(AssertionError, match=fault):
            judge.depth_of(np.array(parents))
    with pytest.raises(AssertionError, match="a false proof"):
        soak.Judge(graph, known=2).check_result(td.solve(graph))


@pytest.mark.parametrize("name", ["swath", "qiu"])
def test_two_integer_programs(name):
    graph = td.read_graph(shared(f"faults/{name}.gr.xz"))
    result = td.solve(graph, method="heuristic", threads=1, seed=1)
    assert td.verify(graph, result) == result.depth


@pytest.mark.slow
def test_cuts_that_run_empty():
    """Annealing empties whole subtrees here now and then. Their sums then drift below zero."""
    graph = nx.gnp_random_graph(400, 0.02, seed=0)
    graph.add_edges_from(
        (a, b) for a in graph for b in range(a) if a // 20 == b // 20 or a % 20 == b % 20
    )
    csr, dissection = (
        td.Graph(graph)._csr,
        MultilevelDissection(cell_size=30, separator_passes_per_sweep=0),
    )
    for seed in range(130):
        dissection.tree(csr, Worker(Budget(), random.Random(seed))).verify()


def test_a_subtree_has_no_fixed_vertex_in_it():
    path = td.Graph(nx.path_graph(9))._csr
    tree = Candidate.from_order(path, np.array([0, 1, 2, 3, 8, 7, 6, 5, 4], np.int32))
    subtrees = Subtrees.up_to(9, tree, np.arange(9) != 2)
    parts = np.split(subtrees.members, subtrees.starts[1:-1])
    assert sorted(part.tolist() for part in parts) == [[0, 1], [8, 7, 6, 5]]


def test_trees_that_differ_outside_the_subtrees_are_not_mixed():
    path = td.Graph(nx.path_graph(5))._csr
    orders = [0, 1, 2, 3, 4], [1, 0, 4, 3, 2]
    old, new = (Priced.of(Candidate.from_order(path, np.array(o, np.int32))) for o in orders)
    with pytest.raises(ValueError, match="differ outside"):
        Objective(1, 1, 1).best_of(old, new, Subtrees.up_to(2, old, np.ones(5, bool)))


@pytest.mark.parametrize("seed", range(4))
def test_dense_rows_that_lie_low_in_a_given_tree(seed):
    graph, rng = nx.convert_node_labels_to_integers(GRID), random.Random(seed)
    for row in "abc":
        graph.add_edges_from((row, v) for v in rng.sample(range(len(GRID)), 300))
    csr = td.Graph(graph)._csr
    order = np.array(rng.sample(range(csr.size), csr.size), np.int32)
    goal = GoodFactor(Objective(2, 1, 1), Top.of(csr, last=order[:0]))
    search = LocalSearch(Priced.of(Candidate.from_order(csr, order)), goal=goal)
    before = search.best.flops.sum()
    search.advance(Worker(Budget(), rng), 150 * sweep_work(csr), target=lambda: 0)
    search.best.verify()
    assert search.best.flops.sum() < before
    assert np.allclose(search.best.flops, Priced.of(Candidate(csr, search.best.tree)).flops)


def fail(*arguments, **options):
    raise IndexError("vector::at")


@pytest.mark.parametrize("kernel", KERNELS)
def test_a_failing_kernel_costs_no_result(kernel, monkeypatch, recwarn):
    monkeypatch.setattr(kernels, kernel, fail)
    for options in {"method": "heuristic"}, {"objective": "fill"}, {"time_limit": 0.3}:
        result = td.solve(GRID, **options)
        assert checked_depth(GRID, result.forest.parent) == result.depth >= result.lower_bound
    assert td.treedepth(nx.grid_2d_graph(6, 6)) == 11
    for time_limit in None, 0.05:
        assert sorted(td.order(GRID, time_limit=time_limit)) == list(range(len(GRID)))
    said = [str(each.message) for each in recwarn if each.category is RuntimeWarning]
    assert said and all("bug in treedepth" in text and "vector::at" in text for text in said)


def test_what_was_found_before_the_bug_is_kept(monkeypatch):
    monkeypatch.setattr(Annealing, "run", fail)
    with pytest.warns(RuntimeWarning, match=r"heuristic '.*' raised IndexError.*test_bugs.py"):
        assert td.solve(GRID, method="heuristic").depth < 80
    with pytest.warns(RuntimeWarning, match="bug in treedepth"):
        assert next(td.solve_many([GRID], method="heuristic")).depth < 80


def test_a_bug_while_a_witness_shrinks_leaves_the_result(monkeypatch):
    result = td.solve(nx.grid_2d_graph(5, 6))
    monkeypatch.setattr(kernels, "annealed_order", fail)
    with pytest.warns(RuntimeWarning, match="bug in treedepth"):
        assert td.shrink_witness(result).lower_bound == result.depth


def test_a_false_tree_does_not_replace_the_best(monkeypatch):
    def star(self, start, worker, work, target):
        parents = np.append(-1, np.zeros(start.graph.size - 1)).astype(np.int32)
        parents[1:40] = np.arange(39)
        return Candidate(start.graph, Tree.of(parents))

    monkeypatch.setattr(Annealing, "__call__", star)
    with pytest.warns(RuntimeWarning, match="bug in treedepth"):
        result = td.solve(GRID, method="heuristic", threads=1)
    assert checked_depth(GRID, result.forest.parent) == result.depth


def test_in_the_tests_that_warning_is_an_error(monkeypatch):
    monkeypatch.setattr(kernels, "multilevel_order", fail)
    with pytest.raises(RuntimeWarning):
        td.solve(GRID, method="heuristic")


@pytest.mark.filterwarnings("default:bug in treedepth")
@pytest.mark.parametrize("command", ["solve", "batch", "order"])
def test_the_command_names_the_bug(command, monkeypatch, gr, tmp_path, capsys):
    monkeypatch.setattr(kernels, "skeleton", fail)
    flags = [] if command == "order" else ["--method", "heuristic"]
    assert main([command, str(gr(GRID)), *flags, "-o", str(tmp_path / "out")]) == 0
    assert "treedepth: warning: bug in treedepth" in capsys.readouterr().err
    assert (tmp_path / "out").read_text()


def test_a_bug_in_a_proof_is_raised(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(kernels, "bottom_up_search", fail)
        with pytest.raises(IndexError):
            td.solve(nx.grid_2d_graph(7, 7), method="minors")
    monkeypatch.setattr(
        "treedepth._run.search_methods.prove_cheap_bounds",
        lambda interval, budget: interval.prove(interval.upper - 1, "a false bound"),
    )
    monkeypatch.setattr("treedepth._run.search_methods.offer_first_tree", lambda *_: None)
    with pytest.raises(Contradiction):
        td.solve(GRID, method="heuristic")
