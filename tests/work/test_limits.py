import io
import json
import subprocess
import sys

import networkx as nx
import pytest
from oracle import PATIENCE

import treedepth as td
from treedepth._io.readers import source
from treedepth._work import machine
from treedepth._work.budget import Budget

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

# Runs the command, with a cap of so many more megabytes of address space, and reports its peak.
CAPPED = """
import resource, sys
import numpy, treedepth._cli.solve, treedepth._run.search_methods, treedepth._run.paper_methods
def status(key):
    return int(open("/proc/self/status").read().split(key)[1].split()[0]) * 1024
resource.setrlimit(resource.RLIMIT_AS, (status("VmSize:") + (int(sys.argv[1]) << 20), -1))
code = treedepth._cli.main(sys.argv[2:])
print(status("VmHWM:"), file=sys.stderr)
sys.exit(code)
"""


def run_capped(megabytes, *arguments):
    command = [
        sys.executable,
        "-c",
        CAPPED,
        *map(str, (megabytes, "solve", *arguments, "--to", "json")),
    ]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == 3, done.stderr
    return json.loads(done.stdout), int(done.stderr.split()[-1])


HUNGRY = nx.random_regular_graph(3, 300, seed=0)


@linux_only
def test_the_process_stays_within_its_memory_limit(gr):
    document, peak = run_capped(
        10_000, gr(HUNGRY), "--method", "bottom-up", "--at-most", 30, "--memory-limit", "90M"
    )
    assert document["stop_reason"] == "memory_limit"
    assert peak <= 1.1 * (90 << 20)


@linux_only
@pytest.mark.parametrize("method", ["dp", "fgp", "bottom-up"])
@pytest.mark.parametrize("megabytes", [6, 20, 60])
@pytest.mark.slow
def test_a_failed_allocation_is_a_memory_limit(gr, method, megabytes):
    graph, k = {
        "dp": (nx.circulant_graph(30, [1, 7]), 10),
        "fgp": (nx.random_regular_graph(4, 64, seed=0), 20),
        "bottom-up": (HUNGRY, 30),
    }[method]
    document, _ = run_capped(
        megabytes, gr(graph), "--method", method, "--at-most", k, "--threads", 2
    )
    assert (document["stop_reason"], document["optimal"]) == ("memory_limit", False)


# The first call leaves a stack behind, so the second can start a thread where no page is left.
STARVED = """
import resource, sys
import networkx as nx, numpy as np, treedepth as td
from treedepth._native import Meter, kernels
from treedepth._work.threads import run_on_threads, run_watched
def cap(megabytes):
    size = int(open("/proc/self/status").read().split("VmSize:")[1].split()[0]) * 1024
    resource.setrlimit(resource.RLIMIT_AS, (size + (megabytes << 20), -1))
graph = td.Graph(nx.cycle_graph(30))._csr
limits = kernels.Limits(60, 1 << 30)
def learn(threads):
    router = kernels.Router(graph, 0, limits)
    router.learn(8, threads, Meter(limits, 10**9), 0.9, 0.1, 0.1, 0.1, 0.1)
work = {
    "kernel": lambda: learn(2),
    "run_on_threads": lambda: run_on_threads(2, lambda index: learn(1), lambda: None),
    "run_watched": lambda: run_watched(lambda: learn(1), lambda: None, lambda: None),
}[sys.argv[1]]
heap = [bytearray(50_000) for _ in range(100)]
cap(30)
work()
del heap[:-1]  # the main thread keeps this room
cap(0)
work()
"""


@linux_only
@pytest.mark.parametrize("starter", ["kernel", "run_on_threads", "run_watched"])
def test_a_thread_that_starts_without_memory_leaves_the_work_to_the_others(starter):
    command = [sys.executable, "-c", STARVED, starter]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_limit_below_what_the_process_holds_still_gives_a_tree():
    result = td.solve(nx.grid_2d_graph(9, 9), memory_limit="1M")
    assert (result.stop_reason, len(result.forest)) == ("memory_limit", 81)


@pytest.mark.parametrize(
    ("text", "size"), [("8G", 8 << 30), ("1.5 kib", 1536), ("100", 100), (7.0, 7)]
)
def test_sizes(text, size):
    assert machine.parse_size(text) == size


def write_files(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def test_control_groups_of_both_versions(tmp_path):
    files = {
        "groups": "0::/a/b\n4:memory:/c\n3:cpu:/d\n",
        "a/memory.max": "1000\n",
        "a/b/memory.max": "max\n",
        "memory/c/memory.limit_in_bytes": "2000\n",
    }
    write_files(tmp_path, files)
    assert machine.cgroup_limits(tmp_path / "groups", tmp_path) == [1000, 2000]


def test_a_processor_quota_limits_the_threads(tmp_path, monkeypatch):
    files = {
        "groups": "0::/a/b\n3:cpu,cpuacct:/c\n",
        "a/cpu.max": "50000 100000\n",
        "a/b/cpu.max": "max 100000\n",
        "cpu/cpu.cfs_quota_us": "-1\n",
        "cpu/cpu.cfs_period_us": "100000\n",
        "cpu/c/cpu.cfs_quota_us": "250000\n",
        "cpu/c/cpu.cfs_period_us": "100000\n",
    }
    write_files(tmp_path, files)
    quotas = machine.cgroup_cores(tmp_path / "groups", tmp_path)
    monkeypatch.setattr(machine, "cgroup_cores", lambda: quotas)
    assert (quotas, Budget().threads) == ([1, 3], 1)


def test_the_memory_in_use_is_known_without_proc(monkeypatch):
    with_proc = machine.resident()
    monkeypatch.setattr(machine, "_text_of", lambda path: "")
    assert machine.resident() == pytest.approx(with_proc, rel=0.2)


def test_a_file_past_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.gr").open("wb") as file:
        file.write(b"p tdp 2 1\n" + b"1 2\n" * 100_000)
        file.truncate(source.MAX_BYTES + 1)
    with pytest.raises(td.GraphFormatError, match="larger than the limit"):
        td.read_graph(tmp_path / "huge.gr")


@pytest.mark.parametrize("format", ["pace", "graph6"])
def test_a_line_past_the_limit(format, monkeypatch):
    monkeypatch.setattr(source, "MAX_LINE", 100_000)
    with pytest.raises(td.GraphFormatError, match="line 2: the line is longer"):
        list(td.read_graphs(io.BytesIO(b"\n" + b"~" * 3_000_000), format))
