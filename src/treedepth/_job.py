"""Everything a method is given, and the running of it under limits."""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

from treedepth._budget import Budget, OutOfTime
from treedepth._errors import Interrupted
from treedepth._forest import Forest
from treedepth._graph import Graph
from treedepth._interval import Bound, Interval, Tree
from treedepth._options import METHODS
from treedepth._progress import Progress
from treedepth._result import Result, StopReason
from treedepth._threads import started
from treedepth._verify import checked_forest
from treedepth._witness import Claim, Witness, checked_witness

if TYPE_CHECKING:
    from treedepth._cluster.executors import Pool

_log = logging.getLogger("treedepth")
_log.addHandler(logging.NullHandler())

_POLL_SECONDS = 0.05
# An exact native method is done with this many vertices in milliseconds, and needs no thread.
_QUICK_VERTICES = 16
_SLOW_TO_CHECK = 300_000
_NEVER_QUICK = ("fgp-reference", "heuristic", "minors")


@dataclass
class Job:
    """One solve. A method tightens `interval` within `budget`, and may add to `stats`."""

    method: str
    interval: Interval
    budget: Budget
    seed: int
    epsilon: Fraction
    stats: dict[str, Any] = field(default_factory=dict)
    pool: Pool | None = None
    #: The lower bound of `initial`, for as long as it may still be proved again.
    claim: Claim | None = None


class Runner:
    """Runs a method on a thread of its own, while the caller's thread waits in Python.

    Only the main thread receives Ctrl-C, and not while it is inside a kernel. The waiting thread
    also makes the progress calls, so that callbacks need not be thread-safe.
    """

    def __init__(
        self,
        graph: Graph,
        job: Job,
        on_progress: Callable[[Progress], object] | None,
        stop: threading.Event | None,
    ) -> None:
        self._graph, self._job = graph, job
        self._on_progress, self._stop = on_progress, stop
        self._news: Progress | None = None
        self._told: Progress | None = None
        self._verified: tuple[Tree, Forest] | None = None
        self._witnessed: tuple[Bound, Witness] | None = None
        self._error: BaseException | None = None
        self._done = threading.Event()
        self._reason: StopReason = "finished"
        job.interval.on_change = self._improved
        job.budget.report = self._post

    def run(self) -> Result:
        quick = len(self._graph) <= _QUICK_VERTICES and self._job.method not in _NEVER_QUICK
        worker = threading.Thread(target=self._work, name="treedepth")
        try:
            self._improved("first tree")
            self._relay()
            if quick or not started(worker):
                self._work()
            while not self._done.wait(_POLL_SECONDS):
                self._relay()
                # These checks take seconds on a large graph, which a stop should not wait for.
                if self._job.budget.limits.expired:
                    self._forest_of(self._job.interval.tree)
                elif len(self._graph) >= _SLOW_TO_CHECK:
                    self._witness_of(self._job.interval.bound)
            if self._error:
                raise self._error
            self._relay()
            return self._result(self._reason)
        except KeyboardInterrupt:
            self._halt(worker)
            raise self.interrupted() from None
        finally:
            self._halt(worker)

    def interrupted(self) -> Interrupted:
        return Interrupted(self._result("interrupted"))

    def _work(self) -> None:
        try:
            module, function = METHODS[self._job.method]
            getattr(import_module(f"treedepth.{module}"), function)(self._job)
        except OutOfTime:
            self._reason = "interrupted" if self._job.budget.interrupted else "time_limit"
        except MemoryError:
            self._reason = "memory_limit"
        except BaseException as error:
            self._error = error
        finally:
            self._done.set()

    def _halt(self, worker: threading.Thread) -> None:
        self._job.budget.interrupt()
        while worker.is_alive():
            try:
                self._done.wait()
                worker.join()
            except KeyboardInterrupt:
                continue  # a second Ctrl-C must not leave the thread behind
        # These refer back to us, and would keep large arrays until the next collection.
        self._job.interval.on_change = lambda source: None
        self._job.budget.report = lambda stage, fraction: None

    def _improved(self, source: str) -> None:
        interval = self._job.interval
        seconds = self._job.budget.limits.elapsed
        _log.info(
            "%.2f s: %d <= tree-depth <= %d (%s)", seconds, interval.lower, interval.upper, source
        )
        self._post(source)

    def _post(self, source: str, fraction: float | None = None) -> None:
        if self._on_progress:
            tree, bound = self._job.interval.tree, self._job.interval.bound
            self._news = Progress(
                seconds=self._job.budget.limits.elapsed,
                depth=tree.depth,
                lower_bound=bound.depth,
                source=source,
                fraction=fraction,
                _make_result=partial(self._result_of, tree, bound, "interrupted"),
            )

    def _relay(self) -> None:
        self._job.budget.observe_memory()
        news = self._news
        if self._on_progress and news and news is not self._told:
            self._told = news
            self._on_progress(news)
        if self._stop and self._stop.is_set():
            self._job.budget.interrupt()

    def _result(self, reason: StopReason) -> Result:
        return self._result_of(self._job.interval.tree, self._job.interval.bound, reason)

    def _forest_of(self, tree: Tree) -> Forest:
        """Verify a tree once, however often it is saved: a large one takes a second."""
        last = self._verified
        if last is None or last[0] is not tree:
            last = self._verified = tree, checked_forest(self._graph, tree.parents)
        return last[1]

    def _witness_of(self, bound: Bound) -> Witness | None:
        if bound.sets is None:
            return None
        last = self._witnessed
        if last is None or last[0] is not bound:
            last = self._witnessed = bound, checked_witness(self._graph, bound.sets)
        return last[1]

    def _result_of(self, tree: Tree, bound: Bound, reason: StopReason) -> Result:
        forest, claim = self._forest_of(tree), self._job.claim
        is_pending = claim and claim.witness and bound.depth < claim.lower_bound <= forest.depth
        return Result(
            graph=self._graph,
            forest=forest,
            lower_bound=bound.depth,
            witness=self._witness_of(bound),
            _earlier_claim=claim if is_pending else None,
            stop_reason="optimal" if bound.depth == forest.depth else reason,
            method=self._job.method,
            seconds=self._job.budget.limits.elapsed,
            stats=dict(self._job.stats),
        )
