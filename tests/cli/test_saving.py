import json
import os
import resource
import signal

import networkx as nx
import pytest
from oracle import ROOT, wait_for

import treedepth as td
from treedepth._cli.encoding import Encoder
from treedepth._io.saved.opening import read_saved

VERSION_1 = ROOT / "tests" / "fixtures" / "result-v1.json"
ITS_GRAPH = td.Graph(nx.path_graph([1, "two", (3, "c"), 4.5, "é"]).edges)
HARD = nx.grid_2d_graph(30, 30)


def test_a_version_1_result_opens_whole():
    """This file must never change: every release has to open it."""
    saved = read_saved(VERSION_1, ITS_GRAPH)
    assert saved.forest.parent == {1: "two", "two": None, (3, "c"): 4.5, 4.5: "two", "é": 4.5}
    assert saved.claim.lower_bound == 3
    assert td.verify(reversed(list(ITS_GRAPH.edges())), VERSION_1) == 3


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 2}, "newer"),
        ({"edges": 5}, "another graph"),
        ({"labels": [1, 2, 3, 4, 5]}, "another graph"),
        ({"labels": [1, 1, [3, "c"], 4.5, "é"]}, "twice"),
        ({"parents": [1, None, 3, 1, 9]}, "not a position"),
        ({"parents": [1, None, 3, 1]}, "4 parents"),
        ({"depth": 2}, "stated depth"),
        ({"lower_bound": 4}, "contradict"),
        ({"parents": None}, "'parents' is missing"),
    ],
)
def test_a_damaged_result_is_refused_by_name(change, message, tmp_path):
    (tmp_path / "r.json").write_text(json.dumps(json.loads(VERSION_1.read_text()) | change))
    with pytest.raises(ValueError, match=rf"r\.json.*{message}"):
        td.solve(ITS_GRAPH, initial=tmp_path / "r.json")


def test_a_saved_lower_bound_is_not_taken_as_proved(cli, gr, tmp_path):
    path = gr(nx.grid_2d_graph(6, 6))
    forged = json.loads(cli("solve", path, "--time-limit", 0, "--to", "json").stdout)
    assert forged["depth"] > 11
    (tmp_path / "r.json").write_text(
        json.dumps(forged | {"lower_bound": forged["depth"], "optimal": True})
    )
    assert "tree-depth 11 (proved" in cli("solve", path, "--initial", "r.json").stdout
    assert "not checked" in cli("verify", path, "r.json").stdout


def test_kill_9_leaves_a_result_to_go_on_from(cli, start, gr, tmp_path):
    path, saved = gr(HARD), tmp_path / "r.json"
    process = start("solve", path, "-o", saved)
    wait_for(lambda: saved.exists() and json.loads(saved.read_text())["depth"] < 80)
    process.kill()
    process.wait()
    depth = td.verify(td.read_graph(path), saved)
    assert cli("solve", path, "--initial", saved, "-o", saved, "--time-limit", 0).returncode == 0
    assert td.verify(td.read_graph(path), saved) <= depth < 80


@pytest.mark.parametrize("output", ["missing/r.json", ".", "graph.gr"])
def test_the_output_is_checked_before_the_search(cli, gr, output):
    """With no time limit, the search itself would never end."""
    path = gr(HARD)
    before = path.read_text()
    done = cli("solve", path, "-o", output)
    assert (done.returncode, output in done.stderr, path.read_text()) == (2, True, before)


def test_a_full_disk_keeps_the_old_file_and_loses_nothing(cli, gr, tmp_path):
    def allow_100_bytes():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    (tmp_path / "r.json").write_text("old")
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    arguments = "solve", gr(HARD), "-o", "r.json", "--time-limit", 1
    done = cli(*arguments, preexec_fn=allow_100_bytes, env=environment)
    assert (done.returncode, "r.json: File too large" in done.stderr) == (2, True)
    assert json.loads(done.stdout)["vertices"] == 900
    assert (tmp_path / "r.json").read_text() == "old"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["graph.gr", "r.json"]


def test_a_link_is_followed_and_a_device_is_written_to(cli, gr, tmp_path):
    path = gr(nx.path_graph(3))
    (tmp_path / "link.tree").symlink_to("real.tree")
    cli("solve", path, "-o", "link.tree")
    assert (tmp_path / "real.tree").read_text() == "2\n2\n0\n2\n"
    assert cli("solve", path, "--to", "pace", "-o", "/dev/stdout").stdout == "2\n2\n0\n2\n"


def test_json_keeps_time_for_a_routing_only_on_a_large_graph():
    def kept_for_json(size):
        graph = td.Graph([], vertices=range(size))
        as_json = Encoder("json", None).seconds_to_finish(graph, time_limit=60)
        return as_json - Encoder("pace", None).seconds_to_finish(graph, time_limit=60)

    assert kept_for_json(500) < 0.01
    assert 2 < kept_for_json(250_000) <= kept_for_json(500_000) < 3
