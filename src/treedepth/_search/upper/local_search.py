"""The one engine for trees: it keeps the best by a goal, and lets that goal's improvers take turns.

Each improver has an account for each scale of subtrees. They share the work as the techniques of a
portfolio do, by the same ledger and policy.
"""

import math
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.goal import Goal
from treedepth._search.upper.improver import Improver, Stage
from treedepth._search.upper.least_depth import LeastDepth
from treedepth._work.bugs import heuristic
from treedepth._work.ledger import Account, next_turn, settle
from treedepth._work.parameters import Parameters
from treedepth._work.policy import Report
from treedepth._work.threads import run_on_threads
from treedepth._work.ticks import MOMENT, sweep_work
from treedepth._work.worker import Worker

#: The work of choosing and booking an attempt.
_ATTEMPT_TICKS = 100_000


@dataclass(frozen=True)
class LocalSearchParameters(Parameters):
    #: Each scale of subtrees has this many times fewer vertices than the last.
    scale_ratio: float = 3
    #: In subtrees with fewer vertices, the work on larger ones leaves nothing to gain.
    smallest_subtree: int = 25
    #: Short steps have found what they can, so a step gets this share of all work so far.
    patience: float = 0.1
    #: Less work than this is over before a second thread has started.
    least_shared_work: float = MOMENT / 2


@dataclass
class _Attempt:
    """One use of an improver, which may pause between its steps."""

    name: str
    worker: Worker
    stages: Iterator[float]
    next_step: float = 0


@dataclass
class _Slice:
    """One call of `advance`, as its threads share it."""

    worker: Worker
    target: Callable[[], int]
    #: For each thread.
    work: float
    #: The search's own count of work at which it is used up.
    end: float
    #: How many attempts run at once.
    width: int
    #: The attempts that have waited for this slice.
    resumable: list[_Attempt]
    #: The threads that are in an attempt which the slice pays for.
    in_time: set[int] = field(default_factory=set)
    aborted: threading.Event = field(default_factory=threading.Event)


