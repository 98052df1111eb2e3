"""Run one function on several threads. The kernels release the GIL, so they do run at once."""

import mmap
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol, TypeVar

from treedepth._native import kernels
from treedepth._work.ticks import POLL_SECONDS

T = TypeVar("T")

#: Twice the usual stack, in bytes of address space.
_ROOM_FOR_A_THREAD = 16 << 20


class Stop(Protocol):
    def is_set(self) -> bool: ...


class Latch:
    """An event that is safe to wait for where Ctrl-C may arrive.

    `threading.Event` and `concurrent.futures.wait` take a lock in Python code. A KeyboardInterrupt
    just after that leaves it taken, and the thread that signals then blocks for ever. Here
    setting takes no lock.
    """

    def __init__(self) -> None:
        self._is_set = False
        self._signal = threading.Lock()
        self._signal.acquire()

    def set(self) -> None:
        self._is_set = True
        with suppress(RuntimeError):  # it was set before
            self._signal.release()

    def wait(self, seconds: float) -> bool:
        if not self._is_set:
            self._signal.acquire(timeout=seconds)
        return self._is_set


def started(thread: threading.Thread) -> bool:
    """Start a thread, unless there is no room for it.

    Python waits for ever for one that gets a stack and then has no memory to say that it runs.
    """
    try:
        mmap.mmap(-1, _ROOM_FOR_A_THREAD, access=mmap.ACCESS_COPY).close()
        thread.start()
    except (OSError, RuntimeError):
        return False
    return True


def run_on_threads(count: int, work: Callable[[int], object], abort: Callable[[], None]) -> None:
    """Call ``work(index)`` on up to `count` threads. An error calls `abort` and is raised."""
    errors: list[BaseException] = []

    def guarded(index: int) -> None:
        try:
            work(index)
        except BaseException as error:
            errors.append(error)
            abort()

    def join_in(index: int) -> None:
        if kernels.prepare_thread():
            guarded(index)

    others = [
        threading.Thread(target=join_in, args=(i,), name="treedepth") for i in range(1, count)
    ]
    others = [thread for thread in others if started(thread)]
    guarded(0)
    for thread in others:
        thread.join()
    if errors:
        raise errors[0]


def run_watched(work: Callable[[], T], watch: Callable[[], object], abort: Callable[[], None]) -> T:
    """Return ``work()`` from another thread, since Ctrl-C does not reach one that is in a kernel.

    This thread calls `watch` meanwhile. If that raises, it calls `abort` and waits for the end.
    """
    results: list[T] = []
    errors: list[BaseException] = []
    done = Latch()

    def guarded() -> None:
        try:
            results.append(work())
        except BaseException as error:
            errors.append(error)
        done.set()

    thread = threading.Thread(target=guarded, name="treedepth", daemon=True)
    if not started(thread):
        return work()
    try:
        while not done.wait(POLL_SECONDS):
            watch()
    except BaseException:
        abort()
        raise
    finally:
        thread.join()
    if errors:
        raise errors[0]
    return results[0]
