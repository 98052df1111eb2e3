"""Run graphs of every kind at fixed work, and hold the results against the committed scores.

check      fails on a loss beyond the noise between seeds, and on a run without a tree
signature  prints a hash of all results, which a pure refactoring keeps
record     runs several seeds and rewrites the scores

No result depends on the clock, so the machine may be busy meanwhile.
"""

import argparse
import hashlib
import json
import math
import os
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from pathlib import Path

import ablation
from board import BOARD, Entry
from files import PROJECT, read_json_lines, write_json_lines
from losses import MEASURES, changes, losses
from report import Row, markdown
from scoring import Score, score

SCORES = Path(__file__).with_name("scores.jsonl")
_HEADER = {"format": "treedepth scores", "version": 1}
_RECORDED_SEEDS = range(4)


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments = parser.parse_args(argv)
    wanted = [e for e in BOARD if not arguments.only or {e.name, e.kind} & set(arguments.only)]
    entries = [entry for entry in wanted if entry.is_at_hand(arguments.data)]
    if not entries:
        parser.error("no graph of the scoreboard has that name or kind, and is at hand")
    if missing := len(wanted) - len(entries):
        print(f"{missing} graphs are left out: they are not in {arguments.data}", file=sys.stderr)
    is_recording = arguments.command == "record"
    if is_recording and (arguments.change or arguments.seed):
        parser.error("only the code as it is can be recorded, and with the usual seeds")
    new = _run(entries, _RECORDED_SEEDS if is_recording else [arguments.seed], arguments)
    if arguments.command == "signature":
        print(signature(new))
        return 0
    committed = read_scores(arguments.scores)
    found = losses(new, committed)
    print(table(new, committed), *found, sep="\n")
    if not is_recording:
        print(f"{len(new)} graphs, {len(found)} losses, signature {signature(new)}")
        return int(bool(found))
    if any(each.faults for each in new) or (found and not arguments.accept):
        print("Nothing is recorded. --accept records a loss or a new graph, but never a fault.")
        return 1
    others = {entry.name for entry in BOARD} - {entry.name for entry in entries}
    write_scores(arguments.scores, [*new, *(each for each in committed if each.graph in others)])
    return 0


def _run(entries: list[Entry], seeds: Sequence[int], arguments: argparse.Namespace) -> list[Score]:
    # The longest go first, so that no process is left alone with one at the end.
    runs = [(e, seed) for e in sorted(entries, key=lambda e: -e.work_limit) for seed in seeds]
    with ProcessPoolExecutor(arguments.jobs, None, _apply, (arguments.change,)) as pool:
        futures = [pool.submit(_score, entry.name, seed, arguments.data) for entry, seed in runs]
        return [future.result() for future in futures]


def _score(name: str, seed: int, data: Path) -> Score:
    """An entry cannot be pickled, so it goes to another process by its name."""
    return score(next(entry for entry in BOARD if entry.name == name), seed, data)


def _apply(wanted: Sequence[str]) -> None:
    for change in wanted:
        ablation.apply(change)


def signature(scores: Sequence[Score]) -> str:
    text = "".join(json.dumps(row) + "\n" for row in _in_order(scores))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def table(new: Sequence[Score], committed: Sequence[Score]) -> str:
    """For each kind, how much worse each measure has become. A minus is a gain."""
    cells = {(c.kind, c.measure): f"{math.expm1(c.mean):+.1%}" for c in changes(new, committed)}
    kinds = sorted({kind for kind, _ in cells})
    rows = ([kind, *(cells.get((kind, name), "") for name in MEASURES)] for kind in kinds)
    return markdown(["worse by", *MEASURES], rows)


def read_scores(path: Path) -> list[Score]:
    if not path.exists():
        return []
    header, *rows = read_json_lines(path)
    if header != _HEADER:
        raise SystemExit(f"{path}, line 1: expected {json.dumps(_HEADER)}")
    return [Score(**row) for row in rows]


def write_scores(path: Path, scores: Sequence[Score]) -> None:
    write_json_lines(path, [_HEADER, *_in_order(scores)])


def _in_order(scores: Sequence[Score]) -> list[Row]:
    return sorted(map(asdict, scores), key=json.dumps)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("command", choices=["check", "signature", "record"])
    add(
        "data",
        type=Path,
        nargs="?",
        default=PROJECT.parent / "shared/data",
        help="the folder with the public graphs; without it, only the generated ones run",
    )
    add("--only", nargs="+", default=[], metavar="NAME", help="graphs or kinds")
    add("--seed", type=int, default=0)
    add("--change", action="append", default=[], help="run with this; see ablation.py")
    add("--accept", action="store_true", help="record the scores although they are worse")
    add("--scores", type=Path, default=SCORES, metavar="FILE")
    add("--jobs", type=int, default=min(8, os.cpu_count() or 1), help="runs at a time")
    return parser


if __name__ == "__main__":
    sys.exit(main())
