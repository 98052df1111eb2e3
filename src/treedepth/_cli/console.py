"""The process around a command: its clock, signals, messages and exit statuses."""

from __future__ import annotations

import io
import math
import os
import select
import sys
import time
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from typing import TextIO

from treedepth._cli.signals import Signals
from treedepth._model.printable import printable

DONE = 0
NO = 1
BAD_INPUT = 2
UNDECIDED = 3
INTERRUPTED = 130
#: What a shell reports for a program that SIGPIPE has ended.
PIPE_CLOSED = 141

# The start of Python counts towards a time limit. A program that calls `main` may be older.
_PYTHON_START_SECONDS = 0.1


def say(message: str) -> None:
    """Write a line to standard error. File names and labels in it cannot steer the terminal."""
    try:
        print(f"treedepth: {printable(message)}", file=sys.stderr, flush=True)
    except OSError:  # nobody is listening, which is no reason to lose the result
        silence(sys.stderr)


def show(text: str | Iterable[str]) -> None:
    """Write to standard output. If its reader has gone, the exit status still tells the truth."""
    try:
        sys.stdout.writelines([text] if isinstance(text, str) else text)
        sys.stdout.flush()
    except BrokenPipeError:
        silence(sys.stdout)


def require_output() -> None:
    if sys.__stdout__ is None and sys.stdout.name == os.devnull:
        raise ValueError("standard output is closed, so the result would be lost; give -o FILE")


def silence(stream: TextIO) -> None:
    """Keep the interpreter from complaining at exit about output that cannot be written."""
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


class Console(Signals):
    """The streams, the clock and the signals of one command."""

    def __init__(self) -> None:
        super().__init__()
        self._started = time.monotonic() - min(time.process_time(), _PYTHON_START_SECONDS)
        self._stack = ExitStack()

    def __enter__(self) -> Console:
        for name in "stdout", "stderr":
            if getattr(sys, name) is None:  # it was closed when we started
                setattr(sys, name, open(os.devnull, "w"))
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        self.catch(self._stack)
        return self

    def __exit__(self, *error: object) -> None:
        with self._stack:
            for stream in sys.stdout, sys.stderr:
                try:
                    stream.flush()
                except OSError:
                    silence(stream)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def time_left(self, time_limit: float | None, reserve: float = 0) -> float | None:
        """Return what start-up and reading have left of a time limit."""
        return None if time_limit is None else max(0.0, time_limit - reserve - self.elapsed)

    def give_up(self) -> None:
        """After an abort, nothing may wait for a reader of the output that is not reading."""
        self.abort_after(math.inf)
        with suppress(OSError, ValueError):  # it is no file, or this is Windows
            if not select.select([], [sys.stdout], [], 0)[1]:
                silence(sys.stdout)
