"""The methods `auto`, `minors` and `heuristic`: who runs when."""

import logging
from collections.abc import Callable, Collection
from functools import partial
from random import Random

from treedepth._bounds.cheap import prove_cheap_bounds
from treedepth._bounds.climb import Climb
from treedepth._bounds.regain import with_regained_bound
from treedepth._budget import SECOND, UNLIMITED_WORK, Budget
from treedepth._exact.prover import Prover
from treedepth._exact.tables import AT_ONCE, solve_by_table
from treedepth._heuristics.engine import Engine
from treedepth._heuristics.toolbox import Toolbox, sweep_work
from treedepth._interval import Interval
from treedepth._job import Job
from treedepth._native import kernels
from treedepth._plan import Plan, Steps
from treedepth._threads import run_on_threads

_log = logging.getLogger("treedepth")

# Without a time limit the heuristic does this many sweeps' worth of work, and at most the second.
_PASS_SWEEPS = 300
_LONGEST_PASS = 10 * SECOND
# The heuristic's work for each unit of exact work. It usually has the optimum before a refutation
# starts or soon after, but where none is in reach, the tree is what the user will get.
_EARLY_SHARE, _LATE_SHARE, _SHARE_IN_DOUBT, _SHARE_FAR_OFF = 0.25, 0.08, 1, 3
_EARLY = 2 * SECOND
# On a large graph the heuristic improves for hours, and the lower bound must rise meanwhile. So
# after a first stretch alone, its share is never more than this.
_HEURISTIC_ALONE, _MOST_SHARE = SECOND // 2, {"auto": 6, "minors": 0.5}
_ENDLESS = "a proof is out of reach, so the run will go on until it is stopped"


def run_heuristic(job: Job, without: Collection[str] = ()) -> None:
    random = Random(job.seed)

    def search(interval: Interval) -> Steps:
        yield from _on_cluster(job, interval, random)
        if not (job.pool and job.pool.is_working):
            engine = Engine(interval, job.budget, random, without)
            yield from _heuristic_steps(engine, interval, job.budget, job.budget.has_deadline)

    Plan(job.budget, partial(_quick_start, job.budget, random), search).run(job.interval)


def run_portfolio(job: Job) -> None:
    """`minors` is `auto` without the exact searches on the whole graph."""
    budget, random = job.budget, Random(job.seed)
    direct = job.method != "minors"

    def search(interval: Interval) -> Steps:
        if direct and interval.graph.size <= AT_ONCE:
            solve_by_table(interval, "dp", budget)
            return
        yield from _on_cluster(job, interval, random)
        # With a stream of its own, the climb leaves the heuristic the draws that it has alone.
        prover = Prover(interval, budget, Climb(interval, budget, Random(job.seed)), direct)
        yield from _portfolio_steps(interval, prover, budget, random, _MOST_SHARE[job.method])

    steps = Plan(budget, partial(_quick_start, budget, random), search).steps(job.interval)
    for _ in with_regained_bound(job, steps):
        pass


def _on_cluster(job: Job, interval: Interval, random: Random) -> Steps:
    """Search on the executor, if there is one, for as long as it works."""
    if job.pool:
        from treedepth._cluster.rounds import Rounds

        yield from Rounds(job, job.pool, interval, random).steps()


def _quick_start(budget: Budget, random: Random, interval: Interval) -> None:
    interval.offer(Toolbox(budget, random).greedy(interval.graph).tree, "greedy")
    budget.check()
    prove_cheap_bounds(interval, budget)


def _heuristic_steps(
    engine: Engine, interval: Interval, budget: Budget, until_stopped: bool
) -> Steps:
    sweep = sweep_work(interval.graph)
    total = UNLIMITED_WORK if until_stopped else min(_PASS_SWEEPS * sweep, _LONGEST_PASS)
    while engine.work < total and not interval.settled:
        engine.advance(min(total - engine.work, 4 * engine.work + sweep))
        yield


def _portfolio_steps(
    interval: Interval, prover: Prover, budget: Budget, random: Random, most_share: float
) -> Steps:
    """Refute one less than the best depth, while the heuristic goes on trying to reach it."""
    engine, sweep = Engine(interval, budget, random), sweep_work(interval.graph)
    may_warn = interval.graph.size > kernels.MAX_SEARCH_VERTICES and not budget.has_deadline
    earned = 0.0
    while not interval.settled:
        work = min(10 * sweep, SECOND // 2) + (engine.work + prover.work) / 20
        if may_warn and prover.is_far_off and prover.work > SECOND:
            _log.warning(_ENDLESS)
            may_warn = False
        # The heuristic keeps the floor while it has improved lately, but never all of it.
        due = 60 * sweep + 2 * engine.work_at_last_gain + earned
        share, before = _heuristic_share(prover), prover.work
        if engine.work < min(due, _HEURISTIC_ALONE + most_share * prover.work):
            engine.advance(work)
        elif prover.is_serial and budget.threads_for(interval.graph) > 1:
            _side_by_side(partial(prover.advance, work), partial(engine.advance, work, spare=1))
        elif not prover.advance(work):
            break
        earned += share * (prover.work - before)
        yield
    if prover.is_cramped:
        yield from _heuristic_steps(engine, interval, budget, until_stopped=budget.has_deadline)
        if not interval.settled:
            raise MemoryError
    # No search is left, but a tree might still meet the lower bound.
    if may_warn and not interval.settled:
        _log.warning(_ENDLESS)
    yield from _heuristic_steps(engine, interval, budget, until_stopped=True)


def _heuristic_share(prover: Prover) -> float:
    if prover.is_far_off:
        return _SHARE_FAR_OFF
    if prover.is_in_doubt:
        return _SHARE_IN_DOUBT
    return _EARLY_SHARE if prover.work < _EARLY else _LATE_SHARE


def _side_by_side(*slices: Callable[[], object]) -> None:
    """Each slice ends by itself. If a thread cannot start, its slice is left out."""
    run_on_threads(len(slices), lambda index: slices[index](), abort=lambda: None)
