import json
import os
import pty
import re

import networkx as nx
import pytest
from oracle import ROOT, checked_depth

PETERSEN = ROOT / "examples" / "petersen.gr"


def test_text(cli):
    done = cli("solve", PETERSEN)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("tree-depth 6 (proved optimal)\n10 vertices, 15 edges")


def test_it_stands_in_for_a_pace_solver(cli):
    depth, *parents = map(
        int, cli("solve", "--to", "pace", stdin=PETERSEN.read_text()).stdout.split()
    )
    parent = {vertex: above - 1 if above else None for vertex, above in enumerate(parents)}
    assert checked_depth(nx.petersen_graph(), parent) == depth == 6


def test_json(cli):
    document = json.loads(cli("solve", "--to", "json", stdin="p tdp 3 2\n1 2\n2 3\n").stdout)
    assert document.pop("seconds") >= 0
    assert document == {
        **{"format_version": 1, "vertices": 3, "edges": 2, "depth": 2, "lower_bound": 2},
        **{"optimal": True, "stop_reason": "optimal", "method": "auto"},
        **{"labels": [1, 2, 3], "parents": [1, None, 1], "stats": {}},
    }


@pytest.mark.parametrize("name", ["result.json", "result.tree"])
def test_verify_takes_what_solve_wrote(cli, gr, name):
    assert cli("solve", PETERSEN, "-o", name).stdout == ""
    done = cli("verify", PETERSEN, name)
    assert (done.returncode, "depth 6" in done.stdout) == (0, True)
    done = cli("verify", gr(nx.path_graph(4)), name)
    assert (done.returncode, "another graph" in done.stderr) == (1, True)


@pytest.mark.parametrize(
    ("tree", "status", "message"),
    [
        ("2\n0\n1\n1\n", 1, "edge (2, 3)"),
        ("3\n2\n0\n2\n", 1, "stated depth is 3"),
        ("2\n2\n0\n7\n", 1, "parent 7 on line 4"),
        ("2\n2\nx\n2\n", 2, "line 3"),
        ("", 2, "no result"),
        ("{}", 2, "format_version"),
    ],
)
def test_verify_says_what_is_wrong(cli, gr, tree, status, message):
    done = cli("verify", gr(nx.path_graph(3)), "-", stdin=tree)
    assert (done.returncode, message in done.stderr) == (status, True)


def test_the_mean_depth_and_the_forms_of_an_order(cli, tmp_path):
    done = cli("solve", PETERSEN, "--objective", "mean-depth", "-v", "-o", "order.iperm")
    assert re.search(r"mean depth 4\.\d\d, width \d, fill \d+", done.stderr)
    assert sorted(map(int, (tmp_path / "order.iperm").read_text().split())) == list(range(10))
    cli("solve", PETERSEN, "-o", "bags.td")
    assert (tmp_path / "bags.td").read_text().startswith("s td ")


def test_at_most(cli, gr):
    assert cli("solve", PETERSEN, "--at-most", 6).returncode == 0
    assert cli("solve", PETERSEN, "--at-most", 5).returncode == 1
    grid = gr(nx.grid_2d_graph(12, 12))
    assert cli("solve", grid, "--at-most", 20, "--time-limit", 0).returncode == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.gr"], "missing.gr: No such file"),
        ([PETERSEN, "--epsilon", "1/2"], "between 0 and 1/6"),
        ([PETERSEN, "--time-limit", "nan"], "seconds"),
        ([PETERSEN, "--memory-limit", "much"], "such as 8G"),
        ([PETERSEN, "--threads", "0"], "at least 1"),
    ],
)
def test_bad_usage(cli, arguments, message):
    done = cli("solve", *arguments)
    assert (done.returncode, done.stdout, message in done.stderr) == (2, "", True)


def test_a_graph_too_large_for_the_method(cli, gr):
    done = cli("solve", gr(nx.cycle_graph(45)), "--method", "dp")
    assert (done.returncode, "32.0 TiB" in done.stderr) == (2, True)


def test_a_terminal_shows_progress(start, gr):
    screen, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    path = gr(nx.grid_2d_graph(4, 5))
    process = start("solve", path, "--method", "fgp-reference", stderr=terminal, env=environment)
    os.close(terminal)
    shown = b""
    while b"<= tree-depth <=" not in shown:
        shown += os.read(screen, 1000)
    process.terminate()
    assert "tree-depth between" in process.communicate()[0]
    os.close(screen)
