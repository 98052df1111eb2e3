"""The portfolio keeps its shares, whatever its techniques claim or do."""

import math
import random
from concurrent.futures import Future
from unittest.mock import Mock

import networkx as nx
import pytest
from scoring import job_for
from turns import overruns, starved

import treedepth as td
from treedepth._run.cluster.rounds import search_on
from treedepth._run.job import Turn, Waiting
from treedepth._run.portfolio import portfolio_steps
from treedepth._work.budget import OutOfTime
from treedepth._work.technique import Technique
from treedepth._work.ticks import SECOND, sweep_work, work_without_limit

# The stand-ins never touch the graph. With its wide interval the trees have their usual pull.
GRAPH = td.Graph(nx.grid_2d_graph(30, 30))


class Honest(Technique):
    def steps(self):
        while True:
            yield from self.step()

    def step(self):
        self.worker.spend(self.worker.left)
        yield


class NearlyDone(Honest):
    """It always needs just a moment more."""

    to_finish = SECOND / 20


class HalfDone(Honest):
    """It always needs as much again."""

    def step(self):
        self.to_finish = self.worker.work
        yield from super().step()


class Stalls(Honest):
    """It mostly pauses without any work."""

    def step(self):
        yield from [None] * 3
        yield from super().step() if self.worker.random.random() < 0.05 else ()


class TakesLongSteps(Honest):
    def step(self):
        work = SECOND * self.worker.about(1)
        yield from self._wait_for(work)
        self.worker.spend(work)


class Overruns(Honest):
    """It takes ten times its slice."""

    def step(self):
        self.worker.spend(10 * self.worker.left)
        yield


class NeverPauses(Honest):
    """Each step is long, and comes without a word."""

    def step(self):
        self.worker.spend(2 * SECOND)
        yield


class SharesALongStep(Honest):
    def steps(self):
        yield from self._wait_for_shared(lambda: 0 if self._context.has("fact") else 4 * SECOND)
        self._context.fact("fact", lambda: self.worker.spend(4 * SECOND))
        yield from super().steps()


class GainsByAFact(Honest):
    def steps(self):
        self._context.fact("fact", lambda: self._interval.prove(5 * self._interval.lower, "fact"))
        yield from super().steps()


def stand_in(kind, name, **attributes):
    return type(name, (kind,), {"name": name} | attributes)


def turns_of(lineup, units, seed=0):
    job, turns = job_for(GRAPH, math.inf, seed), []
    job.on_turn = turns.append
    steps = portfolio_steps(lineup, job, job.interval)
    while job.budget.allowance.spent < units * SECOND:
        next(steps)
    steps.close()
    return turns


def share_of(name, turns):
    return sum(turn.work for turn in turns if turn.name == name) / sum(t.work for t in turns)


@pytest.mark.parametrize("seed", range(60))
def test_nobody_starves_and_no_overrun_comes_as_a_surprise_twice(seed):
    rng = random.Random(seed)
    kinds = [Honest, NearlyDone, HalfDone, Stalls, TakesLongSteps, Overruns, NeverPauses]
    lineup = [
        stand_in(
            kind,
            f"{kind.__name__} {n}",
            proves=not n or rng.random() < 0.6,
            weight=rng.uniform(0.5, 2),
        )
        for n, kind in enumerate(rng.choices(kinds, k=rng.randint(2, 8)))
    ]
    turns = turns_of(lineup, 200, seed)
    assert not list(starved(turns))
    for each in lineup:
        own = [turn for turn in turns if turn.name == each.name]
        assert own
        assert len(list(overruns(own))) <= issubclass(each, Overruns | NeverPauses)


