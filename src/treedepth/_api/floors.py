"""Prove a lower bound again on a witness that has floors."""

import math
from random import Random

from treedepth._check.trees import checked_forest
from treedepth._model.errors import GraphTooLarge, InvalidDecomposition
from treedepth._model.result import Result, StopReason
from treedepth._model.stops import LimitReached
from treedepth._model.witness import Witness
from treedepth._native import kernels
from treedepth._search.exact.decision import BOTTOM_UP
from treedepth._search.exact.race import Form, Race
from treedepth._search.lower.proving_floors import first_false_floor
from treedepth._work.budget import Budget, OutOfTime
from treedepth._work.interval import Tree
from treedepth._work.technique import without_pauses
from treedepth._work.threads import run_watched
from treedepth._work.ticks import MOMENT
from treedepth._work.worker import Worker


def prove_with_floors(witness: Witness, bound: int, budget: Budget) -> str:
    """Return what proved it."""
    try:
        run_watched(lambda: _prove(witness, bound, budget), budget.observe_memory, budget.interrupt)
    except OutOfTime:
        raise LimitReached(_unproved(witness, "time_limit", budget)) from None
    except MemoryError:
        raise LimitReached(_unproved(witness, "memory_limit", budget)) from None
    return f"the exact searches, on {len(witness.floors):,} parts and their floors"


def _prove(witness: Witness, bound: int, budget: Budget) -> None:
    floors = witness._floors
    assert floors
    minor = witness.minor._csr
    worker = Worker(budget, Random(0), threads=budget.threads)
    part = without_pauses(first_false_floor(minor, floors, worker))
    if part is not None:
        raise InvalidDecomposition(
            f"the lower bound {bound} is not proved: part {part} of the witness has a tree "
            f"that is shallower than its floor, {floors.heights[part]}"
        )
    if bound <= 1:
        return
    decision = Race(floors.minor_of(minor), bound - 1, worker, Form(), None, math.inf)
    if not decision.is_open:
        raise GraphTooLarge(f"a witness may have at most {kernels.MAX_SEARCH_VERTICES} parts")
    while decision.is_open:
        decision.advance(MOMENT)
    if decision.answer:
        raise InvalidDecomposition(
            f"the lower bound {bound} is not proved: the parts of the witness have a tree "
            f"of depth {bound - 1} that keeps their floors"
        )


def _unproved(witness: Witness, reason: StopReason, budget: Budget) -> Result:
    minor = witness.minor
    return Result(
        graph=minor,
        forest=checked_forest(minor, Tree.by_degree(minor._csr).parents),
        lower_bound=0,
        stop_reason=reason,
        method=BOTTOM_UP,
        seconds=budget.limits.elapsed,
    )
