"""Take turns among a list of techniques on one connected graph. It knows none of them by name."""

import math
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from typing import NamedTuple

from treedepth._model.log import logger
from treedepth._run.job import Job, Turn, Waiting
from treedepth._work.bugs import MOST_ATTEMPTS, HeuristicFailed, heuristic
from treedepth._work.interval import Interval
from treedepth._work.ledger import Account, fall_behind, next_turn, note_estimate, settle
from treedepth._work.policy import Report
from treedepth._work.technique import Setting, Steps, Technique
from treedepth._work.threads import run_on_threads
from treedepth._work.ticks import MOMENT, is_a_whole_pass, sweep_work

Maker = Callable[[Setting], Technique]

#: A slice is at least a sweep or this much work, whichever is less.
_LEAST_SLICE = 5 * MOMENT
#: It grows by this much of a share of all work so far, so that pauses stay rare.
_SLICE = 0.1
#: A gain below the best lower bound counts by this power of its share of that bound.
_NEARNESS = 3
#: A turn has overrun if it took this many times its slice.
_OVERRUN = 3
#: No step is free, so that a technique that stalls uses up its slice.
_STEP_TICKS = 5000
#: The work of choosing and booking a turn.
_TURN_TICKS = 140_000


def portfolio_steps(lineup: Sequence[Maker], job: Job, interval: Interval) -> Steps:
    """Raises MemoryError if the techniques end without an answer for lack of memory."""
    portfolio = _Portfolio(lineup, job, interval)
    try:
        yield from portfolio.steps()
    finally:
        portfolio.close()


@dataclass(eq=False, kw_only=True)
class _Entry(Account):
    make: Maker
    technique: Technique | None = None
    steps: Steps | None = None
    memory: int = 0
    #: The target at which it gave way to the memory limit. At a lower one it tries again.
    cramped_at: int = 0
    #: If it gave way to another, it also tries again once that one has given up.
    gave_way_to: "_Entry | None" = None
    #: How often a bug has ended it.
    failures: int = 0
    longest_overrun: float = 0
    most_slice: float = math.inf

    def review_next_step(self) -> None:
        assert self.technique
        self.technique.review_next_step()
        self.step = max(self.technique.next_step, self.longest_overrun)

    def note_overrun(self, offered: float, announced: float, taken: float) -> None:
        """One that overruns unannounced must save up for the next time, and gets short slices."""
        if taken > _OVERRUN * max(offered, announced):
            self.longest_overrun = max(self.longest_overrun, taken)
            self.most_slice = 2 * offered
        else:
            self.most_slice = math.inf


class _Standing(NamedTuple):
    lower: int
    upper: int
    reached: float

    @classmethod
    def of(cls, technique: Technique, interval: Interval) -> "_Standing":
        return cls(interval.lower, interval.upper, max(1, technique.reached))

    def gain_since(self, before: "_Standing", proves: bool) -> float:
        """A prover that is catching up gains too, and the more the nearer it is."""
        if not proves:
            return math.log(before.upper / self.upper)
        nearness = min(1, self.reached / self.lower) ** _NEARNESS
        catching_up = nearness * math.log(self.reached / before.reached)
        return max(math.log(self.lower / before.lower), catching_up)


