"""Run a stream of tasks on an executor, in bounded memory, and give the outcomes in order."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, cast

from treedepth._run.cluster.chunks import CHUNK_SECONDS, Chunk, Done, Task
from treedepth._run.cluster.executors import Pool
from treedepth._work import machine
from treedepth._work.threads import Latch
from treedepth._work.ticks import POLL_SECONDS

K = TypeVar("K")
T = TypeVar("T")

# Unfinished chunks for each slot.
_AHEAD = 3
# Dask adds a worker for each five seconds of waiting work, so it is given more.
_AHEAD_ON_DASK = 16
# The most tasks in a chunk.
_LARGEST_CHUNK = 1000
# A chunk has at most this many times the tasks of the last, since later graphs may be harder.
_CHUNK_GROWTH = 3
# The vertices and edges of all the tasks that may wait behind a slow one.
_MOST_HELD = 10**7
# The memory for each of those, to solve its graph and to read another as large meanwhile.
_BYTES_FOR_EACH = 200


def in_order(
    tasks: Iterable[tuple[K, Task[T]] | None],
    executor: Any,
    jobs: int | None,
    on_wait: Callable[[], None] = lambda: None,
    memory_limit: int | None = None,
) -> Generator[tuple[K, T], None, None]:
    """Yield each key with its task's outcome. A task that the executor loses is run here.

    `on_wait` is called now and then while the next outcome is slow to come. `memory_limit` is for
    this process, which holds the graphs that are read ahead. At a None among the tasks, reading
    waits until all before it are done.
    """
    with ExitStack() as stack:
        if executor is None:
            threads = ThreadPoolExecutor(jobs or machine.available_cores(), "treedepth")
            executor = stack.enter_context(threads)
        line = _Line(iter(tasks), Pool(executor), jobs, machine.room_for_reading(memory_limit))
        stack.callback(line.abandon)
        yield from line.outcomes(on_wait)


@dataclass(eq=False)
class _Sent(Generic[K, T]):
    """A chunk. Without outcomes or a future, it is to be run here."""

    items: list[tuple[K, Task[T]]]
    future: Future[Done] | None = None
    outcomes: list[object] | None = None


class _Line(Generic[K, T]):
    """Workers go on past a slow chunk, while the outcomes that wait behind it fit in memory."""

    def __init__(
        self,
        stream: Iterator[tuple[K, Task[T]] | None],
        pool: Pool,
        jobs: int | None,
        room: int | None,
    ) -> None:
        #: With so many vertices and edges in the line, no further graph is read.
        self._full = math.inf if room is None else room / _BYTES_FOR_EACH
        self._stream = stream
        self._pool = pool
        self._jobs = jobs
        self._line: deque[_Sent[K, T]] = deque()
        self._running: set[_Sent[K, T]] = set()
        self._stop = threading.Event()
        self._news = Latch()
        self._end: Exception | None = None
        self._is_draining = False
        self._began = time.monotonic()
        self._chunk_size = 1
        self._held = 0
        self._received = 0
        #: Sums over the chunks so far, in which each counts twice as much as the one before.
        self._recent_tasks = 0.0
        self._recent_seconds = 0.0

    def outcomes(self, on_wait: Callable[[], None]) -> Iterator[tuple[K, T]]:
        while self._line or not self._end:
            self._news = Latch()
            for sent in [sent for sent in self._running if sent.future and sent.future.done()]:
                self._receive(sent)
            has_room = self._has_room()
            if has_room:
                self._read_chunk()
            if self._line and (first := self._line[0]) not in self._running:
                if first.outcomes is None:
                    on_wait()
                    self._settle(first, Chunk([task for _, task in first.items])(None))
                for (key, task), outcome in zip(first.items, first.outcomes or [], strict=True):
                    self._held -= _weight(task)
                    yield key, cast(T, outcome)
                self._line.popleft()
            elif not has_room and not self._news.wait(POLL_SECONDS):
                on_wait()
        # Also when the input fails, what was read before it is delivered first.
        if not isinstance(self._end, StopIteration):
            raise self._end

    def abandon(self) -> None:
        for sent in self._running:
            if sent.future:
                sent.future.cancel()
        self._stop.set()

    def _has_room(self) -> bool:
        slots = max(1, self._pool.slots())
        if not self._line:
            self._is_draining = False
        if self._end or self._is_draining or not self._pool.is_working:
            return not self._end and not self._line
        if self._line and self._line[0] not in self._running and len(self._running) >= slots:
            return False  # what is ready goes out first
        slots = self._jobs or slots
        ahead = _AHEAD_ON_DASK if self._pool.can_grow else _AHEAD
        # Until the size of a chunk is known, few go out, unless they turn out to be slow.
        seconds = int(time.monotonic() - self._began)
        ahead = min(ahead, 2 + max(self._received // slots // 2, seconds))
        has_memory = self._held < _MOST_HELD or len(self._line) < 2 * slots
        return has_memory and self._held < self._full and len(self._running) < ahead * slots

    def _read_chunk(self) -> None:
        """A source that is slow does not get to hold up the tasks that it has given."""
        items: list[tuple[K, Task[T]]] = []
        until = time.monotonic() + 2 * POLL_SECONDS
        try:
            while not items or (len(items) < self._chunk_size and time.monotonic() < until):
                if (item := next(self._stream)) is None:
                    self._is_draining = True
                    break
                items.append(item)
                self._held += _weight(item[1])
                if self._held >= self._full:
                    break
        except Exception as end:
            self._end = end
        if items:
            self._line.append(self._send(items))

    def _send(self, items: list[tuple[K, Task[T]]]) -> _Sent[K, T]:
        sent = _Sent(items)
        if self._pool.is_working:
            sent.future = self._pool.submit(Chunk([task for _, task in items]), self._stop)
            sent.future.add_done_callback(lambda _: self._news.set())
            self._running.add(sent)
        return sent

    def _receive(self, sent: _Sent[K, T]) -> None:
        assert sent.future
        self._running.remove(sent)
        try:
            done = sent.future.result()
        except Exception as error:
            self._pool.note(error)
        else:
            self._pool.note(None)
            self._settle(sent, done)

    def _settle(self, sent: _Sent[K, T], done: Done) -> None:
        count = len(done.outcomes)
        self._received += 1
        self._fit_chunk_size(done)
        rest = sent.items[count:]
        sent.items = sent.items[:count]
        sent.outcomes = done.outcomes
        # What was left may be slow too, so it is spread over the workers.
        size = max(self._chunk_size, len(rest) // (_AHEAD * max(1, self._pool.slots())))
        for place, first in enumerate(range(0, len(rest), size), self._line.index(sent) + 1):
            self._line.insert(place, self._send(rest[first : first + size]))

    def _fit_chunk_size(self, done: Done) -> None:
        count = len(done.outcomes)
        self._recent_tasks = self._recent_tasks / 2 + count
        self._recent_seconds = self._recent_seconds / 2 + done.seconds
        fitting = int(CHUNK_SECONDS * self._recent_tasks / (self._recent_seconds or 1))
        most = min(max(_CHUNK_GROWTH * count, self._chunk_size), _LARGEST_CHUNK)
        self._chunk_size = max(1, min(fitting, most))


def _weight(task: Task[object]) -> int:
    """Return its vertices and edges, and about as many for all else that it holds."""
    solve = task.solve_task
    return 100 + len(solve.graph) + solve.graph.num_edges if solve else _MOST_HELD // 200
