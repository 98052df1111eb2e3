"""The process around a command: its clock, signals, messages and exit statuses."""

from __future__ import annotations

import io
import signal
import sys
import threading
import time
from typing import Any

from treedepth._model.printable import printable

DONE, NO, BAD_INPUT, UNDECIDED, INTERRUPTED = 0, 1, 2, 3, 130

_GRACE_SECONDS = 10


def say(message: str) -> None:
    """Write a line to standard error. File names and labels in it cannot steer the terminal."""
    print(f"treedepth: {printable(message)}", file=sys.stderr)


class Console:
    """Turns SIGINT and SIGTERM into the event `stop`, so that a command can write what it has."""

    def __init__(self) -> None:
        self.stop = threading.Event()
        self._signals = 0
        self._patience: float = 1
        self._started = time.monotonic()
        self._handlers: dict[signal.Signals, Any] = {}

    def __enter__(self) -> Console:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        if threading.current_thread() is threading.main_thread():
            for number in signal.SIGINT, signal.SIGTERM:
                self._handlers[number] = signal.signal(number, self._on_signal)
        return self

    def __exit__(self, *error: object) -> None:
        if self._signals and hasattr(signal, "SIGALRM"):
            signal.alarm(0)
        for number, handler in self._handlers.items():
            signal.signal(number, handler)

    def abort_after(self, signals: float) -> None:
        """Raise KeyboardInterrupt once there have been more signals than this. At first, one."""
        self._patience = signals
        if self._signals > signals:
            raise KeyboardInterrupt

    def time_left(self, time_limit: float | None) -> float | None:
        """Return what start-up and reading have left of a time limit."""
        if time_limit is None:
            return None
        return max(0.0, time_limit - (time.monotonic() - self._started))

    def _on_signal(self, number: int, frame: object) -> None:
        self._signals += 1
        if self._signals == 1:
            self.stop.set()
            # Input that has stalled must not keep the process alive: the alarm counts as a second.
            if hasattr(signal, "SIGALRM"):
                self._handlers[signal.SIGALRM] = signal.signal(signal.SIGALRM, self._on_signal)
                signal.alarm(_GRACE_SECONDS)
        self.abort_after(self._patience)
