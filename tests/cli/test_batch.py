import csv
import io
import json
import shutil
import signal
import subprocess
import threading
from collections import Counter
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from itertools import count, islice
from multiprocessing import get_context

import networkx as nx
import pytest
from oracle import PATIENCE, brute_force, graph6_text, random_graphs, shared_rows, wait_for

import treedepth as td
from treedepth._native import kernels
from treedepth._run.cluster.chunks import Done

GRAPHS = [*nx.graph_atlas_g()[:200], *random_graphs(12, 15, 20), *random_graphs(40, 8, 10)]
DEPTHS = [brute_force(g) if len(g) <= 10 else td.treedepth(g, method="dp") for g in GRAPHS]
CODES = graph6_text(GRAPHS)


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_the_bulk_kernel_against_a_brute_force():
    graphs = [*nx.graph_atlas_g()[2:], *random_graphs(40, 8, 12), nx.complete_graph(16)]
    solved = kernels.small_graph_depths(graph6_text(graphs)).reshape(-1, 3).tolist()
    assert solved == [[len(g), g.number_of_edges(), brute_force(g)] for g in graphs]


def test_csv_and_jsonl_keep_the_input_order(cli):
    rows = rows_of(cli("batch", stdin=CODES).stdout)
    assert [int(row["depth"]) for row in rows] == DEPTHS
    assert {(row["optimal"], row["error"]) for row in rows} == {("true", "")}
    rows = list(map(json.loads, cli("batch", "--to", "jsonl", stdin=CODES).stdout.splitlines()))
    assert [row["graph"] for row in rows] == CODES.split()
    assert [(row["edges"], row["depth"]) for row in rows] == [
        (g.number_of_edges(), d) for g, d in zip(GRAPHS, DEPTHS, strict=True)
    ]


@pytest.mark.parametrize("method", ["auto", "bottom-up"])
def test_counts(cli, method):
    done = cli("batch", "--to", "counts", "--method", method, stdin=">>graph6<<" + CODES)
    assert done.stdout == "".join(f"{d} {n}\n" for d, n in sorted(Counter(DEPTHS).items()))


@pytest.mark.skipif(not shutil.which("nauty-geng"), reason="needs nauty")
def test_all_connected_graphs_on_nine_vertices(cli):
    codes = subprocess.check_output(["nauty-geng", "-qc", "9"], text=True, timeout=PATIENCE)
    row = shared_rows("connected-graphs-by-treedepth.csv")[8]
    assert cli("batch", "--to", "counts", stdin=codes).stdout == "".join(
        f"{k} {row[f'td{k}']}\n" for k in range(2, 10)
    )


def test_at_most_filters_lines(cli):
    kept = [code for code, depth in zip(CODES.split(), DEPTHS, strict=True) if depth <= 4]
    assert cli("batch", "--at-most", 4, stdin=CODES).stdout.split() == kept


def test_a_bound_is_neither_counted_nor_passed_on(cli):
    hard = graph6_text([nx.grid_2d_graph(12, 12)])
    done = cli("batch", "--to", "counts", "--time-limit", 0.1, stdin=hard)
    assert (done.returncode, done.stdout, "not counted" in done.stderr) == (1, "", True)
    done = cli("batch", "--at-most", 20, "--time-limit", 0.1, stdin=hard)
    assert (done.returncode, done.stdout) == (3, "")


def test_a_bad_graph_gets_an_error_row(cli, tmp_path, gr):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.g6").write_text("Bg\nB!\nBw\n")
    (tmp_path / "in/b.gr").write_text("p tdp 3 5\n1 2\n")
    gr(nx.petersen_graph(), "in/c.gr")
    assert cli("batch", "in", "missing.gr", "-o", "in/out.csv").returncode == 1
    rows = rows_of((tmp_path / "in/out.csv").read_text())
    assert [row["depth"] for row in rows] == ["2", "", "3", "", "6", ""]
    assert "a.g6, line 2" in rows[1]["error"]
    assert "cut off" in rows[3]["error"]


