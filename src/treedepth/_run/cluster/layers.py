"""One layer of a bottom-up search on all workers. A task tries some ranges of first children."""

import math
import threading
from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from treedepth._model.log import logger
from treedepth._native import Csr, Ints, StampedRecords, kernels
from treedepth._run.cluster.executors import Pool, new_kind
from treedepth._search.exact.group import RECORDS_VERSION, bottom_up
from treedepth._work import machine
from treedepth._work.budget import Budget, OutOfTime
from treedepth._work.question import Question
from treedepth._work.threads import Latch, Stop, run_on_threads
from treedepth._work.ticks import POLL_SECONDS, SECOND

# A layer is cut into this many tasks for each slot, or more if each would be longer than this.
_TASKS = 6
_TASK_WORK = 5 * SECOND

_unpacking = threading.Lock()


class Layer:
    """What a worker needs for one height. Each process unpacks it once."""

    def __init__(self, question: Question, search: kernels.BottomUpSearch) -> None:
        self._version = RECORDS_VERSION
        self._k = question.k
        self._generators = question.generators
        self._size = question.graph.size
        self._ends = question.graph.ends()
        self._floors = question.graph.floors()
        self._most_load = question.most_load
        self._height = search.height
        self._totals = search.totals()
        self._pieces = [search.layer_piece(piece) for piece in range(search.layer_pieces)]
        self.bytes = sum(records.nbytes for _, records in self._pieces)
        self._search: kernels.BottomUpSearch | None = None

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_search": None}

    def __sizeof__(self) -> int:
        return self.bytes

    def unpacked(self, budget: Budget) -> kernels.BottomUpSearch:
        """The search that is kept has the limits of the task that unpacked it."""
        if self._version != RECORDS_VERSION:
            raise ValueError("the worker and the client have different versions of treedepth")
        with _unpacking:
            if not self._search:
                budget.check()
                graph = Csr.from_edges(self._size, self._ends).with_floors(self._floors)
                search = bottom_up(
                    Question(graph, self._k, self._generators, None, self._most_load), budget
                )
                search.load_layer(self._height, self._pieces, True, 1)
                budget.check()
                if not np.array_equal(search.totals(), self._totals):
                    raise ValueError("the worker has unpacked another layer than was sent")
                self._search = search
            return self._search


class Found(NamedTuple):
    log: StampedRecords
    seconds: float


@dataclass(frozen=True, eq=False)
class Combine:
    #: Rows of a root, its first child to try, and the one after its last.
    ranges: Ints
    memory: int | None

    def __call__(self, stop: Stop | None, layer: Layer) -> Found | None:
        """Return None if it was stopped."""
        # Unpacking and combining each have a budget, and a stop goes to the last.
        budgets = [_budget(self.memory)]
        found: list[Found] = []
        is_over = Latch()

        def work() -> None:
            search = layer.unpacked(budgets[0])
            budget = _budget(self.memory)
            budgets.append(budget)
            log = search.combine(self.ranges.ravel(), budget.limits, budget.meter())
            if log is not None:
                found.append(Found(log, budget.limits.elapsed))

        def work_or_watch(index: int) -> None:
            if not index:
                with suppress(OutOfTime):
                    work()
                is_over.set()
            while not is_over.wait(POLL_SECONDS):
                if stop and stop.is_set():
                    budgets[-1].interrupt()

        if not (stop and stop.is_set()):
            run_on_threads(2, work_or_watch, is_over.set)
        return found[0] if found else None


