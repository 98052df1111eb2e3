"""The process around a command: its clock, signals, messages and exit statuses."""

from __future__ import annotations

import io
import os
import signal
import sys
import threading
import time
from typing import Any, TextIO

from treedepth._model.printable import printable

DONE, NO, BAD_INPUT, UNDECIDED, INTERRUPTED = 0, 1, 2, 3, 130
#: What a shell reports for a program that SIGPIPE has ended.
PIPE_CLOSED = 141

_GRACE_SECONDS = 10
# The start of Python counts towards a time limit. A program that calls `main` may be older.
_PYTHON_START_SECONDS = 0.1


def say(message: str) -> None:
    """Write a line to standard error. File names and labels in it cannot steer the terminal."""
    try:
        print(f"treedepth: {printable(message)}", file=sys.stderr, flush=True)
    except OSError:  # nobody is listening, which is no reason to lose the result
        silence(sys.stderr)


def show(text: str) -> None:
    """Write to standard output. If its reader has gone, the exit status still tells the truth."""
    try:
        sys.stdout.write(text)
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


class Console:
    """Turns SIGINT, SIGTERM and SIGHUP into the event `stop`, so that a result is still written."""

    def __init__(self) -> None:
        self.stop = threading.Event()
        self._signals = 0
        self._patience: float = 1
        self._started = time.monotonic() - min(time.process_time(), _PYTHON_START_SECONDS)
        self._handlers: dict[signal.Signals, Any] = {}

    def __enter__(self) -> Console:
        for name in "stdout", "stderr":
            if getattr(sys, name) is None:  # it was closed when we started
                setattr(sys, name, open(os.devnull, "w"))
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        if threading.current_thread() is threading.main_thread():
            # Under nohup a hang-up is ignored, and the run goes on.
            is_heeded = (
                hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN
            )
            for number in signal.SIGINT, signal.SIGTERM, *([signal.SIGHUP] if is_heeded else []):
                self._handlers[number] = signal.signal(number, self._on_signal)
        return self

    def __exit__(self, *error: object) -> None:
        if self._signals and hasattr(signal, "SIGALRM"):
            signal.alarm(0)
        for stream in sys.stdout, sys.stderr:
            try:
                stream.flush()
            except OSError:
                silence(stream)
        for number, handler in self._handlers.items():
            signal.signal(number, handler)

    def abort_after(self, signals: float) -> None:
        """Raise KeyboardInterrupt once there have been more signals than this. At first, one."""
        self._patience = signals
        if self._signals > signals:
            raise KeyboardInterrupt

    def time_left(self, time_limit: float | None, reserve: float = 0) -> float | None:
        """Return what start-up and reading have left of a time limit."""
        if time_limit is None:
            return None
        return max(0.0, time_limit - reserve - (time.monotonic() - self._started))

    def _on_signal(self, number: int, frame: object) -> None:
        self._signals += 1
        if self._signals == 1:
            self.stop.set()
            # Input that has stalled must not keep the process alive: the alarm counts as a second.
            if hasattr(signal, "SIGALRM"):
                self._handlers[signal.SIGALRM] = signal.signal(signal.SIGALRM, self._on_signal)
                signal.alarm(_GRACE_SECONDS)
        self.abort_after(self._patience)
