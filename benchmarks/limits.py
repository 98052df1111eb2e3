"""Whether limits and signals are heeded. Each check prints its worst cases first.

time      how far a solve runs past its time limit, for each method
watchdog  the longest stretches in which a search does not look at its limits, and where
memory    the peak of the command against its memory limit, for each output format
signals   the delay from a signal at a random moment to the exit
"""

import argparse
import multiprocessing
import os
import random
import signal
import subprocess
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

import networkx as nx
from processes import COMMAND, PRINT_PEAK, Stopwatch, status_of
from report import markdown
from scoring import job_for

import treedepth as td
from treedepth._model.options import METHODS, OUTPUTS
from treedepth._run.job import Job
from treedepth._run.runner import run_method
from treedepth._work.budget import OutOfTime

_NUMPY = [sys.executable, "-c", "import numpy"]
# Runs the command and prints its peak.
_WITH_PEAK = f"""
import sys, treedepth._cli
status = treedepth._cli.main(sys.argv[1:])
{PRINT_PEAK}
sys.exit(status)
"""

Row = tuple[float, *tuple[object, ...]]


def overshoots(path: Path, arguments: argparse.Namespace) -> list[Row]:
    graph = td.read_graph(path)
    rows = []
    for method in arguments.methods:
        for limit in arguments.seconds:
            watch = Stopwatch()
            with suppress(td.GraphTooLarge):
                result = td.solve(graph, method=method, time_limit=limit, threads=arguments.threads)
                rows.append((watch.seconds - limit, path.name, method, f"{limit} s"))
                if result.stop_reason != "time_limit":
                    break
    return rows


def unwatched(path: Path, arguments: argparse.Namespace) -> list[Row]:
    graph = td.read_graph(path)
    rows = []

    def work(job: Job) -> None:
        with suppress(OutOfTime, td.GraphTooLarge):
            run_method(job)

    for method in arguments.methods:
        job = job_for(graph, method=method, time_limit=arguments.seconds[-1])
        longest = 0.0
        place = ""
        thread = threading.Thread(target=work, args=[job])
        thread.start()
        while thread.is_alive():
            thread.join(0.01)
            frame = sys._current_frames().get(thread.ident or 0)
            seconds = job.budget.limits.unwatched
            if frame and seconds > max(0.05, longest):
                longest = seconds
                stack = traceback.extract_stack(frame)[-3:]
                place = " > ".join(f"{Path(f.filename).stem}.{f.name}" for f in stack)
        rows.append((longest, path.name, method, place))
    return rows


def peaks(path: Path, arguments: argparse.Namespace) -> list[Row]:
    rows: list[Row] = []
    with tempfile.TemporaryDirectory() as folder:
        for megabytes in arguments.megabytes:
            for extension in arguments.extensions:
                flags = f"--memory-limit {megabytes}M --time-limit {arguments.seconds[-1]}"
                flags += f" --threads {arguments.threads} --method {arguments.methods[0]}"
                output = f"{folder}/{megabytes}{extension}"
                words = ["solve", "-q", path, *flags.split(), "-o", output]
                watch = Stopwatch()
                done = subprocess.run(
                    [sys.executable, "-c", _WITH_PEAK, *words], capture_output=True
                )
                outcome = f"{'refused' if done.returncode else 'written'} in {watch.seconds:.2f} s"
                share = float(done.stdout) / megabytes
                rows.append((share, path.name, f"{megabytes}M, {extension}", outcome))
    return rows


def signal_delay(seed: int, patience: float = 20) -> Row:
    """Raises unless the command ends in time, with a status and a message that fit."""
    rng = random.Random(seed)
    command = rng.choice(["batch", "solve"])
    is_piped = rng.random() < 0.6
    data = _many_graphs(rng, is_piped) if command == "batch" else _hard_graph()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_bytes(data)
        flags = ["--to", "counts"] if command == "batch" else []
        if rng.random() < 0.7:
            flags += ["-o", "out"]
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        words = [*COMMAND, command, "-" if is_piped else "in", *flags]
        with subprocess.Popen(words, cwd=folder, bufsize=0, **pipes) as process:
            try:
                while process.poll() is None and not _catches_signals(process.pid):
                    time.sleep(0.002)
                if is_piped:
                    os.write(process.stdin.fileno(), data)
                if is_piped and command == "solve" and rng.random() < 0.7:
                    process.stdin.close()
                time.sleep(rng.uniform(0, rng.choice([0.001, 0.5])))
                process.send_signal(rng.choice([signal.SIGINT, signal.SIGTERM]))
                watch = Stopwatch()
                status = process.wait(patience)
                delay = watch.seconds
            finally:
                process.kill()
            errors = process.stderr.read()
            if b"Traceback" in errors or status not in (0, 130):
                raise RuntimeError(f"seed {seed}: status {status}, {errors.decode()}")
    return delay, f"seed {seed}", command, "pipe" if is_piped else "file"


