"""Make the table of results, or with --again check all of it once more.

A graph without a saved optimal result is solved, and one that is not yet confirmed goes to the
independent checker. So the table can grow over several runs.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from fnmatch import fnmatch
from pathlib import Path
from typing import NamedTuple

import networkx as nx
from files import parser_with_data, write_networkx
from processes import COMMAND, Stopwatch
from report import filled, markdown

import treedepth as td

HEADER = [
    "graph",
    "source",
    "vertices",
    "edges",
    "tree-depth",
    "witness",
    "checker",
    "seconds",
    "MB",
]
_NAMED = "brouwer-haemers m22 higman-sims buckyball harries balaban-10-cage"
_THIN_SOURCES = {"power": "MATPOWER", "slam": "SE-Sync", "water": "EPANET", "strip": "generated"}
#: For each family, its sizes and how networkx makes it.
_FAMILIES = {
    "grid-{0}x{0}": (range(2, 11), lambda n: nx.grid_2d_graph(n, n)),
    "hypercube-{0}": (range(2, 7), nx.hypercube_graph),
    "torus-{0}x{0}": (range(3, 9), lambda n: nx.grid_2d_graph(n, n, periodic=True)),
    "king-{0}x{0}": (range(3, 10), lambda n: nx.strong_product(*[nx.path_graph(n)] * 2)),
    "rook-{0}x{0}": (range(3, 8), lambda n: nx.cartesian_product(*[nx.complete_graph(n)] * 2)),
}


class Entry(NamedTuple):
    name: str
    source: str
    graph: Path
    result: Path


def entries(data: Path, folder: Path) -> Iterator[Entry]:
    named = folder / "named"
    for pattern, (sizes, make) in _FAMILIES.items():
        for name, size in ((pattern.format(size), size) for size in sizes):
            if not (path := named / f"{name}.gr").exists():
                write_networkx(path, make(size))
            yield Entry(name, "networkx", path, named / f"{name}.json")
    for path in named.glob("ellingham-horton-78.gr"):
        yield Entry(path.stem, "SageMath", path, path.with_suffix(".json"))
    for name in _NAMED.split():
        yield Entry(name, "named-graphs", data / f"named/{name}.gr", named / f"{name}.json")
    pace = {"foster": "exact_101"}
    for name, result in [
        *((n, named / f"{n}.json") for n in pace),
        *((p.stem, p) for p in sorted(folder.glob("ex*.json"))),
    ]:
        instance = pace.get(name, name)
        place, year = ("pace/exact", 2020) if "_" in instance else ("field/medium", 2017)
        source = f"PACE {year}" if instance == name else f"PACE {year}, {instance}"
        for path in data.glob(f"{place}/{instance}.gr*"):
            yield Entry(name, source, path, result)
    for result in sorted(folder.glob("thin/*.json")):
        for path in data.glob(f"field/thin/{result.stem}.gr"):
            yield Entry(result.stem, _THIN_SOURCES[result.stem.split("_")[0]], path, result)


def solved(entry: Entry, graph: td.Graph, arguments: argparse.Namespace) -> dict:
    saved = entry.result
    if not (saved.exists() and json.loads(saved.read_text())["optimal"]):
        limits = {"time_limit": arguments.time_limit, "threads": arguments.threads}
        saved.write_text(
            td.solve(graph, initial=saved if saved.exists() else None, **limits).to_json()
        )
    return json.loads(saved.read_text())


def checked(entry: Entry, arguments: argparse.Namespace) -> list[object]:
    """Return the verdict, the seconds and the megabytes of the whole process."""
    flags = ["--independent", "-q", "--time-limit", arguments.check_limit]
    flags += ["--threads", arguments.threads] if arguments.threads else []
    command = [*COMMAND, "verify", *flags, entry.graph, entry.result]
    watch = Stopwatch()
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    verdict = {0: "confirmed", 3: "not confirmed"}.get(os.waitstatus_to_exitcode(status), "REFUSED")
    return [verdict, f"{watch.seconds:.1f}", usage.ru_maxrss // 1024]


def main(argv: Sequence[str] | None = None) -> int:
    parser = parser_with_data(__doc__)
    add = parser.add_argument
    add("--again", action="store_true", help="also check what is confirmed already")
    add("--only", nargs="+", default=["*"], metavar="PATTERN")
    add("--out", type=Path, default=Path("results"), metavar="FOLDER")
    add("--time-limit", type=float, default=600, metavar="SECONDS", help="for each proof")
    add("--check-limit", type=float, default=3600, metavar="SECONDS", help="for each check")
    add("--threads", type=int)
    arguments = parser.parse_args(argv)
    (arguments.out / "named").mkdir(parents=True, exist_ok=True)
    table = arguments.out / "table.csv"
    every = list(entries(arguments.data, arguments.out))
    for entry in every:
        if not any(fnmatch(entry.name, pattern) for pattern in arguments.only):
            continue
        graph = td.read_graph(entry.graph)
        result = solved(entry, graph, arguments)
        value = str(result["depth"])
        if not result["optimal"]:
            value = f"{result['lower_bound']}..{value}"
        witness = _witness_size(result, graph)
        old = _rows(table).get(entry.name, [""] * len(HEADER))
        is_known = not arguments.again and (old[4], old[6]) == (value, "confirmed")
        check = old[6:] if is_known else checked(entry, arguments)
        rows = _rows(table) | {
            entry.name: [*entry[:2], len(graph), graph.num_edges, value, witness, *check]
        }
        with table.open("w", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerows([HEADER, *(rows[each.name] for each in every if each.name in rows)])
    text = markdown(HEADER, _rows(table).values())
    print(text)
    if (page := arguments.out.resolve().parent / "docs/results.md").exists():
        page.write_text(filled(page.read_text(), {"table": text}))
    return "REFUSED" in text


def _witness_size(result: dict, graph: td.Graph) -> object:
    witness = result.get("witness")
    if not witness:
        return len(graph)
    floors = witness.get("floors")
    return f"{len(floors['heights'])} parts" if floors else len(witness["branch_sets"])


def _rows(table: Path) -> dict[str, list]:
    lines = table.read_text().splitlines()[1:] if table.exists() else []
    return {row[0]: row for row in csv.reader(lines)}


if __name__ == "__main__":
    sys.exit(main())
