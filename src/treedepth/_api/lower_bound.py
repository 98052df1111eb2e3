"""Prove a saved lower bound again, with both exact searches where both can finish."""

import math
import threading
import time
from collections.abc import Callable
from typing import NamedTuple

from treedepth._api.checking import Decomposition, verified
from treedepth._api.floors import prove_with_floors
from treedepth._api.independent import IndependentCheck
from treedepth._api.solving import solve
from treedepth._check.routing import require_bound
from treedepth._io.conversion import as_graph
from treedepth._model.errors import GraphTooLarge, InvalidDecomposition
from treedepth._model.forest import Forest
from treedepth._model.graph import Graph
from treedepth._model.progress import Progress
from treedepth._model.result import Result
from treedepth._model.stops import LimitReached
from treedepth._model.witness import Claim
from treedepth._search.exact.decision import BOTTOM_UP, TOP_DOWN
from treedepth._work import machine
from treedepth._work.budget import Budget
from treedepth._work.threads import started

# When one search has finished, the other gets as long again, and at least this many seconds.
_LEAST_PATIENCE = 10
_POLL_SECONDS = 0.005


class Attempt(NamedTuple):
    method: str
    result: Result


def verify_lower_bound(
    graph: object,
    result: Decomposition,
    *,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    independent: bool = False,
    on_progress: Callable[[Progress], object] | None = None,
) -> int:
    """Prove the lower bound of a result again.

    A routing is checked, with no search. Otherwise the exact searches run on the result's witness,
    or on `graph` if it has none.

    Parameters
    ----------
    graph : graph, matrix, table or path
        Anything that `solve` takes.
    result : Result or path
        A path names a result that was saved as JSON.
    time_limit, memory_limit, threads
        As for `solve`.
    independent : bool
        Leave the searches out, and use a checker that shares no code with them. It is
        slower. If it is not done at once, a large witness is shrunk first.
    on_progress : callable, optional
        Called with a `Progress` while the independent checker runs.

    Returns
    -------
    int
        The lower bound, now proved again.

    Raises
    ------
    InvalidDecomposition
        If the tree or the witness is damaged, or the bound does not follow.
    LimitReached
        If a limit comes first. Its result is for the minor, if the searches ran on one.
    GraphTooLarge
        If no witness is found that is small enough for the independent checker.
    ValueError
        If `result` is only a tree, which states no lower bound.

    Examples
    --------
    >>> path = [(1, 2), (2, 3), (3, 4)]
    >>> verify_lower_bound(path, solve(path))
    3
    """
    graph = as_graph(graph)
    forest, claim, *_ = verified(graph, result)
    if claim is None:
        raise ValueError("a tree alone states no lower bound; give a Result or its JSON")
    budget = Budget(time_limit, memory_limit, threads)
    if independent:
        confirm(graph, forest, claim, budget, on_progress)
    else:
        prove_again(graph, claim, budget)
    return claim.lower_bound


def confirm(
    graph: Graph,
    forest: Forest,
    claim: Claim,
    budget: Budget,
    on_progress: Callable[[Progress], object] | None,
) -> str:
    """Return what confirmed the bound, with no trust in a search."""
    if claim.witness and claim.witness._routing:
        require_bound(claim.witness._routing, claim.lower_bound)
        return f"the check of its routing on a minor with {len(claim.witness.minor):,} vertices"
    return IndependentCheck(graph, forest, claim, budget, on_progress).run()


def prove_again(graph: Graph, claim: Claim, budget: Budget) -> str:
    """Return what proved the bound."""
    if claim.witness and claim.witness._routing:
        require_bound(claim.witness._routing, claim.lower_bound)
        return "routing"
    if claim.witness and claim.witness._floors:
        return prove_with_floors(claim.witness, claim.lower_bound, budget)
    subject = claim.witness.minor if claim.witness else graph
    k = claim.lower_bound - 1
    try:
        attempts = _side_by_side(subject, k, [BOTTOM_UP, TOP_DOWN], budget)
    except GraphTooLarge:
        attempts = _side_by_side(subject, k, ["auto"], budget)
    if (depth := min(attempt.result.depth for attempt in attempts)) <= k:
        raise InvalidDecomposition(
            f"the lower bound {claim.lower_bound} does not hold: "
            f"the {'witness' if claim.witness else 'graph'} has a tree of depth {depth}"
        )
    if not (proofs := [attempt for attempt in attempts if attempt.result.lower_bound > k]):
        raise LimitReached(attempts[0].result)
    sources = " and ".join(dict.fromkeys(proof.result.lower_bound_source for proof in proofs))
    is_alone = [proof.method for proof in proofs] == [sources]
    return f"{sources} alone; the other search did not finish" if is_alone else sources


def _side_by_side(graph: Graph, k: int, methods: list[str], budget: Budget) -> list[Attempt]:
    stop = threading.Event()
    began = time.monotonic()

    def attempt(method: str) -> Attempt:
        result = solve(
            graph,
            method=method,
            at_most=k,
            time_limit=max(0, budget.seconds - budget.limits.elapsed),
            memory_limit=budget.stated_limit or machine.resident() + machine.default_limit(),
            threads=max(1, budget.threads // len(methods)),
            stop=stop,
        )
        return Attempt(method, result)

    outcomes: dict[str, Attempt | BaseException] = {}

    def run(method: str) -> None:
        try:
            outcomes[method] = attempt(method)
        except BaseException as error:
            outcomes[method] = error

    def is_settled(end: float) -> bool:
        ended = list(outcomes.values())
        is_refuted = any(not isinstance(one, Attempt) or one.result.depth <= k for one in ended)
        return is_refuted or len(ended) == len(methods) or time.monotonic() >= end

    # The waiting takes no lock, which a Ctrl-C at the wrong moment would leave taken.
    threads = [
        threading.Thread(target=run, args=(method,), name="treedepth", daemon=True)
        for method in methods
    ]
    try:
        for method, thread in zip(methods, threads, strict=True):
            if not started(thread):
                run(method)
        end = math.inf
        while not is_settled(end):
            attempts = [one for one in list(outcomes.values()) if isinstance(one, Attempt)]
            if end == math.inf and any(one.result.lower_bound > k for one in attempts):
                now = time.monotonic()
                end = now + max(_LEAST_PATIENCE, now - began)
            time.sleep(_POLL_SECONDS)
    finally:
        stop.set()
        for thread in threads:
            if thread.is_alive():
                thread.join()
    for outcome in outcomes.values():
        if isinstance(outcome, BaseException):
            raise outcome
    return [one for method in methods if isinstance(one := outcomes[method], Attempt)]
