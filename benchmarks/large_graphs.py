"""Time and memory on generated graphs with up to two million vertices, read from PACE files."""

import math
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from files import write_pace
from measure import measure
from numpy.typing import NDArray
from processes import OURS, PRINT_PEAK
from report import Row

# Prints the seconds until the graph is read, and until the first dissection is verified.
_MILESTONES = """
import sys, threading, time
start = time.monotonic()
import treedepth as td
graph, stop = td.read_graph(sys.argv[1]), threading.Event()
print(f"{time.monotonic() - start:.2f}")
def note(progress):
    if progress.source == "dissection" and not stop.is_set():
        print(progress.result().depth, f"{time.monotonic() - start:.2f}")
        stop.set()
td.solve(graph, method="heuristic", time_limit=300, threads=1, on_progress=note, stop=stop)
"""


def road_like(vertices: int) -> NDArray[np.int64]:
    """A square grid without a random quarter of its edges, numbered at random."""
    side = math.isqrt(vertices)
    random = np.random.default_rng(0)
    cells = random.permutation(side * side).reshape(side, side)
    pairs = [(cells[:, :-1], cells[:, 1:]), (cells[:-1], cells[1:])]
    edges = np.concatenate([np.column_stack([a.ravel(), b.ravel()]) for a, b in pairs])
    return random.permutation(edges)[: vertices * 3 // 2]


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "graph.gr"
        for n in 200_000, 600_000, 2_000_000:
            write_pace(file, n, road_like(n))
            command = [sys.executable, "-c", _MILESTONES + PRINT_PEAK, file]
            read, depth, seconds, megabytes = map(float, subprocess.check_output(command).split())
            figures = {
                "read": read,
                "depth": depth,
                "seconds": seconds,
                "megabytes": int(megabytes),
            }
            yield {"graph": "thinned grid", "vertices": n} | figures

        steps = np.arange(1, 1_000_000)
        for name, parents in ("path", steps - 1), ("star", 0 * steps):
            write_pace(file, len(steps) + 1, np.column_stack([parents, steps]))
            run = measure(file, "treedepth", f"{OURS} --threads 1", 60)
            yield {"graph": name, "vertices": len(steps) + 1} | run.figures()
