"""`verify --certificate` writes only what the checker takes."""

import json
from dataclasses import replace
from itertools import permutations

import networkx as nx
import pytest

import treedepth as td
from treedepth._api.bearing import connected_claim
from treedepth._model.witness import Claim
from treedepth._native import kernels
from treedepth._work.budget import Budget

# The cycle and the path are larger than the clique, and their first trees deeper.
PARTS = nx.cycle_graph(30), nx.complete_graph(7), nx.path_graph(20), nx.empty_graph(3)


def checked(stem):
    texts = (stem.with_suffix(suffix).read_text() for suffix in (".gr", ".cert"))
    return kernels.Checker(1, 1e12, 1e6).check(*texts)


def with_a_path_for_a_tree(graph, bound):
    tree = td.Forest(dict(zip(graph.labels, [None, *graph.labels], strict=False)))
    result = td.solve(graph, time_limit=0)
    return replace(result, forest=tree, lower_bound=bound, witness=None, stop_reason="finished")


def test_the_component_that_bears_the_bound_is_found_wherever_it_stands():
    for parts in permutations(PARTS):
        graph = td.Graph(nx.disjoint_union_all(parts))
        forest = with_a_path_for_a_tree(graph, 7).forest
        minor = connected_claim(graph, forest, Claim(7), Budget()).witness.minor
        assert (len(minor), minor.num_edges) == (7, 21)


@pytest.mark.parametrize("deep", [nx.complete_graph(8), nx.complete_bipartite_graph(7, 40)])
def test_the_checker_takes_the_certificate(deep, cli, gr, tmp_path):
    path = gr(nx.disjoint_union_all([nx.grid_2d_graph(3, 7), deep, *PARTS]))
    cli("solve", path, "-o", "r.json")
    assert cli("verify", path, "r.json", "--certificate", "c").returncode == 0
    assert checked(tmp_path / "c") == (8, 8)


def test_many_components_take_one_witness(monkeypatch):
    from treedepth._api import bearing

    made, make = [], bearing.checked_witness
    monkeypatch.setattr(bearing, "checked_witness", lambda *a: made.append(a) or make(*a))
    graph = td.Graph(nx.disjoint_union_all([nx.path_graph(3)] * 3000))
    assert td.verify_lower_bound(graph, td.solve(graph), independent=True) == 2
    assert len(made) == 1


def test_a_false_bound_gets_no_certificate(cli, gr, tmp_path):
    path = gr(nx.disjoint_union(nx.path_graph(9), nx.complete_graph(3)))
    (tmp_path / "r.json").write_text(with_a_path_for_a_tree(td.read_graph(path), 10).to_json())
    done = cli("verify", path, "r.json", "--certificate", "c")
    assert (done.returncode, "does not hold" in done.stderr) == (1, True)
    assert not (tmp_path / "c.cert").exists()


@pytest.mark.parametrize("limit", [["--time-limit", 1], ["--memory-limit", "10M"]])
def test_the_limits_end_the_choice(limit, cli, gr, tmp_path):
    path = gr(nx.disjoint_union_all(nx.random_regular_graph(3, 200, seed=s) for s in (0, 1)))
    (tmp_path / "r.json").write_text(with_a_path_for_a_tree(td.read_graph(path), 32).to_json())
    done = cli("verify", path, "r.json", "--certificate", "c", *limit)
    assert (done.returncode, "limit reached" in done.stdout) == (3, True)
    assert not (tmp_path / "c.cert").exists()


@pytest.mark.slow
def test_a_graph_too_large_for_the_checker_is_shrunk_or_said_to_be(cli, gr, tmp_path):
    path = gr(nx.star_graph(1500))
    cli("solve", path, "-o", "star.json")
    assert "witness" not in json.loads((tmp_path / "star.json").read_text())
    assert cli("verify", path, "star.json", "--certificate", "c").returncode == 0
    assert checked(tmp_path / "c") == (2, 2)
    cli("solve", path := gr(nx.path_graph(2100)), "-o", "path.json")
    done = cli("verify", path, "path.json", "--certificate", "d", "--time-limit", 3)
    assert (done.returncode, "no certificate is written" in done.stdout) == (3, True)
