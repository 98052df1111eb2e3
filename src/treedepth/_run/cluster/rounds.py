"""One graph on many workers: time-limited tasks that start from the best tree and bound so far."""

import math
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from itertools import cycle
from typing import NamedTuple

import numpy as np

from treedepth._model.arrays import spread
from treedepth._model.graph import Graph
from treedepth._native import Ints, kernels
from treedepth._run.cluster.executors import Pool
from treedepth._run.cluster.tasks import Answer, Settings, SolveTask
from treedepth._run.job import Job
from treedepth._run.portfolio import portfolio_steps
from treedepth._search.exact.ascent import BOTTOM_UP_ASCENTS
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.subtrees import Subtree, spliced
from treedepth._work.interval import Interval
from treedepth._work.technique import Context, Maker, Steps
from treedepth._work.ticks import POLL_SECONDS, SECOND, sweep_work

# A task ends this long before the deadline, so that its answer is back in time.
_TRAVEL_SECONDS = 0.3
#: A task gets this long and this many sweeps, or it would be mostly overhead.
SHORTEST_SECONDS = 2.0
_SHORTEST_SWEEPS = 20


class _Cut(NamedTuple):
    """The vertices of a subtree, and the tree that it was cut from."""

    vertices: Ints
    origin: Candidate


@dataclass
class _Sent:
    task: SolveTask
    kind: str
    cut: _Cut | None = None


def search_on(
    pool: Pool, job: Job, interval: Interval, closers: Sequence[Maker]
) -> Generator[None, None, bool]:
    """Search on the executor for as long as it works, and return whether it still does."""
    rounds = _Rounds(job, pool, interval, closers)
    yield from rounds.steps()
    if rounds.is_proof_in_reach and pool.is_working:
        yield from portfolio_steps([*BOTTOM_UP_ASCENTS, *closers], job, interval)
    return pool.is_working


def _in_their_places(tree: Candidate, order: Ints) -> Candidate:
    """Reorder vertices that may be no subtree any more, since the tree has changed meanwhile."""
    upwards = tree.upwards.copy()
    upwards[np.isin(upwards, order)] = order
    return Candidate.from_order(tree.graph, upwards)


