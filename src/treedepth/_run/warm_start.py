"""Prove the lower bound of `initial` again on its witness, which spares the search for a minor."""

from collections.abc import Generator
from contextlib import suppress
from functools import partial

from treedepth._model.log import logger
from treedepth._model.witness import Witness
from treedepth._native import Csr
from treedepth._run.job import Job
from treedepth._run.plan import Plan
from treedepth._run.portfolio import portfolio_steps
from treedepth._search.exact.ascent import BOTTOM_UP_ASCENTS, Ascent
from treedepth._search.exact.decision import BOTTOM_UP
from treedepth._search.exact.thin_ascent import ThinAscent
from treedepth._search.lower.cheap import prove_cheap_bounds
from treedepth._search.lower.proving_floors import first_false_floor
from treedepth._work.interval import Interval, Tree
from treedepth._work.technique import Steps, take_step
from treedepth._work.worker import Worker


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
    k = min(bound - 1, job.interval.target)
    with suppress(MemoryError):
        refutation = _refute_with_floors if witness._floors else _refute
        if (yield from refutation(job, k, witness)) < bound:
            logger.warning("the saved witness does not prove the lower bound %d", bound)
            job.claim = None


def _refute(job: Job, k: int, witness: Witness) -> Generator[None, None, int]:
    """Return an upper bound on what the witness can prove."""
    minor = _interval_of(witness.minor._csr, job, k, witness)
    refute = partial(portfolio_steps, [*BOTTOM_UP_ASCENTS, ThinAscent], job)
    plan = Plan(job.budget, partial(prove_cheap_bounds, budget=job.budget), refute)
    yield from plan.steps(minor)
    return minor.upper


def _refute_with_floors(job: Job, k: int, witness: Witness) -> Generator[None, None, int]:
    """The same without the reductions and the symmetry, which know no floors."""
    floors = witness._floors
    assert floors
    worker = Worker(job.budget, job.random)
    if (yield from first_false_floor(witness.minor._csr, floors, worker)) is not None:
        return 0
    minor = _interval_of(floors.minor_of(witness.minor._csr), job, k, witness)
    yield from portfolio_steps([partial(Ascent, search=BOTTOM_UP), ThinAscent], job, minor)
    return minor.upper


def _interval_of(graph: Csr, job: Job, k: int, witness: Witness) -> Interval:
    def carry_over(source: str) -> None:
        job.interval.prove(minor.lower, "saved minor", witness._sets, floors=witness._floors)

    minor = Interval(graph, Tree.by_degree(graph))
    minor.at_most = k
    minor.on_change = carry_over
    return minor
