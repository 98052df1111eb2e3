"""Take turns among a list of techniques on one connected graph. It knows none of them by name."""

import math
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from typing import NamedTuple

from treedepth._model.log import logger
from treedepth._run.job import Job, Turn, Waiting
from treedepth._work.bugs import MOST_ATTEMPTS, HeuristicFailed, heuristic
from treedepth._work.interval import Interval
from treedepth._work.ledger import Account, fall_behind, next_turn, note_estimate, settle
from treedepth._work.policy import Report
from treedepth._work.technique import Context, Maker, Steps, Technique, take_step
from treedepth._work.threads import run_on_threads
from treedepth._work.ticks import MOMENT, sweep_work, work_without_limit

#: A slice is at least a sweep or this much work, whichever is less.
_LEAST_SLICE = 5 * MOMENT
#: It grows by this much of a share of all work so far, so that pauses stay rare.
_SLICE_GROWTH = 0.1
#: A gain below the best lower bound counts by this power of its share of that bound.
_NEARNESS = 3
#: A turn has overrun if it took this many times its slice.
_OVERRUN = 3
#: No step is free, so that a technique that stalls uses up its slice.
_STEP_TICKS = 5000
#: The work of choosing and booking a turn.
_TURN_TICKS = 140_000


def portfolio_steps(
    lineup: Sequence[Maker], job: Job, interval: Interval, work_before: float = 0
) -> Steps:
    """Raises MemoryError if the techniques end without an answer for lack of memory.

    Where it must end by itself, `work_before` counts towards its fixed work.
    """
    portfolio = _Portfolio(lineup, job, interval, work_before)
    try:
        yield from portfolio.steps()
    finally:
        portfolio.close()


@dataclass(eq=False, kw_only=True)
class _Entry(Account):
    """A place in the lineup. It outlives its technique, which may be dropped and made again."""

    make: Maker
    technique: Technique | None = None
    steps: Steps | None = None
    #: The bytes by which its turns have grown the process.
    memory: int = 0
    #: The target at which it gave way to the memory limit. At a lower one it tries again.
    cramped_at: int = 0
    #: If it gave way to another, it also tries again once that one has given up.
    gave_way_to: "_Entry | None" = None
    #: How often a bug has ended it.
    failures: int = 0
    longest_overrun: float = 0
    most_slice: float = math.inf

    @property
    def closing_work(self) -> float:
        return self.technique.closing_work if self.technique else 0

    def start(self, context: Context) -> None:
        technique = self.make(context)
        self.technique = technique
        self.steps = technique.steps()
        self.name = technique.name
        self.report = Report(technique.proves, technique.weight, self.report.work)
        self.memory = 0
        self.cramped_at = 0
        self.gave_way_to = None

    def drop(self) -> None:
        self.technique = None
        self.steps = None
        self.memory = 0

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


class _Seat(NamedTuple):
    """One who works in a turn. A guest only fills threads that would be idle, and pays nothing."""

    entry: _Entry
    threads: int
    is_guest: bool = False


@dataclass
class _Standing:
    """How far a technique and its interval have come."""

    lower: int
    upper: int
    reached: float
    answers: int
    work: float

    @classmethod
    def of(cls, technique: Technique, interval: Interval) -> "_Standing":
        reached = max(1, technique.reached)
        work = technique.worker.work
        return cls(interval.lower, interval.upper, reached, technique.answers, work)

    def gain_since(self, before: "_Standing", proves: bool) -> float:
        """A prover that is catching up gains too, and the more the nearer it is."""
        if not proves:
            return math.log(before.upper / self.upper)
        nearness = min(1, self.reached / self.lower) ** _NEARNESS
        catching_up = nearness * math.log(self.reached / before.reached)
        return max(math.log(self.lower / before.lower), catching_up)


