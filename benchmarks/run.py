"""Run treedepth on graphs of every kind, beside an earlier commit and any peers.

It checks every tree and claim, and prints the worst cases first and then a row for each kind. A
peer is a command that reads PACE's .gr on standard input and writes a .tree, at the latest on
SIGTERM. All programs get one thread, and their start counts. It exits with 1 on a false claim, on a
graph without our tree, and on a loss beyond the noise between seeds.
"""

import argparse
import csv
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, fields
from fnmatch import fnmatch
from functools import partial
from pathlib import Path

from cases import TRACKS, Case, cases_in
from comparison import Record, faults, losses, report
from files import parser_with_data
from report import filled
from solvers import Instance, Solver, add_peers


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    arguments.out.mkdir(parents=True, exist_ok=True)
    solvers = [Solver("treedepth"), *map(Solver.changed, arguments.change), *arguments.peers]
    solvers += [Solver.at_commit(commit, arguments.out) for commit in arguments.against]
    cases = [
        case._replace(seconds=arguments.seconds or case.seconds)
        for case in cases_in(arguments.data)
        if case.track in arguments.tracks
        and any(fnmatch(case.name, only) or only == case.kind for only in arguments.only)
    ]
    table = arguments.out / "runs.csv"
    records = [r for r in _read(table) if any(fnmatch(r.solver, kept) for kept in arguments.keep)]
    done = {(r.track, r.graph, r.solver, r.seed) for r in records}
    with (
        table.open("w", newline="", buffering=1) as file,
        ThreadPoolExecutor(arguments.jobs) as pool,
    ):
        writer = csv.DictWriter(file, [field.name for field in fields(Record)], lineterminator="\n")
        writer.writeheader()
        writer.writerows(map(asdict, records))
        for found in pool.map(partial(_run, solvers, arguments.seeds, done), cases):
            writer.writerows(map(asdict, found))
            records += found
    wanted = {(case.track, case.name) for case in cases}
    names = [s.name for s in solvers]
    records = [r for r in records if (r.track, r.graph) in wanted and r.solver in names]
    sections = report(records, names, arguments.worst)
    failures = [*faults(records), *losses(records, names)]
    print(*sections.values(), *failures, sep="\n")
    if arguments.docs:
        arguments.docs.write_text(filled(arguments.docs.read_text(), sections))
    return 1 if failures else 0


def _run(solvers: list[Solver], seeds: int, done: set[tuple], case: Case) -> list[Record]:
    turns = [
        (solver, seed)
        for seed in range(seeds)
        for solver in solvers
        if solver.role == "ours" or (solver.role == TRACKS[case.track].peers and not seed)
        if (case.track, case.name, solver.name, seed) not in done
    ]
    if not turns:
        return []
    instance = Instance(case.path)
    seconds = case.seconds
    if case.track == "first":
        if not (metis := [solver for solver in solvers if solver.role == "metis"]):
            return []
        seconds += instance.metis(metis[0].command).seconds
    return [Record.of(case, s, seed, s.run(case, instance, seed, seconds)) for s, seed in turns]


def _read(table: Path) -> Iterator[Record]:
    if table.exists():
        with table.open(newline="") as file:
            yield from map(Record.from_row, csv.DictReader(file))


def _parser() -> argparse.ArgumentParser:
    parser = parser_with_data(__doc__)
    add = parser.add_argument
    add("--against", action="append", default=[], metavar="COMMIT")
    add_peers(parser)
    add("--change", action="append", default=[], help="also run with this; see ablation.py")
    add("--tracks", nargs="+", choices=TRACKS, default=list(TRACKS))
    add("--only", nargs="+", default=["*"], metavar="PATTERN", help="names of graphs, or kinds")
    add("--seeds", type=int, default=2, help="two or more tell the noise")
    add("--seconds", type=float, help="in place of each track's time limit")
    add("--jobs", type=int, default=1, help="runs at a time; more than one disturb each other")
    add("--keep", nargs="+", default=[], metavar="SOLVER", help="do not repeat its earlier runs")
    add("--worst", type=int, default=5, help="so many of the worst cases")
    add("--out", type=Path, default=Path("build/benchmark"), metavar="FOLDER")
    add("--docs", type=Path, metavar="FILE", help="replace the tables in this page")
    return parser


if __name__ == "__main__":
    sys.exit(main())