class _Rounds:
    """Keeps every slot busy: one with the exact searches, others with minors, seeds or subtrees.

    Each search gets twice the time of the last. That at most doubles the work, and no task runs
    much longer than the solve has so far. It ends when the bounds are close enough for all the
    workers to share one refutation, or when it is time for the caller to close the run.
    """

    def __init__(self, job: Job, pool: Pool, interval: Interval, closers: Sequence[Maker]) -> None:
        self._job = job
        self._pool = pool
        self._interval = interval
        self._random = job.random
        context = Context(interval, job.budget, job.random)
        self._closers = [make(context) for make in closers]
        self._graph = Graph._unlabelled(interval.graph)
        self._best = Candidate(interval.graph, interval.tree)
        self._running: dict[Future[Answer | ValueError], _Sent] = {}
        self._stop = threading.Event()
        self._kinds = cycle(
            ["seed", "subtree"] if job.method == "heuristic" else ["minors", "seed", "subtree"]
        )
        self._shortest = max(
            SHORTEST_SECONDS, _SHORTEST_SWEEPS * sweep_work(interval.graph) / SECOND
        )
        self._search_seconds = self._shortest
        is_one_pass = job.method == "heuristic" and not job.budget.has_end
        self._tasks_left = max(1, pool.slots()) if is_one_pass else math.inf
        self._has_searched = False

    @property
    def is_proof_in_reach(self) -> bool:
        """In a dense graph, each depth adds less to the work."""
        interval = self._interval
        graph = self._interval.graph
        gap = interval.target - interval.good_enough
        is_close = gap <= 2 * max(2, math.sqrt(2 * graph.edge_count / graph.size))
        return self._has_searched and is_close and graph.size <= kernels.MAX_SEARCH_VERTICES

    @property
    def _closing_seconds(self) -> float:
        return sum(closer.closing_work for closer in self._closers) / SECOND

    @property
    def _seconds_left(self) -> float:
        """The time that the workers have."""
        budget = self._job.budget
        work_left = budget.allowance.limit - budget.allowance.spent
        return min(budget.seconds_left, work_left / SECOND) - self._closing_seconds

    @property
    def _is_closing_time(self) -> bool:
        return self._closing_seconds > 0 and self._seconds_left <= 0

    def steps(self) -> Steps:
        budget = self._job.budget
        try:
            while (
                self._pool.is_working
                and not (self._interval.settled or self.is_proof_in_reach or self._is_closing_time)
                and (self._running or self._tasks_left)
            ):
                began = budget.limits.elapsed
                wanted = self._pool.slots()
                if self._pool.can_grow:
                    wanted += 1  # a task that waits makes the cluster grow
                while len(self._running) < wanted and self._tasks_left and self._send():
                    self._tasks_left -= 1
                if not self._running:
                    self._stop.wait(POLL_SECONDS)
                for future in wait(self._running, POLL_SECONDS, FIRST_COMPLETED).done:
                    self._receive(future, self._running.pop(future))
                # The workers go by the clock, so the wait for them stands for their work.
                budget.spend(SECOND * (budget.limits.elapsed - began))
                yield
        finally:
            self._stop.set()
            for future in self._running:
                future.cancel()

    def _send(self) -> bool:
        budget = self._job.budget
        interval = self._interval
        time_left = self._seconds_left - _TRAVEL_SECONDS
        if time_left < POLL_SECONDS:
            return False
        kind = self._next_kind()
        seconds = max(self._shortest, budget.limits.elapsed / 2)
        if kind == "search":
            seconds = self._search_seconds
            self._search_seconds = 2 * self._search_seconds
        is_question = interval.target < interval.upper - 1
        settings = Settings(
            method={"search": self._job.method, "minors": "minors"}.get(kind, "heuristic"),
            time_limit=min(seconds, time_left),
            memory=budget.stated_limit,
            seed=self._random.getrandbits(32),
            at_most=interval.target if is_question and kind != "subtree" else None,
        )
        if kind == "subtree":
            sent = self._task_on_subtree(settings)
        else:
            task = SolveTask(self._graph, settings, self._best.tree.parents, interval.lower)
            sent = _Sent(task, kind)
        future = self._pool.submit(sent.task, self._stop)
        self._running[future] = sent
        return True

    def _next_kind(self) -> str:
        is_searching = any(sent.kind == "search" for sent in self._running.values())
        if self._job.method == "heuristic" or is_searching:
            return next(self._kinds)
        return "search"

    def _task_on_subtree(self, settings: Settings) -> _Sent:
        """The subtree has between a half and an eighth of the vertices."""
        size = self._graph.num_vertices / 2 ** (1 + 2 * self._random.random())
        root = self._best.a_deep_root(size, self._random)
        vertices, subtree, _ = Subtree.under(root, self._best)
        task = SolveTask(Graph._unlabelled(subtree.graph), settings, subtree.tree.parents)
        return _Sent(task, "subtree", _Cut(vertices, self._best))

    def _receive(self, future: Future[Answer | ValueError], sent: _Sent) -> None:
        try:
            answer = future.result()
            if isinstance(answer, ValueError):
                raise answer
            result = answer.verified(sent.task.graph, sent.task.settings.method)
            if result.lower_bound > self._interval.upper:
                raise ValueError("a worker's lower bound exceeds the depth of a verified tree")
        except Exception as error:
            self._pool.note(error)
            return
        self._pool.note(None)
        self._job.budget.bugs += answer.bugs
        if sent.kind == "search" and self._job.method == "auto":
            self._has_searched = True
        found = Candidate.from_order(sent.task.graph._csr, result.forest.permutation())
        if sent.cut:
            order = sent.cut.vertices[found.upwards]
            trees = spliced(sent.cut.origin, order), _in_their_places(self._best, order)
            found = min(trees, key=lambda candidate: candidate.key)
        self._best = min(found, self._best, key=lambda candidate: candidate.key)
        self._interval.offer(found.tree, f"a worker's {sent.kind}")
        sets = result.witness._sets if result.witness else None
        if sent.cut:
            # A subtree's vertices induce a subgraph, which is a minor of the whole.
            vertices = sent.cut.vertices
            sets = np.arange(len(vertices), dtype=np.int32) if sets is None else sets
            sets = spread(sets, vertices, len(self._graph))
        source = f"a worker's {sent.kind}"
        self._interval.prove(result.lower_bound, source, sets, answer.routing, answer.floors)
