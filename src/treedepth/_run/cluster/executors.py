"""One face for `concurrent.futures` executors and Dask clients."""

import logging
import math
import pickle
import sys
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple, TypeVar

from treedepth._model.extras import require
from treedepth._model.log import logger
from treedepth._work.machine import available_cores

T = TypeVar("T")

# How long the scheduler may take to let us connect, and later to answer.
_CONNECT_SECONDS = 3
_ANSWER_SECONDS = 30
# How often we count its workers, and how often the user hears that it has none.
_COUNTING_SECONDS = 0.5
_REMINDING_SECONDS = 60
# After this many tasks in a row have failed, the executor is given up.
_MAX_FAILURES = 4


class Pool:
    """An executor that may gain and lose workers, or break. No task outlives `seconds`."""

    def __init__(self, executor: Any, seconds: float = math.inf) -> None:
        self._deadline = _Deadline(time.time() + seconds)
        client_type: Any = getattr(sys.modules.get("distributed"), "Client", ())
        self._client = executor if issubclass(type(executor), client_type) else None
        if self._client:
            self._executor = executor.get_executor(pure=False)
            self._slots = 0
        elif callable(getattr(executor, "submit", None)):
            self._executor = executor
            self._slots = getattr(executor, "_max_workers", None) or available_cores()
        else:
            raise TypeError(
                f"an executor needs a method 'submit', which {type(executor).__name__} lacks"
            )
        self._shares_memory = isinstance(executor, ThreadPoolExecutor)
        self._failures = 0
        self._ask_at = 0.0
        self._remind_at = 0.0

    @property
    def is_working(self) -> bool:
        return self._failures < _MAX_FAILURES

    @property
    def can_grow(self) -> bool:
        """An adaptive cluster grows only while tasks are waiting."""
        return self._client is not None

    def slots(self) -> int:
        """Return how many tasks can run at once now. Whoever waits for tasks keeps asking."""
        now = time.monotonic()
        if not self._client or not self.is_working or now < self._ask_at:
            return self._slots
        self._ask_at = now + _COUNTING_SECONDS
        try:
            ask = self._client.scheduler.ncores
            threads_by_worker = self._client.sync(ask, callback_timeout=_ANSWER_SECONDS)
        except Exception as error:  # the scheduler is gone
            self.note(error)
            return self._slots
        self._slots = sum(threads_by_worker.values())
        if self._slots:
            self._remind_at = 0
        elif now >= self._remind_at:
            self._remind_at = now + _REMINDING_SECONDS
            logger.warning("the scheduler has no workers; waiting for some")
        return self._slots

    def share(self, data: object) -> object:
        """Send once what many tasks need, and return what to submit in its place."""
        if not self._client:
            return data
        return self._client.scatter([data], hash=False, timeout=_CONNECT_SECONDS)[0]

    def submit(
        self,
        task: Callable[..., T],
        stop: threading.Event,
        *shared: object,
        kind: str = "treedepth",
    ) -> Future[T]:
        """Run ``task(stop, *shared)``. On Dask, cancelling the future stops it too.

        Other processes cannot see `stop`, and their tasks end at the deadline.
        """
        future: Future[T]
        try:
            if self._client:
                # As bytes, a task is not taken apart again by the client and by the scheduler.
                future = self._executor.submit(_OnDask(kind), pickle.dumps(task), *shared)
            else:
                future = self._executor.submit(
                    task, stop if self._shares_memory else self._deadline, *shared
                )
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
            logger.warning(
                "a task failed on the executor (%s: %s)%s", type(error).__name__, error, advice
            )


def new_kind(name: str) -> str:
    """Dask queues tasks for whichever worker is idle only if their kind needs few inputs in all."""
    return f"treedepth_{name}_{uuid.uuid4().hex[:8]}"


class _Deadline(NamedTuple):
    """By the wall clock, which is the only one that processes and machines share."""

    moment: float

    def is_set(self) -> bool:
        return time.time() >= self.moment


class _OnDask:
    """Dask names a task after its function."""

    def __init__(self, kind: str) -> None:
        self.__name__ = kind

    def __call__(self, task: bytes, *shared: object) -> Any:
        return pickle.loads(task)(_Cancelled(), *shared)


class _Cancelled:
    """Dask cannot interrupt a thread. It only marks the task, once no client wants it any more."""

    def __init__(self) -> None:
        self._worker = sys.modules["distributed"].get_worker()
        self._key = self._worker.get_current_task()

    def is_set(self) -> bool:
        with suppress(KeyError):
            is_closing = self._worker.status.name in ("closing", "closed")
            return is_closing or self._worker.state.tasks[self._key].state == "cancelled"
        return True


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
