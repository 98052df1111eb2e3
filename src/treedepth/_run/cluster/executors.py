"""One face for `concurrent.futures` executors and Dask clients."""

import logging
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from treedepth._model.extras import require
from treedepth._work.machine import available_cores

T = TypeVar("T")

_CONNECT_SECONDS = 3
# After this many tasks in a row have failed, the executor is given up.
_MAX_FAILURES = 4
_log = logging.getLogger("treedepth")


class Pool:
    """An executor that may lose workers, or break altogether."""

    def __init__(self, executor: Any) -> None:
        client_type: Any = getattr(sys.modules.get("distributed"), "Client", ())
        if issubclass(type(executor), client_type):
            self._executor = executor.get_executor(pure=False)
            self.slots = sum(executor.nthreads().values())
            if not self.slots:
                _log.warning("the scheduler has no workers yet; waiting for some")
        elif callable(getattr(executor, "submit", None)):
            self._executor = executor
            self.slots = getattr(executor, "_max_workers", None) or available_cores()
        else:
            raise TypeError(
                f"an executor needs a method 'submit', which {type(executor).__name__} lacks"
            )
        self.slots = max(1, self.slots)
        self._shares_memory = isinstance(executor, ThreadPoolExecutor)
        self._failures = 0

    @property
    def is_working(self) -> bool:
        return self._failures < _MAX_FAILURES

    def submit(
        self, task: Callable[[threading.Event | None], T], stop: threading.Event
    ) -> Future[T]:
        """Run ``task(stop)``. Only threads can see `stop`; other tasks end at their own limit."""
        future: Future[T]
        try:
            future = self._executor.submit(run_task, task, stop if self._shares_memory else None)
        except Exception as error:  # the executor is broken or closed
            future = Future()
            future.set_exception(error)
        return future

    def note(self, error: BaseException | None) -> None:
        """Record how a task ended."""
        if error is None:
            self._failures = 0
        elif self.is_working:
            self._failures += 1
            advice = "" if self.is_working else "; going on without the executor"
            _log.warning(
                "a task failed on the executor (%s: %s)%s", type(error).__name__, error, advice
            )


def run_task(task: Callable[[threading.Event | None], T], stop: threading.Event | None) -> T:
    return task(stop)


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """Yield a client of a running scheduler. It listens on no port and starts no dashboard."""
    distributed = require("distributed", "cluster", "--scheduler")
    # What goes wrong reaches the user through our own messages.
    logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise ValueError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    try:
        yield client
    finally:
        client.close(timeout=_CONNECT_SECONDS)