class _Portfolio:
    def __init__(self, lineup: Sequence[Maker], job: Job, interval: Interval) -> None:
        self._job = job
        self._interval = interval
        self._budget = job.budget
        self._setting = Setting(interval, job.budget, job.random)
        self._least_slice = min(sweep_work(interval.graph) + 2 * _TURN_TICKS, _LEAST_SLICE)
        self.entries = [_Entry("", Report(True, 1, 0), make=make) for make in lineup]
        for entry in self.entries:
            self._start(entry)

    def steps(self) -> Steps:
        interval = self._interval
        while not interval.settled:
            for entry in self.entries:
                if interval.target < entry.cramped_at:
                    self._start(entry)
            live = [entry for entry in self.entries if entry.technique]
            total = sum(entry.report.work for entry in self.entries)
            if not live or self._is_pass_over(total):
                if any(entry.cramped_at for entry in self.entries):
                    raise MemoryError
                return
            self._budget.spend(_TURN_TICKS)
            for entry in live:
                entry.review_next_step()
            chosen = next_turn(live, interval.target + 1 - interval.good_enough)
            usual = self._least_slice + min(
                _SLICE * chosen.share * total, self._budget.allowance.left
            )
            self._run(chosen, live, min(usual, chosen.most_slice))
            yield

    def close(self) -> None:
        for entry in self.entries:
            self._drop(entry)

    def _is_pass_over(self, work: float) -> bool:
        """If the proofs have merely ended, a tree may still meet their bound."""
        provers = [entry for entry in self.entries if entry.report.proves]
        is_cramped = any(p.cramped_at for p in provers) and not any(p.technique for p in provers)
        is_long = is_a_whole_pass(work, self._interval.graph)
        return is_long and (is_cramped or not provers) and not self._budget.has_end

    def _run(self, chosen: _Entry, live: list[_Entry], work: float) -> None:
        budget = self._budget
        threads_for = budget.threads_for if chosen.report.proves else budget.threads_for_trees
        try:
            threads = threads_for(self._interval.graph)
        except MemoryError:
            self._make_room(chosen)
            return
        turns, trees = [(chosen, threads)], [entry for entry in live if not entry.report.proves]
        if chosen.technique and chosen.technique.is_serial and trees and threads > 1:
            turns = [(chosen, 1), (max(trees, key=lambda entry: entry.credit), threads - 1)]
        failed, held = list[_Entry](), self._budget.memory_held()
        broken: list[_Entry] = []

        def take_turn(index: int) -> None:
            entry, count = turns[index]
            try:
                # A thread that would be idle costs nobody anything.
                self._advance(entry, [] if index else live, work, count)
            except MemoryError:
                failed.append(entry)
            except HeuristicFailed as failure:
                self._budget.bugs.append(str(failure))
                broken.append(entry)

        allowed = max(work, chosen.step)
        before, lower = chosen.report.work, self._interval.lower
        present = [Waiting(e.name, e.report.proves, e.share, e.step) for e in live]
        with self._job.working_on(chosen.name):
            run_on_threads(len(turns), take_turn, abort=lambda: None)
        self._job.on_turn(Turn(chosen.name, allowed, chosen.report.work - before, present))
        for entry in live:
            if entry.report.proves and entry is not chosen:
                fall_behind(entry, (lower / self._interval.lower) ** _NEARNESS)
        chosen.memory += self._budget.memory_held() - held if chosen.technique else 0
        for entry in broken:
            self._drop(entry)
            entry.failures += 1
            if entry.failures < MOST_ATTEMPTS:
                self._start(entry)
        for entry in failed:
            self._make_room(entry, is_lost=True)

    def _advance(self, entry: _Entry, live: list[_Entry], work: float, threads: int) -> None:
        technique, steps, interval = entry.technique, entry.steps, self._interval
        assert technique and steps
        worker, was_serial = technique.worker, technique.is_serial
        began, credit, before = worker.work, entry.credit, _Standing.of(technique, interval)
        worker.threads, worker.goal = threads, began + work
        worker.billed = 1 if live else 0
        worker.share = entry.share
        announced = technique.next_step
        answers = technique.answers
        try:
            while worker.work < worker.goal and technique.is_serial == was_serial:
                self._budget.check()
                worker.spend(_STEP_TICKS)
                facts = self._setting.fact_count
                with heuristic(technique.name) if technique.is_heuristic else nullcontext():
                    is_over = interval.settled or next(steps, True)
                if self._setting.fact_count > facts:
                    # A bound that comes with a fact says nothing about the one who asked first.
                    before = before._replace(lower=interval.lower)
                if is_over:
                    self._drop(entry)
                if is_over or technique.next_step > work:
                    break
        finally:
            gain = _Standing.of(technique, interval).gain_since(before, technique.proves)
            settle(live, entry, worker.work - began, gain)
            note_estimate(
                entry, technique.to_finish, has_gained=gain > 0 or technique.answers > answers
            )
            entry.report = entry.report._replace(
                weight=technique.weight, is_setting_up=technique.is_setting_up
            )
            entry.note_overrun(work, announced, worker.work - began)
            if not live:
                entry.credit = credit

    def _make_room(self, needy: _Entry, is_lost: bool = False) -> None:
        """Whoever holds most gives way. A search in which an allocation failed starts again."""
        live = [entry for entry in self.entries if entry.technique]
        largest = max([needy, *live], key=lambda entry: entry.memory)
        logger.info("%s gives way at the memory limit", largest.name)
        self._drop(largest)
        largest.cramped_at = self._interval.target
        if needy is not largest:
            largest.gave_way_to = needy
        for entry in self.entries:
            if (is_lost and entry is needy is not largest) or entry.gave_way_to is needy is largest:
                self._start(entry)

    def _start(self, entry: _Entry) -> None:
        entry.technique = technique = entry.make(self._setting)
        entry.name, entry.steps = technique.name, technique.steps()
        entry.report = Report(technique.proves, technique.weight, entry.report.work)
        entry.memory, entry.cramped_at, entry.gave_way_to = 0, 0, None

    def _drop(self, entry: _Entry) -> None:
        entry.technique = entry.steps = None
        entry.memory = 0