class LocalSearch:
    """`on_better` is given each tree that beats all before by the measure, and what found it."""

    def __init__(
        self,
        start: Candidate,
        on_better: Callable[[Candidate, str], None] = lambda found, source: None,
        goal: Goal | None = None,
    ) -> None:
        self.best = start
        #: All its work so far, for one thread.
        self.work = 0.0
        self._on_better = on_better
        self._goal = goal or LeastDepth.current()
        self._tuned = LocalSearchParameters.current()
        self._lock = threading.Lock()
        self._waiting: list[_Attempt] = []
        self._improvers: dict[Account, Improver] = {}
        for improver, weight in self._goal.improvers(start, self._scales()):
            report = Report(
                proves=False, weight=weight, work=0, gains_steadily=self._goal.gains_steadily
            )
            step = improver.least_sweeps * sweep_work(start.graph)
            self._improvers[Account(improver.name, report, step)] = improver

    @property
    def next_step(self) -> float:
        """The work of the longest step that waits for a slice."""
        return max((attempt.next_step for attempt in self._waiting), default=0)

    @property
    def can_go_on(self) -> bool:
        """After a MemoryError it can do without the improver that raised it, if others are left."""
        return bool(self._improvers)

    def give_head_start(self, work: float) -> None:
        """Let the goal's first improver do about this much work before the others begin."""
        first = next(iter(self._improvers))
        first.credit += work

    def advance(self, worker: Worker, work: float, target: Callable[[], int]) -> None:
        """Take steps until each thread has done this much, or a tree has the target's depth.

        The steps that have waited go first. One that is longer than all this work must wait in its
        turn, and once there is one of those for each thread, the call ends.
        """
        is_narrow = self._goal.gains_steadily or work < self._tuned.least_shared_work
        width = 1 if is_narrow else worker.threads
        began = self.work
        current = _Slice(worker, target, work, began + work, width, resumable=self._waiting)
        self._waiting = []
        try:
            run_on_threads(width, lambda thread: self._work(current, thread), current.aborted.set)
        finally:
            self._waiting += current.resumable
            worker.work += self.work - began

    def _scales(self) -> list[float]:
        """Return the share of the vertices in a subtree of each scale, from the whole tree down."""
        ratio = self._tuned.scale_ratio
        steps = int(math.log(max(1, self.best.graph.size / self._tuned.smallest_subtree), ratio))
        return [ratio**-step for step in range(steps + 1)]

    def _work(self, current: _Slice, thread: int) -> None:
        """A thread whose slice is over fills the wait for the others with short attempts."""
        while self.best.depth > current.target() and not current.aborted.is_set():
            current.worker.budget.check()
            with self._lock:
                is_in_time = self.work < current.end and len(self._waiting) < current.width
                if is_in_time:
                    current.in_time.add(thread)
                    attempt = self._next_attempt(current)
                elif current.in_time:
                    attempt = self._short_attempt(current)
                else:
                    return
            attempt.worker.billed = current.worker.billed / current.width
            if self._goal.gains_steadily:
                attempt.worker.threads = current.worker.threads
            while self._step(attempt, current.width):
                must_wait = attempt.next_step > current.work or self.work >= current.end
                if is_in_time and must_wait:
                    self._waiting.append(attempt)
                    break
            current.in_time.discard(thread)

    def _next_attempt(self, current: _Slice) -> _Attempt:
        """Only those take turns whose step fits in the work that is still to come."""
        if current.resumable:
            return current.resumable.pop()
        worker = current.worker
        fitting = [account for account in self._improvers if account.step < worker.prospect]
        account = next_turn(fitting) if fitting else self._shortest()
        work = min(self._tuned.patience * self.work, worker.prospect / 2)
        return self._begin(account, fitting, worker.helper(worker.share), work, current.target())

    def _short_attempt(self, current: _Slice) -> _Attempt:
        return self._begin(self._shortest(), [], current.worker.helper(0), 0, current.target())

    def _shortest(self) -> Account:
        return min(self._improvers, key=lambda account: account.step)

    def _begin(
        self, account: Account, rivals: list[Account], worker: Worker, work: float, target: int
    ) -> _Attempt:
        account.running += 1
        improve = partial(self._improvers[account], worker=worker, work=work, target=target)
        return _Attempt(account.name, worker, self._stages(improve, account, rivals, worker))

    def _stages(
        self,
        improve: Callable[[Candidate], Iterator[Stage]],
        account: Account,
        rivals: list[Account],
        worker: Worker,
    ) -> Iterator[float]:
        """Use one improver once, and keep what it finds. Yield the work of each step before it."""
        worker.spend(_ATTEMPT_TICKS)
        goal = self._goal
        start = self.best
        found = start
        try:
            for found, next_step in improve(start):
                self._keep(found, account.name)
                if next_step:
                    yield next_step
        except MemoryError:
            with self._lock:
                self._improvers.pop(account, None)
            raise
        gain = 0.0
        if goal.key(found) < goal.key(start):
            found = goal.tidied(found, worker)
            self._keep(found, "top path")
            gain = goal.gain(start, found)
        with self._lock:
            account.running -= 1
            account.step = worker.work
            settle(rivals, account, worker.work, gain)

    def _step(self, attempt: _Attempt, width: int) -> bool:
        """Return whether another step follows."""
        began = attempt.worker.work
        try:
            with heuristic(attempt.name):
                attempt.next_step = next(attempt.stages, 0)
        finally:
            with self._lock:
                self.work += (attempt.worker.work - began) / width
        return attempt.next_step > 0

    def _keep(self, found: Candidate, source: str) -> None:
        if found is self.best:
            return
        key = self._goal.key(found)
        if key[0] < self._goal.key(self.best)[0]:
            found.verify()
        with self._lock:
            best_key = self._goal.key(self.best)
            is_news = key[0] < best_key[0]
            # A tie is taken, so that the search can drift.
            if key <= best_key:
                self.best = found
        if is_news:
            self._on_better(found, source)
