"""Run a stream of tasks on an executor, in bounded memory, and give the outcomes in order."""

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from typing import Any, TypeVar

from treedepth._run.cluster.executors import Pool
from treedepth._work.machine import available_cores

K = TypeVar("K")
T = TypeVar("T")
Task = Callable[[threading.Event | None], T]

# Tasks in flight for each worker. More hide the wait for one slow task, and hold more memory.
_WINDOW = 8


def in_order(
    tasks: Iterable[tuple[K, Task[T]]], executor: Any, jobs: int | None
) -> Generator[tuple[K, T], None, None]:
    """Yield each key with its task's outcome. A task that the executor loses is run here."""
    pending: deque[tuple[K, Task[T], Future[T] | None]] = deque()
    stop = threading.Event()

    def oldest() -> tuple[K, T]:
        key, task, future = pending[0]
        while future and not wait([future], 0.2).done and not future.cancelled():
            pass  # waking now and then lets Ctrl-C in on every platform
        pending.popleft()
        if future:
            try:
                outcome = future.result()
            except Exception as error:
                pool.note(error)
            else:
                pool.note(None)
                return key, outcome
        return key, task(None)

    def abandon() -> None:
        for _, _, future in pending:
            if future:
                future.cancel()
        stop.set()

    with ExitStack() as stack:
        if executor is None:
            executor = stack.enter_context(
                ThreadPoolExecutor(jobs or available_cores(), "treedepth")
            )
        pool = Pool(executor)
        stack.callback(abandon)
        stream = iter(tasks)
        while True:
            try:
                key, task = next(stream)
            except Exception as end:
                # Also when the input fails, what was read before it is delivered first.
                while pending:
                    yield oldest()
                if isinstance(end, StopIteration):
                    return
                raise
            pending.append((key, task, pool.submit(task, stop) if pool.is_working else None))
            while pending and (
                len(pending) >= _WINDOW * (jobs or pool.slots) or _is_ready(pending[0][2])
            ):
                yield oldest()


def _is_ready(future: Future[Any] | None) -> bool:
    return future is None or future.done()
