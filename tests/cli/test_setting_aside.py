"""No command destroys a result, whoever wrote it, in whatever form, and whenever."""

import errno
import gzip
import json
import os
import threading

import networkx as nx
import pytest
from oracle import wait_for

import treedepth as td
from treedepth._cli.keeping import Keeper
from treedepth._cli.saving import OutputFile
from treedepth._io.writers import render

GRAPH = td.Graph.from_edges(nx.relabel_nodes(nx.cycle_graph(40), lambda v: v + 1).edges)
BEST, POOR = td.solve(GRAPH), td.solve(GRAPH, time_limit=0)
EARLIER = {
    **{to: render(BEST, to) for to in ["json", "pace", "csv", "iperm", "order", "td", "dot"]},
    "newer": json.dumps({"format_version": 7, "tree": []}),
    "another graph": td.solve(nx.petersen_graph()).to_json(),
    "damaged": BEST.to_json()[:-30],
    "commented": "c by another solver\n" + render(BEST, "pace").replace("\n", "\r\nC\r\n"),
    "packed": gzip.compress(BEST.to_json().encode()),
    "rows": "graph,vertices,edges,depth,lower_bound,optimal,stop_reason,error\nBw,3,3,3,3,true,,\n",
    "counts": "2 1\n3 15\n",
    "filtered codes": "CF\nC~\n",
    "filtered names": "graphs/a.gr\ngraphs/b.gr\n",
    "order of names": render(td.solve([("Ann", "Bo"), ("Bo", "Cy")]), "order"),
    "unknown": "some notes\n",
}
COMMANDS = {
    "solve": "solve graph.gr --time-limit 0 --to json",
    "solve to text": "solve graph.gr --time-limit 0 --to text",
    "order": "order graph.gr --last 1,2,3",
    "batch": "batch graph.gr",
}


def as_bytes(content):
    return content if isinstance(content, bytes) else content.encode()


def contents(folder, pattern="out*"):
    return {path.name: path.read_bytes() for path in folder.glob(pattern)}


@pytest.mark.parametrize("kind", EARLIER)
def test_every_kind_of_result_is_set_aside(kind, tmp_path):
    (tmp_path / "out.x").write_bytes(earlier := as_bytes(EARLIER[kind]))
    output = OutputFile(str(tmp_path / "out.x"), [])
    for text in "1\n0\n", "2\n0\n1\n":
        output.write(text)
    assert output.finish() == [f"the earlier result is now in {tmp_path / 'out.earlier.x'}"]
    assert contents(tmp_path) == {"out.x": b"2\n0\n1\n", "out.earlier.x": earlier}


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("kind", ["json", "pace", "newer"])
def test_through_every_command(command, kind, cli, gr, tmp_path):
    gr(nx.cycle_graph(40))
    (tmp_path / "out.x").write_bytes(earlier := as_bytes(EARLIER[kind]))
    done = cli(*COMMANDS[command].split(), "-o", "out.x")
    (place,) = (name for name, content in contents(tmp_path).items() if content == earlier)
    assert (done.returncode, place in done.stderr) == (0, True)


def test_a_picture_and_a_certificate_take_the_same_way(cli, gr, tmp_path):
    path = gr(nx.cycle_graph(40))
    for name in "r.json", "out.svg", "out.cert":
        (tmp_path / name).write_text(EARLIER["json"])
    cli("draw", path, "-o", "out.svg")
    cli("verify", path, "r.json", "--certificate", "out")
    assert list(contents(tmp_path).values()).count(EARLIER["json"].encode()) == 2
    assert (tmp_path / "out.cert").read_text().startswith("treedepth-certificate")


def test_an_empty_file_is_simply_replaced(tmp_path):
    (tmp_path / "out.x").touch()
    OutputFile(str(tmp_path / "out.x"), []).write("new")
    assert contents(tmp_path) == {"out.x": b"new"}


@pytest.mark.parametrize(
    "options",
    [
        "-o out.txt",
        "--time-limit 0 -o out.txt",
        "--at-most 9 -o out.txt",
        "--at-most 2 -o out.txt",
        "--at-most 5 --time-limit 0 -o out.txt",
        "-o out.svg",
        "-o out.png",
        "-o out.pdf",
    ],
)
def test_a_report_or_a_picture_is_simply_replaced(options, cli, gr, tmp_path):
    cli("solve", gr(nx.petersen_graph()), *options.split())
    (name,) = contents(tmp_path)
    OutputFile(str(tmp_path / name), []).write("new")
    assert contents(tmp_path) == {name: b"new"}


