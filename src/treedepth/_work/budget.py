"""The time, work, memory and threads that one solve may use."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from numbers import Integral, Real

from treedepth._native import Csr, Meter, kernels
from treedepth._work import machine
from treedepth._work.allowance import Allowance
from treedepth._work.question import Supervisor
from treedepth._work.ticks import SECOND

MAX_THREADS = 1024
UNLIMITED_WORK = 1 << 62
# About all that a technique needs on one thread, beside the tables of an exact search.
_BYTES_PER_VERTEX = 130
_BYTES_PER_EDGE = 45
# Of that, what the reductions and the searches for trees hold in Python. Their kernels count the
# rest as they allocate it, so they may be tried with no more room than this.
_UNCOUNTED_PER_VERTEX = 115
_UNCOUNTED_PER_EDGE = 20
# A kernel leaves this much free, for checking and saving a result meanwhile.
_SAVING_PER_VERTEX = 24
# With so many vertices and edges, a kernel takes about a megabyte.
_SMALL_GRAPH = 20_000


class OutOfTime(Exception):
    """Unwinds a search whose time or work has run out, or which was told to stop."""


class Budget:
    """Limits shared by everything that runs for one solve. Safe to use from any thread."""

    def __init__(
        self,
        time_limit: float | None = None,
        memory_limit: int | str | None = None,
        threads: int | None = None,
        most_bytes: int | None = None,
        work_limit: float | None = None,
    ) -> None:
        """Of a memory limit that is for several solves, this one takes at most `most_bytes`."""
        self.seconds = _checked_limit("time_limit", time_limit, "seconds")
        self.allowance = Allowance(SECOND * _checked_limit("work_limit", work_limit, "units"))
        self._work_began: float | None = None
        if threads is None:
            threads = machine.available_cores()
        self.threads = min(whole("threads", threads, least=1), MAX_THREADS)
        self.stated_limit = None if memory_limit is None else machine.parse_size(memory_limit)
        if self.stated_limit is None:
            room = machine.default_limit()
        else:
            # A stated limit is for the whole process, so what it holds already counts.
            room = max(0, self.stated_limit - machine.resident())
        self._most_bytes = most_bytes or math.inf
        self._first_room = int(min(room, self._most_bytes))
        self._kept_free = 0
        self.limits = kernels.Limits(self.seconds, self._first_room)
        if not self.allowance.limit:
            self.limits.stop()
        self.interrupted = False
        #: Told how far a method with a known amount of work has come: (stage, share done).
        self.report: Callable[[str, float], None] = lambda stage, fraction: None
        #: The errors of heuristics that the run has survived, for a warning at its end.
        self.bugs: list[str] = []
        #: Whether an order had to do without one of its first steps, for lack of memory.
        self.is_cramped = False
        #: Runs the long searches, if there is a checkpoint or a cluster.
        self.supervisor: Supervisor | None = None

    @property
    def has_end(self) -> bool:
        """Whether there is a limit on the time or on the work."""
        return min(self.seconds, self.allowance.limit) < math.inf

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.seconds - self.limits.elapsed)

    def replan(self) -> None:
        """Bring the allowance in line with the clock. Schedulers call this between two steps."""
        now = self.limits.elapsed
        if self._work_began is None:
            self._work_began = now
        self.allowance.fit_to_clock(now - self._work_began, self.seconds_left)

    def spend(self, work: float) -> None:
        self.allowance.spent += work
        if self.allowance.spent >= self.allowance.limit:
            self.limits.stop()

    def observe_memory(self) -> None:
        """Let the searches know what the rest of the process holds by now."""
        if self.stated_limit is not None and (resident := machine.resident()):
            self.limits.observe(self.stated_limit - self._kept_free, resident)

    def memory_held(self) -> int:
        return machine.resident() if self.stated_limit else self.limits.bytes_used

    def threads_for(self, graph: Csr) -> int:
        """Return how many threads have room for any work on this graph, or raise MemoryError."""
        if not (threads := self._threads_with_room(graph)):
            raise MemoryError
        return threads

    def threads_for_trees(self, graph: Csr) -> int:
        """The same for work whose kernels count their memory, and which may so try with less."""
        if threads := self._threads_with_room(graph):
            return threads
        self.require_room(
            _UNCOUNTED_PER_VERTEX * graph.size + _UNCOUNTED_PER_EDGE * graph.edge_count
        )
        return 1

    def require_room(self, needed: int) -> None:
        if self._room(needed) <= needed:
            raise MemoryError

    def prepare_kernel(self, graph: Csr) -> None:
        """Bring the account up to date, if a kernel on this graph could take much."""
        if self.stated_limit and graph.size + graph.edge_count > _SMALL_GRAPH:
            self._kept_free = max(self._kept_free, _SAVING_PER_VERTEX * graph.size)
            self._room(2 * _needed_for(graph))
            self.observe_memory()

    def _threads_with_room(self, graph: Csr) -> int:
        """Half as much again stays free, for checking and saving a result meanwhile."""
        needed = _needed_for(graph)
        room = self._room((self.threads + 1) * needed)
        return max(0, min(self.threads, (room - needed // 2) // needed))

    def _room(self, wanted: int) -> int:
        """If it is less than wanted, the allocator first gives back what it keeps in stock."""
        if not self.stated_limit:
            return self._first_room
        if self.stated_limit - machine.resident() < wanted:
            kernels.release_free_memory()
        return int(min(self.stated_limit - machine.resident(), self._most_bytes))

    def interrupt(self) -> None:
        self.interrupted = True
        self.limits.stop()

    def check(self) -> None:
        if self.limits.expired:
            raise OutOfTime

    def meter(self, work: float = UNLIMITED_WORK, factor: float = 1) -> Meter:
        """Return a meter that pauses a kernel after `work`, and ends the run at the work limit.

        Each tick that the kernel counts stands for `factor` of ours.
        """
        pause = min(work / factor, UNLIMITED_WORK)
        end = min((self.allowance.limit - self.allowance.spent) / factor, UNLIMITED_WORK)
        return Meter(self.limits, int(pause), int(end))

    @contextmanager
    def charging(self, work: float = UNLIMITED_WORK, factor: float = 1) -> Iterator[Meter]:
        """The same, and spend what it has counted."""
        meter = self.meter(work, factor)
        try:
            yield meter
        finally:
            self.spend(factor * meter.work)


def _needed_for(graph: Csr) -> int:
    return 1 + _BYTES_PER_VERTEX * graph.size + _BYTES_PER_EDGE * graph.edge_count


def whole(name: str, value: object, least: int | None = None) -> int:
    """Return an argument that must be an integer."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if least is not None and int(value) < least:
        raise ValueError(f"{name} must be at least {least}, not {value}")
    return int(value)


def _checked_limit(name: str, limit: object, unit: str) -> float:
    if limit is None:
        return math.inf
    if isinstance(limit, bool) or not isinstance(limit, Real):
        raise TypeError(f"{name} must be a number of {unit}, not {limit!r}")
    if not float(limit) >= 0:
        raise ValueError(f"{name} must be zero or more {unit}, not {limit}")
    return float(limit)