def _many_graphs(rng: random.Random, is_piped: bool) -> bytes:
    """A file always ends with a slow graph, or the batch might be over before the signal."""
    has_slow_graph = not is_piped or rng.random() < 0.3
    codes = b"H?qcb@W\n" * rng.choice([25_000, rng.randrange(1, 60_000)])
    if has_slow_graph:
        codes += nx.to_graph6_bytes(nx.random_regular_graph(3, 200, seed=0), header=False)
    return codes


def _hard_graph() -> bytes:
    edges = nx.random_regular_graph(3, 600, seed=0).edges
    return "".join(f"{u} {v}\n" for u, v in edges).encode()


def _catches_signals(pid: int) -> bool:
    caught = status_of(pid, "SigCgt")
    return bool(int(caught, 16) >> (signal.SIGTERM - 1) & 1)


def _rows(arguments: argparse.Namespace) -> Iterator[Row]:
    with multiprocessing.Pool(arguments.jobs, maxtasksperchild=20) as pool:
        if arguments.check == "signals":
            yield from pool.imap_unordered(signal_delay, range(arguments.count))
            return
        check = {"time": overshoots, "watchdog": unwatched, "memory": peaks}[arguments.check]
        paths = [
            p for g in arguments.graphs for p in (sorted(g.rglob("*.gr*")) if g.is_dir() else [g])
        ]
        for rows in pool.imap_unordered(partial(check, arguments=arguments), paths):
            yield from rows


def sample(data: Path) -> Iterator[dict[str, object]]:
    """For the full run: a few of each check, and the time that the command takes to start."""
    graphs = "real/road_NY", "field/large/bricks_22", "field/medium/ex003", "named/biggs-smith"
    paths = [str(path) for name in graphs for path in data.glob(f"{name}.gr*")]
    for words in (
        ["time", *paths, "--methods", "auto", "minors", "heuristic", "bottom-up", "top-down"],
        ["memory", *paths[:2], "--megabytes", "150", "--extensions", ".json", ".td", ".csv"],
        ["signals", "--count", "60"],
    ):
        for figure, *case in _rows(_parser().parse_args(words)):
            yield {"check": words[0], "figure": round(figure, 3), "case": " ".join(case)}
    for _ in range(10):
        for check, command in ("start", [*COMMAND, "solve"]), ("numpy", _NUMPY):
            watch = Stopwatch()
            subprocess.run(command, input=b"1 2\n2 3\n", capture_output=True, check=True)
            yield {"check": check, "figure": round(watch.seconds, 3)}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    add = parser.add_argument
    add("check", choices=["time", "watchdog", "memory", "signals"])
    add("graphs", nargs="*", type=Path, help="files, or folders of them")
    add("--methods", nargs="+", default=METHODS)
    add("--seconds", nargs="+", type=float, default=[1, 3])
    add("--megabytes", nargs="+", type=int, default=[100, 150, 200])
    add("--extensions", nargs="+", default=[*(names[0] for names in OUTPUTS.values()), ".png"])
    add("--count", type=int, default=2000, help="of the signals")
    add("--threads", type=int, default=1)
    add("--jobs", type=int, default=1, help="runs at a time")
    add("--show", type=int, default=15, help="so many of the worst")
    return parser


def main(argv: Sequence[str] | None = None) -> None:
    arguments = _parser().parse_args(argv)
    rows = sorted(_rows(arguments), key=lambda row: -row[0])
    figure = "peak / limit" if arguments.check == "memory" else "seconds"
    worst = ([f"{row[0]:.2f}", *row[1:]] for row in rows[: arguments.show])
    print(markdown([figure, "case", "", ""], worst), f"of {len(rows):,} runs", sep="\n")


if __name__ == "__main__":
    main()
