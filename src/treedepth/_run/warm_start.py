"""Prove the lower bound of `initial` again on its witness, which spares the search for a minor."""

from contextlib import suppress
from functools import partial

from treedepth._model.log import logger
from treedepth._model.witness import Witness
from treedepth._run.job import Job
from treedepth._run.plan import Plan
from treedepth._run.portfolio import portfolio_steps
from treedepth._search.exact.ascent import BOTTOM_UP_ASCENTS
from treedepth._search.lower.cheap import prove_cheap_bounds
from treedepth._work.interval import Interval, Tree
from treedepth._work.technique import Steps, take_step


def with_bound_proved_again(job: Job, steps: Steps) -> Steps:
    """Take turns with the job's other `steps`.

    A witness that would settle everything goes first, for up to half of the work.
    """
    whole = job.interval
    allowance = job.budget.allowance
    if job.claim and job.claim.witness and job.claim.lower_bound > whole.good_enough:
        bound = job.claim.lower_bound
        for _ in _prove_again(job, bound, job.claim.witness):
            if bound <= whole.target or allowance.spent > allowance.left:
                take_step(steps)
                yield
            if whole.settled or whole.lower >= bound:
                break
    yield from steps


def _prove_again(job: Job, bound: int, witness: Witness) -> Steps:
    graph = witness.minor._csr
    budget = job.budget
    minor = Interval(graph, Tree.by_degree(graph))
    minor.at_most = min(bound - 1, job.interval.target)
    minor.on_change = lambda source: job.interval.prove(minor.lower, "saved minor", witness._sets)
    refute = partial(portfolio_steps, BOTTOM_UP_ASCENTS, job)
    plan = Plan(budget, partial(prove_cheap_bounds, budget=budget), refute)
    with suppress(MemoryError):
        yield from plan.steps(minor)
    if minor.upper < bound:
        logger.warning("the saved witness does not prove the lower bound %d", bound)
        job.claim = None
