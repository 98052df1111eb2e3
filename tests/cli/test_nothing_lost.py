"""Whatever happens around a run, its result is kept and its exit status is true."""

import json
import os
import signal
import subprocess
import sys

import networkx as nx
import pytest
from oracle import PATIENCE, ROOT, wait_for

import treedepth as td
from treedepth._cli.keeping import Keeper
from treedepth._cli.saving import OutputFile
from treedepth._io.saved.opening import read_saved

PETERSEN = ROOT / "examples" / "petersen.gr"
GRID, HARD = nx.grid_2d_graph(6, 6), nx.circulant_graph(200, [1, 7])


@pytest.mark.parametrize("name", ["r.json", "r.tree"])
def test_a_worse_result_leaves_the_file_as_it_is(cli, gr, tmp_path, name):
    cli("solve", gr(GRID), "-o", name)
    before = (tmp_path / name).read_text()
    done = cli("solve", gr(GRID), "-o", name, "--time-limit", 0)
    assert (done.returncode, "holds a better result" in done.stderr) == (0, True)
    assert (tmp_path / name).read_text() == before
    cli("solve", PETERSEN, "-o", name)
    assert td.verify(PETERSEN, tmp_path / name) == 6


@pytest.mark.parametrize(
    ("saved", "method", "expected"),
    [({"lower_bound": 11}, "heuristic", (11, 11)), ({}, "auto", (11, None))],
)
def test_the_better_tree_and_the_better_claim_are_both_kept(
    cli, gr, tmp_path, saved, method, expected
):
    poor = json.loads(cli("solve", gr(GRID), "--time-limit", 0, "--to", "json").stdout)
    (tmp_path / "r.json").write_text(json.dumps(poor | saved))
    cli("solve", gr(GRID), "--method", method, "-o", "r.json")
    now = json.loads((tmp_path / "r.json").read_text())
    assert (now["depth"], now.get("earlier_claim", {}).get("lower_bound")) == expected
    assert now["optimal"] == (method == "auto")


def test_a_saved_tree_stays_when_only_the_bound_is_better(cli, gr, tmp_path):
    best = json.loads(cli("solve", gr(GRID), "--method", "bottom-up", "--to", "json").stdout)
    (tmp_path / "r.json").write_text(json.dumps(best | {"lower_bound": 2, "optimal": False}))
    cli("solve", gr(GRID), "--method", "bottom-up", "--at-most", 8, "-o", "r.json")
    now = json.loads((tmp_path / "r.json").read_text())
    assert (now["lower_bound"], now["parents"]) == (9, best["parents"])


def test_a_bound_without_a_witness_is_carried_as_a_claim():
    proved = td.solve(GRID, method="bottom-up")
    short = td.solve(GRID, initial=proved, time_limit=0)
    assert (short.optimal, json.loads(short.to_json())["earlier_claim"]) == (
        False,
        {"lower_bound": 11},
    )
    fewer = nx.restricted_view(GRID, [], list(GRID.edges)[::9])
    assert "earlier_claim" not in td.solve(fewer, initial=proved, time_limit=0).to_json()


def test_a_negative_bound_is_invalid(cli, tmp_path):
    document = json.loads(td.solve(PETERSEN).to_json()) | {"lower_bound": -3, "optimal": False}
    done = cli("verify", "--lower-bound", PETERSEN, "-", stdin=json.dumps(document))
    assert (done.returncode, "negative" in done.stderr) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["solve", PETERSEN, "--at-most", 5], 1),
        (["solve", PETERSEN, "-v", "-o", "v.json"], 0),
        (["verify", PETERSEN, "flat.tree"], 1),
        (["batch", PETERSEN], 141),
    ],
)
def test_a_closed_pipe_changes_no_status(start, tmp_path, arguments, status):
    (tmp_path / "flat.tree").write_text("1\n" + "0\n" * 10)
    reader, writer = os.pipe()
    os.close(reader)
    process = start(*arguments, stdout=writer, stderr=writer)
    os.close(writer)
    assert (process.wait(), (tmp_path / "v.json").exists()) == (status, "-o" in arguments)


@pytest.mark.parametrize(
    ("closed", "arguments", "status", "message"),
    [
        (0, ["solve"], 2, "standard input: it is closed"),
        (0, ["batch"], 1, ""),
        (1, ["solve", PETERSEN], 2, "standard output is closed"),
        (1, ["solve", PETERSEN, "-o", "r.json"], 0, "written to"),
        (2, ["solve", PETERSEN, "-v"], 0, ""),
    ],
)
def test_a_closed_stream(cli, closed, arguments, status, message):
    done = cli(*arguments, preexec_fn=lambda: os.close(closed))
    assert (done.returncode, message in done.stderr, "treedepth:" in done.stdout) == (status, 1, 0)