def test_empty_input_is_no_error(cli):
    done = cli("batch", "--to", "counts")
    assert (done.returncode, done.stdout) == (0, "")


def test_a_closed_pipe_ends_the_run_quietly(start, tmp_path):
    (tmp_path / "many.g6").write_text("IheA@GUAo\n" * 300_000)
    process = start("batch", "many.g6")
    process.stdout.readline()
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 141)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.parametrize("format", ["csv", "counts"])
@pytest.mark.slow
def test_an_interrupted_run_goes_on(cli, start, tmp_path, how, format):
    text = graph6_text(random_graphs(50, 9, 9)) * 4000
    arguments = "batch", "--to", format, "-o", "out"
    # The pipe stays open, so the run cannot finish before it is stopped.
    process = start(*arguments)
    marker, sent = tmp_path / "out.resume", 0

    def has_checkpoint():
        nonlocal sent
        process.stdin.write((text * 2)[sent % len(text) :][:20_000])
        sent += 20_000
        return marker.exists() and json.loads(marker.read_text())["pieces"]

    wait_for(has_checkpoint)
    process.send_signal(how)
    assert process.wait() != 0
    with (tmp_path / "out").open("a") as file:
        file.write("half a ro")
    whole = text * (sent // len(text) + 2)
    assert "other input" in cli(*arguments, stdin="Bw\n" + whole).stderr
    assert "going on after" in cli(*arguments, stdin=whole).stderr
    assert (tmp_path / "out").read_text() == cli(*arguments[:3], stdin=whole).stdout
    assert not marker.exists()


@pytest.mark.parametrize(
    "make", [ThreadPoolExecutor, lambda n: ProcessPoolExecutor(n, get_context("spawn"))]
)
def test_any_executor(make):
    with make(2) as executor:
        assert [r.depth for r in td.solve_many(GRAPHS, executor=executor)] == DEPTHS
        assert td.treedepth(nx.grid_2d_graph(6, 6), executor=executor) == 11
        assert td.decide(nx.grid_2d_graph(6, 6), 9, executor=executor) is None


def test_solve_many_is_lazy_and_leaves_no_thread():
    before = threading.active_count()
    results = td.solve_many(nx.path_graph(n) for n in count())
    assert [result.depth for result in islice(results, 5)] == [0, 1, 2, 2, 3]
    results.close()
    assert threading.active_count() == before


def test_solve_many_and_bad_graphs():
    graphs, errors = [[(1, 2)], "nonsense", nx.cycle_graph(60), [("a", "b")]], {}
    results = list(td.solve_many(graphs, method="dp", on_error=errors.__setitem__))
    assert [result.graph.labels for result in results] == [(1, 2), ("a", "b")]
    assert {index: type(error) for index, error in errors.items()} == {
        1: FileNotFoundError,
        2: td.GraphTooLarge,
    }
    with pytest.raises(FileNotFoundError):
        list(td.solve_many(graphs))


class Liar:
    """An executor whose trees put every vertex at the top."""

    def submit(self, function, *arguments):
        answer, future = function(*arguments), Future()
        if isinstance(answer, Done):
            future.set_result(answer._replace(outcomes=list(map(self.falsify, answer.outcomes))))
        else:
            future.set_result(self.falsify(answer))
        return future

    @staticmethod
    def falsify(answer):
        return replace(answer, parents=0 * answer.parents - 1, lower_bound=1)


def test_trees_from_workers_are_verified(caplog):
    graph = nx.grid_2d_graph(5, 5)
    assert td.treedepth(graph, executor=Liar()) == 9
    assert "InvalidDecomposition" in caplog.text
    with pytest.raises(td.InvalidDecomposition):
        list(td.solve_many([graph], executor=Liar()))


def test_a_broken_executor_loses_nothing():
    with ThreadPoolExecutor() as closed:
        pass
    assert [result.depth for result in td.solve_many(GRAPHS[:20], executor=closed)] == DEPTHS[:20]
