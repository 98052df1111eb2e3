import json
import math
import sys

import networkx as nx
import pytest
import results_table
from comparison import Comparison, Record, losses
from run import main
from standings import US, depth_ratios


def peer(tmp_path, name, code):
    (tmp_path / f"{name}.py").write_text(code)
    return ["--exact", f"{name}={sys.executable} {tmp_path / name}.py"]


def test_the_runner_checks_trees_stops_slow_peers_and_writes_the_docs(tmp_path, gr, capsys):
    (tmp_path / "named").mkdir()
    gr(nx.path_graph(3), "named/path.gr")
    (page := tmp_path / "page.md").write_text("Before\n<!-- proof -->\nold\n<!-- end -->\nAfter")
    common = [tmp_path, "--seconds", 2, "--seeds", 1, "--out", tmp_path]
    common = list(map(str, common))
    slow = peer(tmp_path, "slow", "import time; time.sleep(99)")
    assert main([*common, *slow, "--change", "no:top-down", "--docs", str(page)]) == 0
    text = page.read_text()
    assert text.startswith("Before") and text.endswith("After") and "old" not in text
    assert "| symmetric | 1 | 1 proved |" in text and "0 proved" in text

    wrong = peer(tmp_path, "wrong", r"print(2, 0, 1, 1, sep='\n')")
    deep = peer(tmp_path, "deep", r"print(3, 0, 1, 2, sep='\n')")
    assert main([*common, *wrong, *deep]) == 1
    printed = capsys.readouterr().out
    assert "wrong on path: invalid" in printed
    assert "deep on path: claims 3, but 2 is possible" in printed


@pytest.mark.parametrize(("theirs", "is_noise"), [((98, 103), True), ((80, 81), False)])
def test_the_worst_case_comes_first_and_noise_is_named(theirs, is_noise):
    depths = {"even": ((50, 50), (51, 51)), "worst": ((100, 104), theirs)}
    records = [
        Record("depth", graph, graph, solver, seed, 1, 1, depth, 2, 0, "")
        for graph, both in depths.items()
        for solver, each in zip(["new", "old"], both, strict=True)
        for seed, depth in enumerate(each)
    ]
    first = Comparison(records, ["new", "old"]).tables(2).splitlines()[2]
    assert first.startswith("| worst |") and ("within noise" in first) == is_noise


def runs(solver, **depths):
    return [
        Record("depth", "mesh", graph, solver, seed, 1, 1, depth, 2, 0, "")
        for graph, each in depths.items()
        for seed, depth in enumerate(each)
    ]


@pytest.mark.parametrize(
    ("ours", "said"),
    [
        ({"a": (100, 102), "b": (50, 51)}, []),
        ({"a": (90, 91), "b": (45, 45)}, []),
        ({"a": (104, 105), "b": (52, 53)}, ["mesh against peer"]),
        ({"a": (70, 71), "b": (60, 60)}, ["b against peer"]),
        ({"a": (70, 71), "b": (0, 0)}, ["for b", "for b", "mesh against peer", "b against peer"]),
        ({"a": (70, 71), "b": (40, 0)}, ["for b", "mesh against peer", "b against peer"]),
    ],
)
def test_what_counts_as_a_loss(ours, said):
    found = losses([*runs("us", **ours), *runs("peer", a=[100], b=[50])], ["us", "peer"])
    assert len(found) == len(said)
    assert all(part in line for part, line in zip(said, found, strict=True))


def test_a_graph_without_our_tree_is_the_worst_case():
    records = [*runs("us", a=[200], b=[0]), *runs("peer", a=[100], b=[50])]
    assert "| b | - | peer: 50 | inf |" in Comparison(records, ["us", "peer"]).tables(1)
    rows = [{"graph": r.graph, "solver": r.solver, "depth": r.depth} for r in records]
    rows = [row | {"solver": US} if row["solver"] == "us" else row for row in rows]
    assert depth_ratios(rows) == [2, math.inf]


def test_the_runner_fails_on_a_loss(tmp_path, gr, capsys, monkeypatch):
    (tmp_path / "field/minors").mkdir(parents=True)
    gr(nx.path_graph(3), "field/minors/path.gr")
    monkeypatch.setattr("run.Solver.__init__.__defaults__", ("false", "ours"))
    good = r"good=printf '2\n2\n0\n2\n'"
    assert main([str(tmp_path), "--seeds", "1", "--out", str(tmp_path), "--heuristic", good]) == 1
    assert "loss: no tree for path" in capsys.readouterr().out


def test_the_table_of_results(tmp_path, capsys):
    arguments = [str(tmp_path), "--out", str(tmp_path), "--only", "torus-3x3", "grid-3x3"]
    assert not results_table.main(arguments)
    assert "| grid-3x3 | networkx | 9 | 12 | 5 | 9 | confirmed |" in capsys.readouterr().out
    saved = tmp_path / "named/grid-3x3.json"
    path = {"parents": [None, *range(8)], "depth": 9, "lower_bound": 9}
    saved.write_text(json.dumps(json.loads(saved.read_text()) | path))
    assert results_table.main([*arguments, "--again"])