def test_a_filter_keeps_what_an_earlier_one_passed_on(cli, tmp_path):
    (tmp_path / "graphs.g6").write_text("CF\nC~\n")
    for depth in 4, 2:
        cli("batch", "graphs.g6", "--at-most", depth, "-o", "out.g6")
    assert contents(tmp_path) == {"out.g6": b"CF\n", "out.earlier.g6": b"CF\nC~\n"}


@pytest.mark.parametrize("command", ["order", "batch"])
def test_repeating_a_command_leaves_no_copy(command, cli, gr, tmp_path):
    gr(nx.cycle_graph(40))
    for _ in range(2):
        assert "earlier" not in cli(*COMMANDS[command].split(), "-o", "out.x").stderr
    assert list(contents(tmp_path)) == ["out.x"]


def test_a_batch_does_not_read_what_it_has_set_aside(cli, gr, tmp_path):
    for size in 3, 4, 5:
        gr(nx.path_graph(size))
        assert cli("batch", ".", "-o", "out.csv").returncode == 0
    assert sorted(contents(tmp_path)) == ["out.csv", "out.earlier-2.csv", "out.earlier.csv"]


def test_a_batch_does_not_go_on_in_a_file_that_now_holds_a_tree(cli, start, gr, tmp_path):
    inputs = gr(nx.path_graph(3), "a.gr"), gr(nx.random_regular_graph(3, 200, seed=0))
    process, marker = start("batch", *inputs, "-o", "out.csv"), tmp_path / "out.csv.resume"
    wait_for(lambda: marker.exists() and json.loads(marker.read_text())["pieces"])
    process.kill()
    process.wait()
    (tmp_path / "out.csv").write_text(EARLIER["json"])
    cli("batch", *inputs, "-o", "out.csv", "--time-limit", 0)
    assert (tmp_path / "out.earlier.csv").read_text() == EARLIER["json"]
    assert len((tmp_path / "out.csv").read_text().splitlines()) == 3


def test_without_links_it_is_copied_and_no_other_file_is_replaced(tmp_path, monkeypatch):
    def refuse(*paths):
        raise OSError(errno.EPERM, os.strerror(errno.EPERM))

    monkeypatch.setattr(os, "link", refuse)
    (tmp_path / "out.earlier.x").write_text("mine")
    for text in EARLIER["pace"], "new":
        OutputFile(str(tmp_path / "out.x"), []).write(text)
    assert contents(tmp_path, "*") == {
        "out.x": b"new",
        "out.earlier.x": b"mine",
        "out.earlier-2.x": EARLIER["pace"].encode(),
    }


def keeper_of(path, **options):
    return Keeper(OutputFile(str(path), []), "json", GRAPH, "depth", **options)


def test_a_better_result_that_another_job_saves_meanwhile_stays(tmp_path):
    ours, theirs = keeper_of(tmp_path / "out.json"), keeper_of(tmp_path / "out.json")
    assert ours.save(POOR, td.Result.to_json) and theirs.save(BEST, td.Result.to_json)
    assert ours.save(POOR, td.Result.to_json) is None
    assert td.verify(GRAPH, tmp_path / "out.json") == BEST.depth < POOR.depth


def test_one_that_comes_while_ours_is_being_written_is_set_aside(tmp_path):
    def slowly(result):
        yield result.to_json()
        keeper_of(tmp_path / "out.json").save(BEST, td.Result.to_json)

    keeper_of(tmp_path / "out.json").save(POOR, slowly)
    assert td.verify(GRAPH, tmp_path / "out.earlier.json") == BEST.depth


def test_a_run_leaves_no_copies_of_its_own_drafts(tmp_path):
    keeper = keeper_of(tmp_path / "out.json")
    for result in POOR, BEST:
        keeper.save(result, td.Result.to_json)
    assert contents(tmp_path) == {"out.json": BEST.to_json().encode()}


def test_one_that_is_too_large_to_open_is_set_aside(tmp_path):
    (tmp_path / "out.json").write_text(padded := BEST.to_json() + " " * (4 << 20))
    keeper_of(tmp_path / "out.json", memory_limit=1).save(POOR, td.Result.to_json)
    assert (tmp_path / "out.earlier.json").read_text() == padded


def test_jobs_that_write_at_once_lose_nothing(tmp_path):
    def write(job):
        for turn in range(25):
            OutputFile(str(tmp_path / "out.tree"), []).write(f"{job}\n{turn}\n")

    threads = [threading.Thread(target=write, args=[job]) for job in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(set(contents(tmp_path).values())) == 100
