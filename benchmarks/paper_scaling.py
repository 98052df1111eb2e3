"""Measure `dp` and `fgp` on random graphs and on PACE's, side by side on one thread."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import numpy as np
from measure import OURS, measure
from report import Row
from solvers import Instance, write_pace

SECONDS = 20
LARGEST = {"dp": 30, "fgp": 64}
_RANDOM_SIZES = 20, 24, 28, 30, 36, 40, 44


def rows(data: Path) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for n in _RANDOM_SIZES:
            edges = np.array(nx.gnp_random_graph(n, 0.5, seed=n).edges)
            path = write_pace(Path(folder, "graph.gr"), n, edges)
            yield from _compare("G(n, 1/2)", f"G({n}, 1/2)", path)
    for path in sorted(data.glob("pace/exact/*")):
        yield from _compare("PACE 2020", path.name.partition(".")[0], path)


def _compare(kind: str, name: str, path: Path) -> Iterator[Row]:
    instance = Instance(path)
    depths = set()
    for method in (method for method, most in LARGEST.items() if len(instance.graph) <= most):
        command = f"{OURS} --method {method} --threads 1 --memory-limit 5G"
        run = measure(instance.file, method, command, SECONDS, instance.graph)
        depths |= {run.depth} if run.finished else set()
        case = {"kind": kind, "graph": name, "vertices": len(instance.graph), "solver": method}
        yield case | run.figures()
    if len(depths) > 1:
        raise SystemExit(f"the methods disagree on {name}")
