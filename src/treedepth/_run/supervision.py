"""Run a long bottom-up search one height at a time, to save it and to share it out."""

import os
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple
from weakref import WeakSet

import numpy as np

from treedepth._model.graph import Graph
from treedepth._native import Csr, Ints, Meter, kernels
from treedepth._run.checkpoint.journal import Journal
from treedepth._run.checkpoint.keeper import Checkpoint
from treedepth._run.cluster.executors import Pool
from treedepth._run.cluster.layers import SpreadLayer
from treedepth._run.cluster.rounds import search_on
from treedepth._run.job import Job
from treedepth._search.exact.decision import BOTTOM_UP
from treedepth._search.exact.group import bottom_up
from treedepth._work.budget import Budget
from treedepth._work.question import Origin, Question
from treedepth._work.technique import take_step
from treedepth._work.ticks import SECOND

#: A search pauses this often to be saved. A layer that takes longer goes to the workers.
SLICE = SECOND // 2


@contextmanager
def supervised(
    job: Job, graph: Graph, executor: object, folder: str | os.PathLike[str] | None
) -> Iterator[None]:
    """Let a job use an executor, a checkpoint or both."""
    pool = None if executor is None else Pool(executor, job.budget.seconds_left)
    if pool and job.method != BOTTOM_UP:
        job.remote = partial(search_on, pool)
    checkpoint = None if folder is None else Checkpoint(folder, graph, job.interval, job.budget)
    supervision = Supervision(job.budget, checkpoint, pool)
    job.budget.supervisor = supervision
    try:
        yield
    finally:
        job.budget.supervisor = None
        for search in list(supervision.searches):
            search.close()
        if checkpoint:
            checkpoint.close()


@dataclass(frozen=True)
class Supervision:
    budget: Budget
    checkpoint: Checkpoint | None
    pool: Pool | None
    searches: "WeakSet[SupervisedSearch]" = field(default_factory=WeakSet)

    def start(self, question: Question) -> "SupervisedSearch":
        search = SupervisedSearch(question, self)
        self.searches.add(search)
        return search

    def unfinished_depths(self) -> list[int]:
        return self.checkpoint.unfinished_depths() if self.checkpoint else []

    def unfinished_minor(self, host: Csr, k: int) -> Origin | None:
        return self.checkpoint.unfinished_minor(host, k) if self.checkpoint else None


class _Spread(NamedTuple):
    layer: SpreadLayer
    steps: Generator[None, None, None]


class SupervisedSearch:
    def __init__(self, question: Question, means: Supervision) -> None:
        self._budget = means.budget
        self._pool = means.pool
        self._question = question
        self._journal = means.checkpoint and Journal(means.checkpoint, question, means.budget)
        if self._journal:
            self._question = self._journal.question
        self._search = bottom_up(self._question, self._budget)
        if self._journal:
            self._journal.restore(self._search)
            self._search.keep_log()
        self._spread: _Spread | None = None
        #: The work on this height so far.
        self._layer_work = 0.0
        #: The work for each first child of the last height.
        self._work_per_child = 0.0
        self._is_filtering = False

    def advance(self, meter: Meter, threads: int) -> bool | None:
        search = self._search
        journal = self._journal
        if journal and journal.is_refuted:
            return False
        left = int((search.totals() - search.progress()).sum(dtype=np.int64))
        if not left and not self._spread:
            return self._close_layer(meter, threads)
        expected = max(left * self._work_per_child, self._layer_work)
        is_large = expected > SLICE
        if is_large and not self._spread and self._pool and self._pool.is_working:
            layer = SpreadLayer(self._pool, self._question, search, self._budget)
            self._spread = _Spread(layer, layer.steps(expected))
        if self._spread:
            self._wait_for_workers(self._spread, meter)
        else:
            self._combine_here(meter, threads)
        if journal:
            journal.note_progress(search)
        return None

    @property
    def heaviest(self) -> int:
        return self._search.heaviest

    def close(self) -> None:
        """Call the workers off."""
        if self._spread:
            self._spread.steps.close()

    def order(self) -> Ints:
        if self._journal:
            self._journal.recall_layers(self._search)
        return self._search.order()

    def _wait_for_workers(self, spread: _Spread, meter: Meter) -> None:
        began = self._budget.limits.elapsed
        if not take_step(spread.steps):
            self._layer_work += spread.layer.work
            self._spread = None
        meter.spend(int((self._budget.limits.elapsed - began) * SECOND))

    def _combine_here(self, meter: Meter, threads: int) -> None:
        own = self._budget.meter(min(meter.left, SLICE))
        self._search.combine_here(own, threads)
        meter.spend(own.work)
        self._layer_work += own.work * threads

    def _close_layer(self, meter: Meter, threads: int) -> bool | None:
        search = self._search
        journal = self._journal
        if journal:
            if not self._is_filtering:
                journal.prepare_filtering(search)
            self._is_filtering = True
            own = self._budget.meter(min(meter.left, SLICE))
            search.filter_here(own, threads)
            meter.spend(own.work)
            if search.filtered_pieces < search.layer_pieces:
                journal.note_filtering(search)
                return None
            self._is_filtering = False
        children = int(search.totals().sum(dtype=np.int64))
        self._work_per_child = self._layer_work / max(1, children)
        self._layer_work = 0
        try:
            answer = search.finish_layer(meter, threads)
        except kernels.HeavyBlock:
            if journal:
                journal.note_failure(search)
            raise
        # A height whose closing was cut short lacks some blocks.
        if journal and (answer is not None or not self._budget.limits.expired):
            journal.note_layer(search, answer)
        return answer
