"""Run a stream of tasks on an executor, in bounded memory, and give the outcomes in order."""

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any, TypeVar

from treedepth._run.cluster.executors import Pool
from treedepth._work.machine import available_cores
from treedepth._work.threads import Latch

K = TypeVar("K")
T = TypeVar("T")
Task = Callable[[threading.Event | None], T]

# Tasks in flight for each worker. More hide the wait for one slow task, and hold more memory.
_WINDOW = 8
_POLL_SECONDS = 0.2


def in_order(
    tasks: Iterable[tuple[K, Task[T]]],
    executor: Any,
    jobs: int | None,
    on_wait: Callable[[], None] = lambda: None,
) -> Generator[tuple[K, T], None, None]:
    """Yield each key with its task's outcome. A task that the executor loses is run here.

    `on_wait` is called now and then while the next outcome is slow to come.
    """
    pending: deque[tuple[K, Task[T], Future[T] | None]] = deque()
    stop = threading.Event()

    def oldest() -> tuple[K, T]:
        (key, task, future), done = pending[0], Latch()
        if future:
            future.add_done_callback(lambda _: done.set())
        while future and not done.wait(_POLL_SECONDS):
            on_wait()
        pending.popleft()
        if future:
            try:
                outcome = future.result()
            except Exception as error:
                pool.note(error)
            else:
                pool.note(None)
                return key, outcome
        on_wait()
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
