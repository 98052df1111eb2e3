"""How long after SIGTERM a verified tree is written, for each method and in each phase."""

import tempfile
from pathlib import Path

import networkx as nx
import numpy as np
from large_graphs import road_like, write
from measure import OURS, measure
from report import markdown

CASES = {
    "dp": (nx.circulant_graph(32, [1, 7]), [0.1, 0.5, 4]),
    "fgp": (nx.random_regular_graph(4, 64, seed=0), [0.1, 1, 3]),
    "fgp-reference": (nx.circulant_graph(21, [1, 7]), [0.1, 2, 8]),
    "bottom-up": (nx.random_regular_graph(3, 120, seed=0), [0.1, 1, 8]),
    "top-down": (nx.random_regular_graph(3, 120, seed=0), [0.1, 1, 5]),
    "heuristic": (nx.random_regular_graph(3, 100_000, seed=0), [0.1, 1, 4]),
    "minors": (nx.random_regular_graph(3, 120, seed=0), [0.1, 1, 8]),
    "auto": (nx.random_regular_graph(3, 120, seed=0), [0.1, 1, 8]),
}


def delays(path: Path, method: str, moments: list[float]) -> str:
    command = f"{OURS} --method {method} --time-limit 3600"
    runs = {moment: measure(path, method, command, moment) for moment in moments}
    return ", ".join(
        f"{run.problem or f'{run.seconds - at:.2f}'} (at {at} s)" for at, run in runs.items()
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        file, rows = Path(folder) / "graph.gr", []
        for method, (graph, moments) in CASES.items():
            write(file, len(graph), np.array(graph.edges))
            rows.append([method, f"{len(graph):,}", delays(file, method, moments)])
        write(file, 2_000_000, road_like(2_000_000))
        rows.append(["auto", "2,000,000", delays(file, "auto", [0.5, 4, 8, 14, 45])])
    print(markdown(["method", "vertices", "seconds from the signal to the exit"], rows))


if __name__ == "__main__":
    main()
