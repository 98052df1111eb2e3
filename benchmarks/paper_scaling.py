"""Measure `dp` and `fgp` on random graphs and on real ones, side by side on one thread."""

import argparse
import tempfile
from pathlib import Path

import networkx as nx
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from measure import OURS, Run, measure
from report import markdown

import treedepth as td

LARGEST = {"dp": 32, "fgp": 64}
RANDOM = [(n, 0.5) for n in (24, 28, 30, 32, 40, 48)] + [(30, p) for p in (0.1, 0.2, 0.3, 0.4, 0.7)]

Row = tuple[str, int, dict[str, Run]]


def compare(path: Path, seconds: float) -> Row:
    n = len(td.read_graph(path))
    runs = {
        name: measure(path, name, f"{OURS} --method {name} --threads 1 --memory-limit 5G", seconds)
        for name, largest in LARGEST.items()
        if n <= largest
    }
    if len({run.depth for run in runs.values() if run.finished}) > 1:
        raise SystemExit(f"the methods disagree: {runs}")
    row = path.stem, n, runs
    if runs:
        print(markdown(cells(row), []).splitlines()[0], flush=True)
    return row


def cells(row: Row) -> list[object]:
    name, n, runs = row
    times = {
        method: f"{run.seconds:.2f} s, {run.megabytes} MB" if run.finished else "no proof"
        for method, run in runs.items()
    }
    return [name, n, *(times.get(method, "") for method in LARGEST)]


def random_graph(folder: str, n: int, p: float) -> Path:
    graph, path = nx.gnp_random_graph(n, p, seed=n), Path(folder) / f"G({n}, {p}).gr"
    edges = "".join(f"{u + 1} {v + 1}\n" for u, v in graph.edges)
    path.write_text(f"p tdp {n} {graph.number_of_edges()}\n{edges}")
    return path


def plot(axes: Axes, title: str, rows: list[Row]) -> None:
    for method, marker in zip(LARGEST, "so", strict=True):
        done = [(n, r[method].seconds) for _, n, r in rows if method in r and r[method].finished]
        axes.scatter([n for n, _ in done], [s for _, s in done], marker=marker, s=18, label=method)
    axes.set(title=title, xlabel="vertices", yscale="log")
    axes.grid(alpha=0.3)
    axes.legend()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="real graphs, as .gr files")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--plot", type=Path, default=Path("paper-scaling.png"))
    arguments = parser.parse_args()
    print(markdown(["graph", "vertices", *LARGEST], []), end="")
    with tempfile.TemporaryDirectory() as folder:
        random = [compare(random_graph(folder, n, p), arguments.time_limit) for n, p in RANDOM]
    real = [compare(path, arguments.time_limit) for path in sorted(arguments.folder.glob("*.gr"))]
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    plot(left, "random graphs G(n, p)", random)
    plot(right, "real graphs", real)
    left.set_ylabel("seconds for a proof, whole process")
    figure.savefig(arguments.plot, dpi=120)


if __name__ == "__main__":
    main()
