"""SIGINT, SIGTERM and SIGHUP: an event for the search, and an abort for all else.

Python runs a handler only between two bytecodes of the main thread. A signal that comes just before
a system call, or goes to another thread, would leave that call waiting. So each signal is also
written to a pipe, and a watcher interrupts the main thread again and again until it has answered.
"""

from __future__ import annotations

import math
import os
import select
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from types import FrameType

# The watcher interrupts the main thread this often.
_NUDGE_SECONDS = 0.01
# After a signal, input may be read for this long, but only while it keeps the process busy.
_GRACE_SECONDS = 10
# The process is busy if it has used this share of a processor in a span of so many seconds.
_BUSY_SHARE = 0.1
_SPAN_SECONDS = 0.05
# If it has not been busy for this long, its input has stalled.
_STALL_SECONDS = 0.4
# An exception just after these modules took a lock leaves it taken. If the main thread is still in
# them after so many nudges, it is waiting there, and holds none.
_LOCKING_MODULES = ("threading", "concurrent", "queue", "logging", "importlib")
_MOST_DEFERRALS = 5


class _Grace:
    """The time after a first signal in which the main thread may finish what it is doing."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._last_busy = self._began
        self._span_began = self._began
        self._processor_time = time.process_time()

    def has_run_out(self) -> bool:
        """Judge the last span, if it is over, and begin the next."""
        now = time.monotonic()
        span = now - self._span_began
        if span < _SPAN_SECONDS:
            return False
        processor_time = time.process_time()
        if processor_time - self._processor_time >= _BUSY_SHARE * span:
            self._last_busy = now
        self._span_began = now
        self._processor_time = processor_time
        return now >= self._last_busy + _STALL_SECONDS or now >= self._began + _GRACE_SECONDS


class Signals:
    """Each signal sets `stop`. Too many of them raise KeyboardInterrupt in the main thread."""

    def __init__(self) -> None:
        self.stop = threading.Event()
        self._count = 0
        self._deferrals = 0
        self._patience: float = 1
        self._is_answered = True
        self._is_aborting = False
        self._is_over = False
        self._wake_watcher: Callable[[], object] | None = None

    def catch(self, stack: ExitStack) -> None:
        """Handle the signals until `stack` is closed."""
        if threading.current_thread() is not threading.main_thread():
            return
        numbers = [signal.SIGINT, signal.SIGTERM]
        # Under nohup a hang-up is ignored, and the run goes on.
        if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
            numbers.append(signal.SIGHUP)
        for number in numbers:
            _handle(number, self._on_signal, stack)
        if hasattr(signal, "pthread_kill"):
            self._start_watcher(stack)

    def abort_after(self, signals: float) -> None:
        """Raise KeyboardInterrupt once there have been more signals than this. At first, one."""
        self._patience = signals
        if self._count > signals:
            self._abort()

    def forget(self) -> None:
        """Count from zero again, as the signals so far have had their effect."""
        self._count = 0

    def _start_watcher(self, stack: ExitStack) -> None:
        reader, writer = map(_above_standard_streams, os.pipe())
        stack.callback(os.close, reader)
        stack.callback(os.close, writer)
        os.set_blocking(writer, False)
        watcher = threading.Thread(target=self._watch, args=[reader], name="treedepth", daemon=True)
        # SIGURG is ignored by default, so a late nudge does no harm.
        _handle(signal.SIGURG, self._on_nudge, stack)
        try:
            watcher.start()
        except RuntimeError:  # there is no room for another stack
            return
        wake = partial(os.write, writer, b"\0")
        self._wake_watcher = wake
        usual_hook = sys.unraisablehook

        def abort_again(lost: sys.UnraisableHookArgs) -> None:
            """An exception within a finaliser goes nowhere."""
            if lost.exc_type is not KeyboardInterrupt:
                usual_hook(lost)
                return
            wake()
            self._is_aborting = False

        def end_watcher() -> None:
            self._is_over = True
            sys.unraisablehook = usual_hook
            with suppress(BlockingIOError):
                wake()
            watcher.join()

        sys.unraisablehook = abort_again
        stack.callback(end_watcher)
        usual_pipe = signal.set_wakeup_fd(writer, warn_on_full_buffer=False)
        stack.callback(signal.set_wakeup_fd, usual_pipe)

    def _watch(self, pipe: int) -> None:
        main = threading.main_thread().ident or 0
        grace = None
        while not self._is_over:
            is_abort_due = self._count > self._patience and not self._is_aborting
            needs_nudge = is_abort_due or not self._is_answered
            if needs_nudge:
                signal.pthread_kill(main, signal.SIGURG)
            if 0 < self._count <= self._patience < math.inf:
                grace = grace or _Grace()
                if grace.has_run_out():
                    self._count += 1  # as if another signal had come
            else:
                grace = None
            # Each nudge writes to the pipe too, so the wait below would end at once.
            if needs_nudge or grace:
                time.sleep(_NUDGE_SECONDS)
            self._wait_for_signal(pipe)

    def _wait_for_signal(self, pipe: int) -> None:
        """Wait for a moment, or for good if there is nothing to watch."""
        is_idle = self._is_answered and not self._count
        readable, _, _ = select.select([pipe], [], [], None if is_idle else _NUDGE_SECONDS)
        if readable and set(os.read(pipe, 4096)) != {signal.SIGURG}:
            self._is_answered = False

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        self._count += 1
        self._is_aborting = False
        if not self.stop.is_set() and self._count == 1:
            self.stop.set()
        self._abort_if_due(frame)

    def _on_nudge(self, number: int, frame: FrameType | None) -> None:
        """Python runs all the pending handlers together, so the signal's own has its turn now."""
        self._is_answered = True
        self._abort_if_due(frame)

    def _abort_if_due(self, frame: FrameType | None) -> None:
        if self._count <= self._patience or self._is_aborting:
            return
        module = str(frame.f_globals.get("__name__")) if frame else ""
        is_risky = module.partition(".")[0] in _LOCKING_MODULES
        if is_risky and self._wake_watcher and self._deferrals < _MOST_DEFERRALS:
            self._deferrals += 1
        else:
            self._abort()

    def _abort(self) -> None:
        self._is_aborting = True
        self._deferrals = 0
        raise KeyboardInterrupt


def _handle(
    number: int, handler: Callable[[int, FrameType | None], None], stack: ExitStack
) -> None:
    usual_handler = signal.signal(number, handler)
    stack.callback(signal.signal, number, usual_handler)


def _above_standard_streams(handle: int) -> int:
    """If the process began without one of them, a new pipe would take its place."""
    if handle > 2:
        return handle
    try:
        return _above_standard_streams(os.dup(handle))
    finally:
        os.close(handle)
