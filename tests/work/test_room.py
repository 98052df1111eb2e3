"""A memory limit is kept, and the room that it leaves is used."""

import json
import random
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from oracle import PATIENCE
from scipy import sparse

import treedepth as td
from treedepth._native import kernels
from treedepth._search.orders.dissection import FactorDissection
from treedepth._search.orders.minimum_fill import FillWithinSeparators, MinimumFill
from treedepth._search.upper.halving import halving_order
from treedepth._work.budget import Budget
from treedepth._work.interval import Tree
from treedepth._work.worker import Worker

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

# The limit is so many megabytes more than Python and the package take.
WITH_PEAK = """
import sys, treedepth._cli.solve, treedepth._cli.order, treedepth._cli.batch.command
import treedepth._run.search_methods
def status(key):
    return int(open("/proc/self/status").read().split(key)[1].split()[0]) * 1024
limit = status("VmRSS:") + (int(sys.argv[1]) << 20)
code = treedepth._cli.main([*sys.argv[2:], "--memory-limit", str(limit)])
print(status("VmHWM:") / limit)
sys.exit(code)
"""


def run_within(megabytes, folder, line):
    command = [sys.executable, "-c", WITH_PEAK, str(megabytes), *line.split()]
    done = subprocess.run(command, capture_output=True, text=True, cwd=folder, timeout=PATIENCE)
    assert "Traceback" not in done.stderr and "bug in" not in done.stderr
    assert float(done.stdout.split()[-1]) <= 1.03
    return done


def band(size, width):
    return sparse.diags([1.0] * width, range(1, width + 1), shape=(size, size), format="csr")


@pytest.mark.parametrize("command", ["solve", "order --last 7", "batch"])
@pytest.mark.parametrize("vertices", [1_500_000, 6_000_000, 40_000_000])
def test_vertices_that_are_only_declared(command, vertices, tmp_path):
    (tmp_path / "g.gr").write_text(f"p tdp {vertices} 1\n1 2\n")
    done = run_within(90, tmp_path, f"{command} g.gr -o out")
    said = done.stderr + (tmp_path / "out").read_text() if command == "batch" else done.stderr
    assert done.returncode == 0 or "memory" in said


@pytest.mark.slow
def test_a_batch_reads_no_further_ahead_than_there_is_room(tmp_path):
    sparse.save_npz(tmp_path / "a.npz", band(60_000, 14))
    done = run_within(70, tmp_path, "batch --jobs 2 --time-limit 0.3" + " a.npz" * 8)
    assert done.returncode == 0


def test_a_short_sparse6_code_in_a_batch(tmp_path):
    size = "".join(chr(63 + (30_000_000 >> shift & 63)) for shift in range(30, -1, -6))
    (tmp_path / "g.s6").write_text(f":~~{size}\n")
    assert "memory limit" in run_within(90, tmp_path, "batch g.s6").stdout


@pytest.mark.parametrize("megabytes", [35, 55])
@pytest.mark.slow
def test_an_order_of_a_graph_with_hubs(megabytes, gr, tmp_path):
    gr(nx.barabasi_albert_graph(50_000, 6, seed=0))
    assert not run_within(megabytes, tmp_path, "order graph.gr --time-limit 3").returncode


@pytest.mark.parametrize("megabytes", [45, 60, 80])
def test_a_solve_uses_what_room_there_is(megabytes, tmp_path):
    sparse.save_npz(tmp_path / "a.npz", band(60_000, 14))
    run_within(megabytes, tmp_path, "solve a.npz --method heuristic --at-most 600 -o r.json")
    assert json.loads((tmp_path / "r.json").read_text())["depth"] <= 600


def test_the_arrays_of_a_matrix_take_little_more_than_their_size(tmp_path):
    sparse.save_npz(tmp_path / "a.npz", band(50_000, 30))  # 17 MiB
    assert not run_within(90, tmp_path, "solve a.npz --time-limit 0 -o r.tree").returncode


@pytest.mark.parametrize("threads", [1, 3])
def test_a_heuristic_counts_its_memory_and_gives_it_all_back(threads):
    graph = td.Graph(nx.grid_2d_graph(200, 200))._csr
    everything = np.arange(graph.size, dtype=np.int32)
    parts, none = np.array([0, 15_000, graph.size], np.int32), everything[:0]

    def order(limits):
        meter = kernels.Meter(limits, 1 << 60)
        return kernels.minimum_fill_order(
            graph, everything, parts, none, meter, 0, 0, 1, 0, 0, threads
        )

    with pytest.raises(MemoryError):
        order(tight := kernels.Limits(np.inf, 1 << 20))
    assert len(order(wide := kernels.Limits(np.inf, 1 << 25))) == graph.size
    assert tight.bytes_used == wide.bytes_used == 0


def test_halving_is_near_the_best_on_a_band_and_takes_any_graph():
    for graph in *nx.graph_atlas_g()[1::40], band(4096, 5):
        csr = td.Graph(graph)._csr
        tree = Tree.from_order(csr, halving_order(csr, Worker(Budget(), random.Random(0))))
        assert kernels.uncovered_edge(csr, tree.parents) is None
    assert tree.depth <= 5 * 12


def no_room(*arguments, **options):
    raise MemoryError


def test_an_order_is_improved_by_the_ways_that_have_room(monkeypatch):
    graph = nx.grid_2d_graph(30, 30)
    first = td.solve(graph, objective="fill", work_limit=0.01, threads=1)
    monkeypatch.setattr(FactorDissection, "improved", no_room)
    result = td.solve(graph, objective="fill", work_limit=0.2, threads=1)
    assert result.stop_reason == "work_limit" and result.flops < first.flops
    monkeypatch.setattr(MinimumFill, "improved", no_room)
    monkeypatch.setattr(FillWithinSeparators, "improved", no_room)
    assert td.solve(graph, objective="fill", work_limit=0.2).stop_reason == "memory_limit"


def test_an_order_that_lacks_room_says_so(monkeypatch):
    monkeypatch.setattr(kernels, "dissection_order", no_room)
    with pytest.warns(RuntimeWarning, match="memory limit"):
        assert len(td.order(nx.grid_2d_graph(30, 30))) == 900
    monkeypatch.setattr(kernels, "minimum_fill_order", no_room)
    monkeypatch.setattr("treedepth._search.orders.first_order.halving_order", no_room)
    with pytest.raises(MemoryError):
        td.order(nx.grid_2d_graph(30, 30))
