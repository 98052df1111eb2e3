"""Measure the CPU time of a unit of work, for each technique on each kind of graph.

It runs the scoreboard's graphs, and prints the cheapest and the dearest pair first. It exits with 1
if they differ by more than a factor of two. Leave the machine alone meanwhile.
"""

import sys
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from operator import itemgetter
from pathlib import Path

from board import BOARD, ORDERED_FROM
from files import parser_with_data
from report import Row, markdown
from scoring import job_for, usual_order

import treedepth as td
from treedepth._run.job import Job
from treedepth._run.runner import run_method
from treedepth._work.budget import OutOfTime
from treedepth._work.ticks import SECOND

MOST_SPREAD = 2
#: A pair with less work and less time than this is too short to measure, and to matter.
_LEAST_MEASURABLE = 0.1
_RUNS = 3
_REST = "reductions and scheduling"


@dataclass
class _TimedJob(Job):
    seconds: dict[str, float] = field(default_factory=lambda: defaultdict(float))

    @contextmanager
    def working_on(self, name: str) -> Iterator[None]:
        began = time.process_time()
        try:
            with super().working_on(name):
                yield
        finally:
            self.seconds[name] += time.process_time() - began


def paces(graph: td.Graph, work_limit: float) -> Iterator[tuple[str, float, float]]:
    """Yield each technique with its units of work and its seconds."""
    job = job_for(graph, work_limit, seed=0, kind=_TimedJob)
    began = time.process_time()
    with suppress(OutOfTime):
        run_method(job)
    rest_seconds = time.process_time() - began - sum(job.seconds.values())
    yield _REST, job.budget.allowance.spent / SECOND - sum(job.work.values()), rest_seconds
    for name, work in job.work.items():
        yield name, work, job.seconds[name]
    if len(graph) >= ORDERED_FROM:
        began = time.process_time()
        _, budget = usual_order(graph, seed=0)
        yield "order", budget.allowance.spent / SECOND, time.process_time() - began


def _one_run(data: Path, only: Sequence[str]) -> Iterator[Row]:
    for entry in BOARD:
        if entry.is_at_hand(data) and (not only or entry.name in only or entry.kind in only):
            for name, work, seconds in paces(entry.graph(data), entry.work_limit):
                yield {"kind": entry.kind, "technique": name, "work": work, "seconds": seconds}


def rows(data: Path, only: Sequence[str] = (), runs: int = _RUNS) -> Iterator[Row]:
    """Yield the sums for each kind and technique.

    Every run does the same work, so all time beyond the least is noise. A machine can be slow for a
    minute, so all other graphs come between two runs of one graph.
    """
    each_run = [list(_one_run(data, only)) for _ in range(runs)]
    sums: dict[tuple[str, str], Row] = {}
    for same in zip(*each_run, strict=True):
        quickest = min(same, key=itemgetter("seconds"))
        key = quickest["kind"], quickest["technique"]
        row = sums.setdefault(key, quickest | {"work": 0, "seconds": 0})
        row["work"] = round(row["work"] + quickest["work"], 4)
        row["seconds"] = round(row["seconds"] + quickest["seconds"], 4)
    yield from (r for r in sums.values() if max(r["work"], r["seconds"]) >= _LEAST_MEASURABLE)


def pace_of(row: Row) -> float:
    return row["seconds"] / max(row["work"], 1e-4)


def spread_of(measured: Sequence[Row]) -> float:
    return max(map(pace_of, measured)) / min(map(pace_of, measured))


def table(measured: Sequence[Row]) -> str:
    """For each technique, the mean and the two kinds that are furthest from it."""

    def line(name: str, own: Sequence[Row]) -> list[str]:
        mean = sum(row["seconds"] for row in own) / max(sum(row["work"] for row in own), 1e-4)
        ends = min(own, key=pace_of), max(own, key=pace_of)
        return [name, f"{mean:.2f}", *(f"{pace_of(row):.2f} ({row['kind']})" for row in ends)]

    names = dict.fromkeys(row["technique"] for row in measured)
    lines = [line(name, [row for row in measured if row["technique"] == name]) for name in names]
    header = ["seconds for a unit of work", "mean", "least", "most"]
    worst = f"The dearest unit takes {spread_of(measured):.2f} times as long as the cheapest.\n"
    return f"{markdown(header, [line('**all**', measured), *lines])}\n{worst}"


def main(argv: Sequence[str] | None = None) -> int:
    parser = parser_with_data(__doc__)
    parser.add_argument("--only", nargs="+", default=[], metavar="NAME", help="graphs or kinds")
    parser.add_argument("--runs", type=int, default=_RUNS, help="the quickest of them counts")
    arguments = parser.parse_args(argv)
    measured = list(rows(arguments.data, arguments.only, arguments.runs))
    print(table(measured))
    return int(spread_of(measured) > MOST_SPREAD)


if __name__ == "__main__":
    sys.exit(main())
