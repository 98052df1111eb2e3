"""Run a method under limits, and turn what it found into a verified result."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Generic, TypeVar

from treedepth._check.trees import checked_forest
from treedepth._check.witnesses import checked_witness
from treedepth._model.forest import Forest
from treedepth._model.graph import Graph
from treedepth._model.log import logger
from treedepth._model.options import PAPER_METHODS
from treedepth._model.progress import Progress
from treedepth._model.result import Result, StopReason
from treedepth._model.stops import Interrupted
from treedepth._model.witness import Witness
from treedepth._run.job import Job, is_tiny
from treedepth._work.budget import Budget, OutOfTime
from treedepth._work.bugs import noting_bugs
from treedepth._work.interval import Bound, Tree
from treedepth._work.threads import Latch, Stop, started
from treedepth._work.ticks import POLL_SECONDS, SECOND, sweep_work
from treedepth.fgp._ranked import dp

K = TypeVar("K")
V = TypeVar("V")


_NEVER_QUICK = ("fgp-reference", "heuristic", "minors")
#: From this work, in seconds, a result carries the automorphisms for its check.
_LONG_PROOF = 0.1


def run_method(job: Job) -> None:
    """The imports are late, so that a small graph does not pay for loading the searches."""
    job.budget.replan()
    if job.objective != "depth":
        from treedepth._run.ordering import run_objective

        run_objective(job)
    elif job.method in PAPER_METHODS:
        from treedepth._run.paper_methods import run_paper_method

        run_paper_method(job)
    elif job.method != "auto" or not is_tiny(job.interval.graph):
        from treedepth._run.search_methods import run_search

        run_search(job)
    elif not job.interval.settled:
        dp(job.interval.graph, job.budget).report_to(job.interval, "dp")


def _reason_for_stop(budget: Budget) -> StopReason:
    if budget.interrupted:
        return "interrupted"
    return "work_limit" if budget.seconds_left else "time_limit"


def _witness_of(graph: Graph, bound: Bound) -> Witness | None:
    if bound.sets is None:
        return None
    return checked_witness(graph, bound.sets, routing=bound.routing, floors=bound.floors)


class _Last(Generic[K, V]):
    """Checks an object once, however often it is saved: a large one takes a second."""

    def __init__(self, check: Callable[[K], V]) -> None:
        self._check = check
        self._last: tuple[K, V] | None = None

    def __call__(self, key: K) -> V:
        last = self._last  # another thread may replace it meanwhile
        if last and last[0] is key:
            return last[1]
        checked = self._check(key)
        self._last = key, checked
        return checked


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
        stop: Stop | None,
    ) -> None:
        self._graph = graph
        self._job = job
        self._on_progress = on_progress
        self._stop = stop
        self._news: Progress | None = None
        self._told: Progress | None = None
        self._forest_of = _Last[Tree, Forest](lambda tree: checked_forest(graph, tree.parents))
        self._witness_of = _Last(partial(_witness_of, graph))
        self._error: BaseException | None = None
        self._done = Latch()
        self._reason: StopReason = "finished"
        job.interval.on_change = self._improved
        job.budget.report = self._post

    def run(self) -> Result:
        is_exact = self._job.objective == "depth" and self._job.method not in _NEVER_QUICK
        is_quick = is_exact and is_tiny(self._graph._csr)
        worker = threading.Thread(target=self._work, name="treedepth", daemon=True)
        try:
            self._improved("first tree")
            self._relay()
            if is_quick or not started(worker):
                self._work()
            while not self._done.wait(POLL_SECONDS):
                self._relay()
                # These checks take seconds on a large graph, which a stop should not wait for.
                if self._job.budget.limits.expired:
                    self._forest_of(self._job.interval.tree)
                elif sweep_work(self._graph._csr) > SECOND / 2:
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
            with noting_bugs(self._job.budget):
                run_method(self._job)
        except OutOfTime:
            self._reason = _reason_for_stop(self._job.budget)
        except MemoryError:
            self._reason = "memory_limit"
        except BaseException as error:
            self._error = error
        finally:
            self._log_work()
            self._done.set()

    def _log_work(self) -> None:
        if total := sum(self._job.work.values()):
            shares = (f"{name} {work / total:.0%}" for name, work in self._job.work.items())
            spent = self._job.budget.allowance.spent / SECOND
            logger.info("%.2f units of work; the work went to: %s", spent, ", ".join(shares))

    def _halt(self, worker: threading.Thread) -> None:
        self._job.budget.interrupt()
        while worker.is_alive():
            try:
                self._done.wait(POLL_SECONDS)
                worker.join(POLL_SECONDS)
            except KeyboardInterrupt:
                continue  # a second Ctrl-C must not leave the thread behind
        # These refer back to us, and would keep large arrays until the next collection.
        self._job.interval.on_change = lambda source: None
        self._job.budget.report = lambda stage, fraction: None

    def _improved(self, source: str) -> None:
        interval = self._job.interval
        seconds = self._job.budget.limits.elapsed
        logger.info(
            "%.2f s: %d <= tree-depth <= %d (%s)", seconds, interval.lower, interval.upper, source
        )
        self._post(source)

    def _post(self, source: str, fraction: float | None = None) -> None:
        if self._on_progress:
            tree = self._job.interval.tree
            bound = self._job.interval.bound
            self._news = Progress(
                seconds=self._job.budget.limits.elapsed,
                depth=tree.depth,
                lower_bound=bound.depth,
                source=source,
                lower_bound_source=bound.source,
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
        result = self._result_of(self._job.interval.tree, self._job.interval.bound, reason)
        # Where a proof was quick, so is finding these again.
        if not result.optimal or reason != "finished" or sum(self._job.work.values()) < _LONG_PROOF:
            return result
        if result.witness and result.witness._floors:
            return result  # the checker takes no symmetry with floors
        from treedepth._search.exact.claims import symmetries_of

        subject = result.witness.minor if result.witness else self._graph
        return replace(result, _generators=symmetries_of(subject._csr, self._job.budget))

    def _result_of(self, tree: Tree, bound: Bound, reason: StopReason) -> Result:
        forest = self._forest_of(tree)
        claim = self._job.claim
        is_pending = claim and bound.depth < claim.lower_bound <= forest.depth
        return Result(
            graph=self._graph,
            forest=forest,
            lower_bound=bound.depth,
            witness=self._witness_of(bound),
            lower_bound_source=bound.source,
            _earlier_claim=claim if is_pending else None,
            stop_reason="optimal" if bound.depth == forest.depth else reason,
            method=self._job.method,
            seconds=self._job.budget.limits.elapsed,
            stats=dict(self._job.stats),
        )
