"""Measure every figure of the docs in one go, and write them to one file for publish.py.

Leave the machine alone meanwhile. A run that was cut off goes on with its next suite, if the commit
and the machine are the same.
"""

import datetime
import json
import os
import platform
import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from functools import partial
from pathlib import Path

import large_graphs
import limits
import long_proofs
import many_graphs
import orders
import paper_scaling
import ticks
from comparison import Record, faults
from contests import Contests
from figures import FILE, Figures
from files import PROJECT, parser_with_data
from report import Row
from solvers import add_peers


def suites(contests: Contests) -> dict[str, Callable[[], Iterable[Row]]]:
    return {
        "ticks": partial(ticks.rows, contests.data),
        "hard": contests.hard_proofs,
        "orders": partial(orders.rows, contests.data),
        "census": many_graphs.census,
        "many": many_graphs.rows,
        "long": long_proofs.rows,
        "limits": partial(limits.sample, contests.data),
        "large": large_graphs.rows,
        "proofs": contests.proofs,
        "trees": contests.trees,
        "progress": contests.progress,
        "bounds": contests.bounds,
        "paper": partial(paper_scaling.rows, contests.data),
    }


def setting() -> Row:
    commit = ["git", "-C", PROJECT, "describe", "--always", "--dirty", "--exclude=*"]
    processor = Path("/proc/cpuinfo").read_text().split("model name")[1].partition("\n")[0]
    return {
        "commit": subprocess.check_output(commit, text=True).strip(),
        "processor": processor.strip(":\t "),
        "cores": len(os.sched_getaffinity(0)),
        "python": platform.python_version(),
    }


def main(argv: Sequence[str] | None = None) -> int:
    parser = parser_with_data(__doc__)
    add_peers(parser)
    parser.add_argument("--suites", nargs="+", metavar="NAME", help="default: all")
    parser.add_argument("--out", type=Path, default=FILE, metavar="FILE")
    arguments = parser.parse_args(argv)
    figures = Figures.read(arguments.out) if arguments.out.exists() else None
    if not figures or figures.setting != setting():
        figures = Figures(setting(), datetime.date.today().isoformat(), {})
    for name, suite in suites(Contests(arguments.data, arguments.peers)).items():
        if name not in figures.suites and name in (arguments.suites or [name]):
            rows = []
            for row in suite():
                print(name, json.dumps(row), file=sys.stderr, flush=True)
                rows.append(row)
            figures.suites[name] = rows
            figures.write(arguments.out)
    records = [
        Record(**{field.name: row[field.name] for field in fields(Record)})
        for rows in figures.suites.values()
        for row in rows
        if "track" in row
    ]
    found = faults(records)
    print(*found, sep="\n")
    return any(fault.startswith("treedepth") for fault in found)


if __name__ == "__main__":
    sys.exit(main())
