"""`shrink_witness`."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from treedepth._check.witnesses import checked_witness
from treedepth._model.graph import Graph
from treedepth._model.log import logger
from treedepth._model.result import Result
from treedepth._model.witness import Claim, Witness
from treedepth._work.budget import Budget, OutOfTime
from treedepth._work.bugs import noting_bugs, warn_of
from treedepth._work.threads import run_watched


def shrink_witness(
    result: Result,
    *,
    time_limit: float | None = 60,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    floors: bool = False,
) -> Result:
    """Make a result's witness as small as the time allows, so that it is quicker to check.

    A bound that was proved on the graph itself gets a witness too. A routing stays as it is.

    Parameters
    ----------
    result : Result
        What `solve` has returned.
    time_limit, memory_limit, threads
        As for `solve`. It ends sooner when no edge is left to contract.
    floors : bool
        Aim at few `Witness.parts` with floors, and not at a small minor. That is much quicker to
        find and to check, unless the graph is dense.

    Returns
    -------
    Result
        The same forest and bound, with the smallest witness that was found.

    Raises
    ------
    ValueError
        If a limit is not valid. Reaching one is no error.

    Examples
    --------
    >>> from treedepth import solve
    >>> shrink_witness(solve([(i, i + 1) for i in range(12)])).witness.minor.num_vertices
    8
    """
    budget = Budget(time_limit, memory_limit, threads)
    return with_smaller_witness(result, budget, lambda: None, floors)


def with_smaller_witness(
    result: Result, budget: Budget, watch: Callable[[], None], floors: bool = False
) -> Result:
    claim = Claim(result.lower_bound, result.witness)
    witness = smaller_witness(result.graph, claim, budget, watch, floors)
    return (
        result if witness is result.witness else replace(result, witness=witness, _generators=None)
    )


def smaller_witness(
    graph: Graph, claim: Claim, budget: Budget, watch: Callable[[], None], floors: bool
) -> Witness | None:
    """`watch` is called on this thread meanwhile."""
    from treedepth._search.lower.shrinking import smaller_minors

    given = claim.witness
    best = given
    if claim.lower_bound < 1 or (given and given.has_routing):
        return best

    def shrink() -> None:
        nonlocal best
        subject = given.minor if given else graph
        with suppress(OutOfTime, MemoryError), noting_bugs(budget):
            for sets, found in smaller_minors(subject._csr, claim.lower_bound - 1, budget, floors):
                lifted = np.append(sets, np.int32(-1))[given._sets] if given else sets
                smaller = checked_witness(graph, lifted, floors=found)
                if not (floors and best) or _searched_size(smaller) < _searched_size(best):
                    best = smaller
                    logger.info("a witness with %d vertices", _searched_size(best))

    run_watched(shrink, watch, budget.interrupt)
    warn_of(budget.bugs)
    return best


def _searched_size(witness: Witness) -> int:
    return len(witness.floors) or len(witness.minor)