class SpreadLayer:
    """Progress moves only over ranges whose logs are merged, so no task can go missing."""

    def __init__(
        self, pool: Pool, question: Question, search: kernels.BottomUpSearch, budget: Budget
    ) -> None:
        self._pool = pool
        self._question = question
        self._search = search
        self._budget = budget
        self._stamp = search.stamp
        self._progress = search.progress()
        #: The ranges that are merged but follow a gap: their ends, by their roots and starts.
        self._merged: dict[tuple[int, int], int] = {}
        self._running: dict[Future[Found | None], Combine] = {}
        self._stop = threading.Event()
        self._bytes_back = 0
        self._task_seconds = 0.0
        self._merge_seconds = 0.0
        #: The work that the tasks took together, once the layer is over.
        self.work = 0.0

    def steps(self, expected_work: float) -> Generator[None, None, None]:
        """Ends when the layer is complete, or the executor is given up."""
        pool = self._pool
        clock = self._budget.limits
        began = clock.elapsed
        layer = Layer(self._question, self._search)
        waiting = self._tasks(expected_work)
        count = len(waiting)
        shared = None
        kind = ""
        try:
            while pool.is_working and (waiting or self._running):
                if waiting and not self._running and (shared := self._share(layer)):
                    kind = new_kind("layer")
                    sent_at = clock.elapsed
                    for task in waiting:
                        self._running[pool.submit(task, self._stop, shared, kind=kind)] = task
                    waiting = []
                pool.slots()
                if not self._running:
                    self._stop.wait(POLL_SECONDS)
                for future in wait(self._running, POLL_SECONDS, FIRST_COMPLETED).done:
                    task = self._running.pop(future)
                    if not self._receive(future, task, has_lost=bool(waiting)):
                        waiting.append(task)
                self._budget.check()
                yield
        finally:
            self._stop.set()
            for future in self._running:
                future.cancel()
        self.work = self._task_seconds * SECOND
        if pool.is_working:
            logger.info(
                "height %d on %d slots in %.1f s: %s blocks and %.1f MB out in %.1f s, "
                "%d tasks of %.1f s in all, %.1f MB back, merged in %.1f s",
                self._search.height,
                pool.slots(),
                clock.elapsed - began,
                f"{self._search.layer_size:,}",
                layer.bytes / 1e6,
                sent_at - began,
                count,
                self._task_seconds,
                self._bytes_back / 1e6,
                self._merge_seconds,
            )

    def _share(self, layer: Layer) -> object | None:
        try:
            if self._pool.slots():
                return self._pool.share(layer)
            # An adaptive cluster starts a worker only for a task.
            asking = self._pool.submit(bool, self._stop)
            while not (wait([asking], POLL_SECONDS).done or self._budget.limits.expired):
                self._pool.slots()
            asking.cancel()
        except Exception as error:
            self._pool.note(error)
        return None

    def _tasks(self, expected_work: float) -> list[Combine]:
        """Each part of a root builds the root's whole index, so roots stay whole where they can."""
        totals = self._search.totals()
        slots = max(1, self._pool.slots())
        count = max(_TASKS * slots, expected_work / _TASK_WORK)
        size = math.ceil(int((totals - self._progress).sum(dtype=np.int64)) / count)
        tasks: list[list[tuple[int, int, int]]] = []
        held = size
        for root, (done, total) in enumerate(np.column_stack([self._progress, totals]).tolist()):
            parts = min(total - done, max(1, min((total - done) // size, _TASKS * slots)))
            for part in range(parts):
                first, last = (done + (total - done) * end // parts for end in (part, part + 1))
                if held + (last - first) / 2 > size:
                    tasks.append([])
                    held = 0
                tasks[-1].append((root, first, last))
                held += last - first
        return [Combine(np.array(rows, np.int32), self._budget.stated_limit) for rows in tasks]

    def _receive(self, future: Future[Found | None], task: Combine, has_lost: bool) -> bool:
        """A lost worker may take the only copy of the layer along, and all tasks are cancelled."""
        began = self._budget.limits.elapsed
        try:
            if (found := future.result()) is None:
                raise CancelledError
        except Exception as error:
            if not (has_lost or self._budget.limits.expired):
                self._pool.note(error)
            return False
        self._pool.note(None)
        self._search.replay([found.log], False, 1)
        for root, first, last in task.ranges.tolist():
            self._merged[root, first] = last
            done = int(self._progress[root])
            while (root, done) in self._merged:
                done = self._merged.pop((root, done))
            self._progress[root] = done
        self._search.set_progress(self._stamp, self._progress)
        self._bytes_back += found.log[1].nbytes
        self._task_seconds += found.seconds
        self._merge_seconds += self._budget.limits.elapsed - began
        return True


def _budget(memory: int | None) -> Budget:
    return Budget(None, memory and memory + machine.resident(), 1)