@pytest.mark.parametrize("liar", [NearlyDone, HalfDone])
def test_an_estimate_counts_until_it_is_outlived(liar):
    lineup = [
        stand_in(liar, "liar"),
        stand_in(Honest, "honest"),
        stand_in(Honest, "trees", proves=False),
    ]
    assert share_of("liar", turns_of(lineup, 1)) > 0.6
    late = turns_of(lineup, 500)
    assert share_of("liar", late[len(late) // 2 :]) < 0.4
    assert share_of("trees", late) > 0.55


def test_an_estimate_that_holds_keeps_its_claim():
    class Counts(Honest):
        def step(self):
            self.to_finish = 30 * SECOND - self.worker.work
            yield from super().step()

    lineup = [
        stand_in(Counts, "counts"),
        stand_in(Honest, "far"),
        stand_in(Honest, "trees", proves=False),
    ]
    assert share_of("counts", turns_of(lineup, 30)) > 0.7


def test_many_provers_with_long_steps_do_not_all_wait():
    provers = [stand_in(TakesLongSteps, f"prover {n}") for n in range(8)]
    assert share_of("trees", turns_of([stand_in(Honest, "trees", proves=False), *provers], 3)) < 0.7


def test_a_technique_that_does_no_work_still_ends_its_turn():
    class Idle(Honest):
        def step(self):
            yield

    turns = turns_of([stand_in(Idle, "idle"), stand_in(Honest, "honest")], 0.05)
    assert {turn.name for turn in turns} == {"idle", "honest"}


@pytest.mark.parametrize("other", [Honest, Stalls, HalfDone])
def test_one_that_closes_the_run_has_the_last_work_and_no_other(other):
    class Plans(other):
        def step(self):
            ends.append(self._budget.allowance.spent + self.worker.affordable)
            yield from super().step()

    lineup = [
        stand_in(Honest, "closer", proves=False, closing_work=SECOND),
        stand_in(Plans, "prover"),
        stand_in(Plans, "trees", proves=False),
    ]
    job = job_for(GRAPH, work_limit=20)
    turns = []
    ends = []
    job.on_turn = turns.append
    with pytest.raises(OutOfTime):
        list(portfolio_steps(lineup, job, job.interval))
    names = [turn.name for turn in turns]
    assert set(names[names.index("closer") :]) == {"closer"}
    assert job.work["closer"] == pytest.approx(1, abs=0.02)
    assert ends == pytest.approx([19 * SECOND] * len(ends), rel=0.001)


def test_one_that_closes_the_run_does_not_wait_once_it_is_alone():
    class Ends(Honest):
        def steps(self):
            yield from self.step()

    lineup = [stand_in(Ends, "closer", closing_work=SECOND), stand_in(Ends, "other")]
    job = job_for(GRAPH)
    turns = []
    job.on_turn = turns.append
    list(portfolio_steps(lineup, job, job.interval))
    assert [turn.name for turn in turns] == ["other", "other", "closer", "closer"]


@pytest.mark.parametrize("share_before", [0, 0.4])
def test_without_a_limit_or_a_prover_it_ends_after_the_fixed_work(share_before):
    fixed_work = work_without_limit(GRAPH._csr)
    job = job_for(GRAPH)
    lineup = [stand_in(Honest, "trees", proves=False)]
    list(portfolio_steps(lineup, job, job.interval, work_before=share_before * fixed_work))
    overshoot = job.budget.allowance.spent - (1 - share_before) * fixed_work
    assert 0 <= overshoot < 2 * sweep_work(GRAPH._csr)


def test_workers_leave_the_end_of_the_run_to_one_that_closes_it():
    pool = Mock(is_working=True, can_grow=False, slots=lambda: 2)
    pool.submit.side_effect = lambda task, stop: Future()  # no worker ever answers
    job = job_for(GRAPH, work_limit=1000)
    closer = stand_in(Honest, "closer", proves=False, closing_work=999 * SECOND)
    list(search_on(pool, job, job.interval, [closer]))
    assert 900 * SECOND < job.budget.allowance.left <= 999 * SECOND
    limits = [call.args[0].settings.time_limit for call in pool.submit.call_args_list]
    assert len(limits) == 2
    assert max(limits) < 1


def test_a_prover_that_catches_up_gets_the_work():
    class CatchesUp(Honest):
        def step(self):
            self.reached = 2 - 1 / (1 + self.worker.work / SECOND)
            yield from super().step()

    assert (
        share_of("behind", turns_of([stand_in(CatchesUp, "behind"), stand_in(Honest, "flat")], 5))
        > 0.9
    )


def test_the_judge_notices_an_overrun_and_a_side_without_turns():
    present = [Waiting("trees", False, 0.99, 0), Waiting("routing", True, 0.01, 0)]
    turns = [Turn("trees", SECOND, SECOND, present)] * 16
    assert [line.split(" had ")[0] for line in starved(turns)] == ["the bounds"]
    assert not list(overruns(turns))
    assert list(overruns([Turn("trees", SECOND, 6 * SECOND, present)]))


def test_nobody_saves_up_for_a_step_that_another_has_taken():
    lineup = [stand_in(SharesALongStep, name) for name in ("first", "second")]
    turns = turns_of(lineup, 6)
    taken = next(index for index, turn in enumerate(turns) if turn.work >= 4 * SECOND)
    assert [each.next_step for each in turns[taken].present] == [4 * SECOND] * 2
    assert [each.next_step for each in turns[taken + 1].present] == [0, 0]


def test_a_bound_that_comes_with_a_fact_is_no_gain_of_the_first_to_ask():
    turns = turns_of([stand_in(GainsByAFact, name) for name in ("first", "second")], 5)
    assert share_of("first", turns) == pytest.approx(0.5, abs=0.05)


def test_one_that_is_setting_up_keeps_pace_with_the_best():
    best = stand_in(HalfDone, "best")
    lineup = [best, stand_in(Honest, "setting up", is_setting_up=True), stand_in(Honest, "idle")]
    turns = turns_of(lineup, 3)
    assert share_of("setting up", turns) >= 0.9 * share_of("best", turns)
    assert share_of("setting up", turns) > 2 * share_of("idle", turns)
