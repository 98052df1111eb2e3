"""The programs that the benchmark compares: this code, an earlier commit, ablations and peers."""

import argparse
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from pathlib import Path

import numpy as np
from cases import TRACKS, Case
from files import PROJECT, write_pace
from measure import Run, measure
from processes import OURS, Stopwatch

import treedepth as td
from treedepth._work.interval import Tree


@dataclass(frozen=True)
class Solver:
    """`role` is ``ours``, or the kind of a peer: ``exact``, ``heuristic`` or ``metis``."""

    name: str
    command: str = OURS
    role: str = "ours"

    @classmethod
    def at_commit(cls, commit: str, folder: Path) -> "Solver":
        """Build it once, into a folder of its own."""
        asked = ["git", "-C", PROJECT, "rev-parse", "--short", f"{commit}^{{commit}}"]
        name = subprocess.check_output(asked, text=True).strip()
        if not (target := folder.resolve() / name).exists():
            source = f"git+file://{PROJECT}@{name}"
            pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps"]
            subprocess.run([*pip, "--target", target, source], check=True)
        return cls(name, f"env PYTHONPATH={shlex.quote(str(target))} {OURS}")

    @classmethod
    def changed(cls, change: str) -> "Solver":
        script = str(PROJECT / "benchmarks/ablation.py")
        return cls(change, shlex.join([sys.executable, script, change, "solve", "--to", "json"]))

    def run(self, case: Case, instance: "Instance", seed: int, seconds: float) -> Run:
        track = TRACKS[case.track]
        if self.role == "metis":
            return instance.metis(self.command)
        if self.role != "ours":
            return self.timed(instance, min(track.peer_seconds, seconds))
        return self.timed(instance, seconds, f"{track.flags} --seed {seed}")

    def timed(self, instance: "Instance", seconds: float, flags: str = "") -> Run:
        """We are told the limit, and a peer gets SIGTERM at it."""
        if self.role != "ours":
            return measure(instance.file, self.name, self.command, seconds, instance.graph)
        command = f"{self.command} {flags} --threads 1 --time-limit {seconds}"
        return measure(instance.file, self.name, command, seconds + 1, instance.graph)


def add_peers(parser: argparse.ArgumentParser) -> None:
    for role in "exact", "heuristic", "metis":
        parser.add_argument(
            f"--{role}",
            type=partial(_peer, role),
            action="append",
            dest="peers",
            default=[],
            metavar="NAME=COMMAND",
        )


def _peer(role: str, entry: str) -> Solver:
    name, equals, command = entry.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected NAME=COMMAND, not {entry!r}")
    return Solver(name, command, role)


class Instance:
    """A graph, with the plain files that the programs read."""

    def __init__(self, path: Path) -> None:
        self.graph = td.read_graph(path)
        self._folder = tempfile.TemporaryDirectory()
        self._metis: Run | None = None

    @cached_property
    def file(self) -> Path:
        edges = self.graph._csr.ends().reshape(-1, 2)
        return write_pace(Path(self._folder.name, "graph.gr"), len(self.graph), edges)

    def metis(self, command: str) -> Run:
        """`ndmetis` writes an order, from which our code builds the tree."""
        if not self._metis:
            graph = self.graph._csr
            file = Path(self._folder.name, "graph")
            targets = list(map(str, (graph.targets + 1).tolist()))
            rows = (" ".join(targets[a:b]) + "\n" for a, b in pairwise(graph.offsets.tolist()))
            file.write_text(f"{graph.size} {graph.edge_count}\n{''.join(rows)}")
            watch = Stopwatch()
            done = subprocess.run([*shlex.split(command), file], stdout=subprocess.DEVNULL)
            seconds = round(watch.seconds, 3)
            if done.returncode:
                return Run("", "METIS", seconds, 0, False, problem="no tree")
            order = np.argsort(np.loadtxt(f"{file}.iperm", dtype=np.int64)).astype(np.int32)
            self._metis = Run("", "METIS", seconds, 0, False, Tree.from_order(graph, order).depth)
        return self._metis
