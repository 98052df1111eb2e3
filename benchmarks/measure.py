"""Run one solver on one instance as PACE did, and check what it wrote."""

import json
import os
import shlex
import signal
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from processes import Stopwatch, peak_megabytes

import treedepth as td

# After SIGTERM a solver has this long to write its tree.
GRACE_SECONDS = 5


@dataclass(frozen=True)
class Run:
    instance: str
    solver: str
    seconds: float
    megabytes: float
    #: The solver ended by itself, with a valid tree. For an exact solver that is a proof.
    finished: bool
    depth: int | None = None
    lower_bound: int | None = None
    problem: str = ""

    def figures(self) -> dict[str, object]:
        names = "seconds", "megabytes", "finished", "depth", "lower_bound"
        return {name: getattr(self, name) for name in names}


def measure(
    instance: Path, solver: str, command: str, time_limit: float, graph: td.Graph | None = None
) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        answer = Path(folder) / "answer"
        seconds, megabytes, in_time = _execute(command, instance, answer, time_limit)
        known = instance.stem, solver, round(seconds, 3), round(megabytes)
        if not answer.stat().st_size:
            return Run(*known, finished=False, problem="no tree")
        try:
            depth = td.verify(graph or td.read_graph(instance), answer)
        except ValueError as error:
            return Run(*known, finished=False, problem=f"invalid: {error}")
        text = answer.read_text()
    if not text.startswith("{"):
        return Run(*known, in_time, depth)
    lower_bound = json.loads(text)["lower_bound"]
    return Run(*known, in_time and lower_bound == depth, depth, lower_bound)


def _execute(command: str, instance: Path, answer: Path, limit: float) -> tuple[float, float, bool]:
    """Return the seconds, the peak megabytes, and whether it ended well before the signal."""
    with instance.open("rb") as source, answer.open("wb") as sink:
        watch = Stopwatch()
        process = subprocess.Popen(
            shlex.split(command), stdin=source, stdout=sink, stderr=subprocess.DEVNULL
        )
    signals = [(limit, signal.SIGTERM), (limit + GRACE_SECONDS, signal.SIGKILL)]
    peak = 0.0
    while process.poll() is None:
        elapsed = watch.seconds
        if signals and elapsed >= signals[0][0]:
            os.kill(process.pid, signals.pop(0)[1])
        peak = max(peak, peak_megabytes(process.pid))
        time.sleep(min(0.02, 0.002 + elapsed / 200))
    return watch.seconds, peak, len(signals) == 2 and process.returncode == 0
