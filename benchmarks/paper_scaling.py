"""Measure `dp` and `fgp` on random graphs and on PACE's, side by side on one thread."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
from files import graph_name, write_networkx
from measure import measure
from processes import OURS
from report import Row
from solvers import Instance

SECONDS = 20
LARGEST = {"dp": 30, "fgp": 64}
_RANDOM_SIZES = 20, 24, 28, 30, 36, 40, 44


def rows(data: Path) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for n in _RANDOM_SIZES:
            path = write_networkx(Path(folder, "graph.gr"), nx.gnp_random_graph(n, 0.5, seed=n))
            yield from _compare("G(n, 1/2)", f"G({n}, 1/2)", path)
    for path in sorted(data.glob("pace/exact/*")):
        yield from _compare("PACE 2020", graph_name(path), path)


def _compare(kind: str, name: str, path: Path) -> Iterator[Row]:
    instance = Instance(path)
    depths = set()
    for method in (method for method, most in LARGEST.items() if len(instance.graph) <= most):
        command = f"{OURS} --method {method} --threads 1 --memory-limit 5G"
        run = measure(instance.file, method, command, SECONDS, instance.graph)
        if run.finished:
            depths.add(run.depth)
        case = {"kind": kind, "graph": name, "vertices": len(instance.graph), "solver": method}
        yield case | run.figures()
    if len(depths) > 1:
        raise SystemExit(f"the methods disagree on {name}")