@pytest.mark.parametrize("command", ["solve", "batch"])
def test_no_thread_can_be_started(gr, tmp_path, command):
    script = """
import sys, threading, treedepth._cli
def refuse(thread):
    raise RuntimeError("can't start new thread")
threading.Thread.start = refuse
sys.exit(treedepth._cli.main(sys.argv[1:]))
"""
    arguments = [command, gr(GRID), "-o", tmp_path / "out.txt", "--threads", "2"]
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], capture_output=True, text=True, timeout=PATIENCE
    )
    assert (done.returncode, "Traceback" in done.stderr) == (0, False)
    assert "11" in (tmp_path / "out.txt").read_text()


@pytest.mark.slow
def test_a_hopeless_run_says_so_once_and_a_hang_up_keeps_its_result(start, gr):
    heed_hang_up = lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL)  # noqa: E731
    process = start("solve", gr(HARD), "--to", "json", preexec_fn=heed_hang_up)
    assert "Ctrl-C keeps the best result, and --time-limit" in process.stderr.readline()
    process.send_signal(signal.SIGHUP)
    output, errors = process.communicate()
    assert (process.returncode, json.loads(output)["stop_reason"], errors) == (0, "interrupted", "")


def test_rows_before_a_slow_graph_are_checkpointed(start, gr, tmp_path):
    start("batch", PETERSEN, gr(HARD), "-o", "rows.csv")
    marker = tmp_path / "rows.csv.resume"
    assert wait_for(lambda: marker.exists() and json.loads(marker.read_text())["pieces"]) == 1


def test_a_memory_limit_without_a_unit_gets_a_warning(cli):
    assert (
        "means 8 bytes; for gigabytes, write 8G"
        in cli("solve", PETERSEN, "--memory-limit", 8).stderr
    )


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
@pytest.mark.parametrize(
    "text", ["p tdp 90000000 1\n1 2\n", "1 2\n" * 4_000_000], ids=["header", "text"]
)
def test_the_memory_limit_covers_reading(cli, text):
    done = cli("solve", "--memory-limit", "60M", stdin=text)
    assert (done.returncode, "memory limit" in done.stderr) == (2, True)


def test_a_picture_is_drawn_for_its_extension(cli, tmp_path):
    assert cli("solve", PETERSEN, "-o", "tree.png").returncode == 0
    assert (tmp_path / "tree.png").read_bytes().startswith(b"\x89PNG")


def test_the_output_says_how_the_input_was_read(cli):
    done = cli("solve", "-v", stdin="w,From,To\n1,a,b\n2,b,a\n3,b,b\n")
    line = "read as csv, ends in columns From and To, with a header; 1 loop and 1 repeat dropped"
    assert line in done.stdout and line in done.stderr


# The shallowest tree starts in the clique, and that of least mean depth at the hub of the leaves.
LOLLIPOP = nx.lollipop_graph(12, 2)
LOLLIPOP.add_edges_from((13, leaf) for leaf in range(14, 300))


def figures(graph, path):
    forest = read_saved(path, td.read_graph(graph)).forest
    return forest.depth, forest.mean_depth


@pytest.mark.parametrize("extension", ["json", "tree"])
@pytest.mark.parametrize("objectives", [("depth", "mean-depth"), ("mean-depth", "depth")])
def test_trees_that_are_better_in_different_ways_both_survive(
    cli, gr, tmp_path, objectives, extension
):
    graph, file = gr(LOLLIPOP), tmp_path / f"r.{extension}"
    cli("solve", graph, "--objective", objectives[0], "-o", file)
    before, old = file.read_text(), figures(graph, file)
    beside = tmp_path / f"r.{objectives[0]}.{extension}"
    beside.write_text("the user's own")
    done = cli("solve", graph, "--objective", objectives[1], "-o", file)
    new, kept = figures(graph, file), tmp_path / f"r.{objectives[0]}-2.{extension}"
    assert (old[0] - new[0]) * (old[1] - new[1]) < 0
    assert (kept.read_text(), beside.read_text()) == (before, "the user's own")
    assert f"is now in {kept}" in done.stderr


def test_a_result_survives_an_output_in_another_format(cli, gr, tmp_path):
    cli("solve", gr(GRID), "-o", "r.json")
    cli("solve", gr(GRID), "-o", "r.json", "--to", "csv", "--time-limit", 0)
    assert td.verify_lower_bound(gr(GRID), tmp_path / "r.depth.json") == 11


def test_a_shallower_tree_survives_a_saved_one_of_lower_mean(gr, tmp_path):
    graph = td.read_graph(gr(LOLLIPOP))
    (tmp_path / "r.json").write_text(td.solve(graph, objective="mean-depth").to_json())
    keeper = Keeper(OutputFile(str(tmp_path / "r.json"), []), "json", graph, "mean-depth")
    shallow = td.solve(graph)
    keeper.save(shallow, td.Result.to_json)
    keeper.keep_if_shallower(shallow)
    assert td.verify(graph, tmp_path / "r.depth.json") == shallow.depth