class _Portfolio:
    def __init__(
        self, lineup: Sequence[Maker], job: Job, interval: Interval, work_before: float
    ) -> None:
        self._job = job
        self._interval = interval
        self._budget = job.budget
        self._context = Context(interval, job.budget, job.random)
        self._least_slice = min(sweep_work(interval.graph) + 2 * _TURN_TICKS, _LEAST_SLICE)
        #: What none of its techniques has done: the work before it, and that of choosing turns.
        self._other_work = work_before
        self._entries = [_Entry("", Report(True, 1, 0), make=make) for make in lineup]
        for entry in self._entries:
            entry.start(self._context)

    def steps(self) -> Steps:
        interval = self._interval
        while not interval.settled:
            for entry in self._entries:
                if interval.target < entry.cramped_at:
                    entry.start(self._context)
            live = self._contenders()
            if not live or self._left_without_limit() <= 0:
                if any(entry.cramped_at for entry in self._entries):
                    raise MemoryError
                return
            self._budget.spend(_TURN_TICKS)
            self._other_work += _TURN_TICKS
            for entry in live:
                entry.review_next_step()
            open_levels = interval.target + 1 - interval.good_enough
            self._take_turn(next_turn(live, open_levels), live)
            yield

    def close(self) -> None:
        for entry in self._entries:
            entry.drop()

    def _live(self) -> list[_Entry]:
        return [entry for entry in self._entries if entry.technique]

    def _contenders(self) -> list[_Entry]:
        """One that closes the run waits until it is left alone. At its time, the others end."""
        closers = [entry for entry in self._live() if entry.closing_work]
        others = [entry for entry in self._live() if not entry.closing_work]
        if closers and self._budget.allowance.left <= self._closing_work():
            for entry in others:
                entry.drop()
            return closers
        return others or closers

    def _closing_work(self) -> float:
        return sum(entry.closing_work for entry in self._entries)

    def _closing_work_after(self, entry: _Entry) -> float:
        return 0 if entry.closing_work else self._closing_work()

    def _work_so_far(self) -> float:
        return sum(entry.report.work for entry in self._entries)

    def _left_without_limit(self) -> float:
        """Return the work until it ends by itself, as it must where no limit or proof ends it."""
        provers = [entry for entry in self._entries if entry.report.proves]
        if self._budget.has_end or any(prover.technique for prover in provers):
            return math.inf
        # If the proofs have merely ended, a tree may still meet their bound.
        if provers and not any(prover.cramped_at for prover in provers):
            return math.inf
        return work_without_limit(self._interval.graph) - self._work_so_far() - self._other_work

    def _take_turn(self, chosen: _Entry, live: list[_Entry]) -> None:
        try:
            seats = self._seats(chosen, live)
        except MemoryError:
            self._make_room(chosen)
            return
        work = self._slice_for(chosen)
        allowed = max(work, chosen.step)
        present = [Waiting(e.name, e.report.proves, e.share, e.step) for e in live]
        work_before = chosen.report.work
        lower_before = self._interval.lower
        memory_before = self._budget.memory_held()

        with self._job.working_on(chosen.name):
            out_of_memory, broken = self._work_side_by_side(seats, live, work)

        self._job.on_turn(Turn(chosen.name, allowed, chosen.report.work - work_before, present))
        for entry in live:
            if entry.report.proves and entry is not chosen:
                fall_behind(entry, (lower_before / self._interval.lower) ** _NEARNESS)
        if chosen.technique:
            chosen.memory += self._budget.memory_held() - memory_before
        for entry in broken:
            self._start_after_bug(entry)
        for entry in out_of_memory:
            self._make_room(entry, has_lost_its_work=True)

    def _slice_for(self, entry: _Entry) -> float:
        left = self._budget.allowance.left - self._closing_work_after(entry)
        left = max(0, min(left, self._left_without_limit()))
        growth = min(_SLICE_GROWTH * entry.share * self._work_so_far(), left)
        return min(self._least_slice + growth, entry.most_slice)

    def _seats(self, chosen: _Entry, live: list[_Entry]) -> list[_Seat]:
        """Raises MemoryError if there is no room even for one thread."""
        if chosen.report.proves:
            threads = self._budget.threads_for(self._interval.graph)
        else:
            threads = self._budget.threads_for_trees(self._interval.graph)
        finders = [entry for entry in live if not entry.report.proves]
        if chosen.technique and chosen.technique.is_serial and finders and threads > 1:
            guest = max(finders, key=lambda entry: entry.credit)
            return [_Seat(chosen, 1), _Seat(guest, threads - 1, is_guest=True)]
        return [_Seat(chosen, threads)]

    def _work_side_by_side(
        self, seats: list[_Seat], live: list[_Entry], work: float
    ) -> tuple[list[_Entry], list[_Entry]]:
        """Return those that have run out of memory, and those that a bug has ended."""
        out_of_memory: list[_Entry] = []
        broken: list[_Entry] = []

        def work_at(index: int) -> None:
            seat = seats[index]
            try:
                self._advance(seat, live, work)
            except MemoryError:
                out_of_memory.append(seat.entry)
            except HeuristicFailed as failure:
                self._budget.bugs.append(str(failure))
                broken.append(seat.entry)

        run_on_threads(len(seats), work_at, abort=lambda: None)
        return out_of_memory, broken

    def _advance(self, seat: _Seat, live: list[_Entry], work: float) -> None:
        """Give a technique its slice, and book what it did, however the slice ends."""
        entry = seat.entry
        technique = entry.technique
        assert technique
        worker = technique.worker
        worker.threads = seat.threads
        worker.pause_at = worker.work + work
        worker.billed = 0 if seat.is_guest else 1
        worker.share = entry.share
        worker.closing_work = self._closing_work_after(entry)
        announced = technique.next_step
        credit = entry.credit
        before = _Standing.of(technique, self._interval)
        try:
            self._take_steps(entry, work, before)
        finally:
            after = _Standing.of(technique, self._interval)
            taken = after.work - before.work
            gain = after.gain_since(before, technique.proves)
            settle([] if seat.is_guest else live, entry, taken, gain)
            if seat.is_guest:
                entry.credit = credit
            has_gained = gain > 0 or after.answers > before.answers
            note_estimate(entry, technique.to_finish, has_gained)
            entry.report = entry.report._replace(
                weight=technique.weight, is_setting_up=technique.is_setting_up
            )
            entry.note_overrun(work, announced, taken)

    def _take_steps(self, entry: _Entry, work: float, before: _Standing) -> None:
        """Stop before a step that is longer than the slice, or that wants other threads."""
        technique = entry.technique
        steps = entry.steps
        assert technique and steps
        worker = technique.worker
        was_serial = technique.is_serial
        while worker.work < worker.pause_at and technique.is_serial == was_serial:
            self._budget.check()
            worker.spend(_STEP_TICKS)
            facts = self._context.fact_count
            with heuristic(technique.name) if technique.is_heuristic else nullcontext():
                goes_on = not self._interval.settled and take_step(steps)
            if self._context.fact_count > facts:
                # A bound that comes with a fact says nothing about the one who asked first.
                before.lower = self._interval.lower
            if not goes_on:
                entry.drop()
                return
            if technique.next_step > work:
                return

    def _start_after_bug(self, entry: _Entry) -> None:
        entry.drop()
        entry.failures += 1
        if entry.failures < MOST_ATTEMPTS:
            entry.start(self._context)

    def _make_room(self, needy: _Entry, has_lost_its_work: bool = False) -> None:
        """Whoever holds most gives way. A search in which an allocation failed starts again."""
        largest = max([needy, *self._live()], key=lambda entry: entry.memory)
        logger.info("%s gives way at the memory limit", largest.name)
        largest.drop()
        largest.cramped_at = self._interval.target
        if largest is needy:
            for entry in self._entries:
                if entry.gave_way_to is needy:
                    entry.start(self._context)
        else:
            largest.gave_way_to = needy
            if has_lost_its_work:
                needy.start(self._context)
