"""Prove a saved lower bound again, with both exact searches where both can finish."""

import math
import threading
import time
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import NamedTuple

from treedepth import _memory
from treedepth._api import solve
from treedepth._budget import Budget
from treedepth._convert import as_graph
from treedepth._errors import GraphTooLarge, InvalidDecomposition, LimitReached
from treedepth._exact.decision import BOTTOM_UP, TOP_DOWN
from treedepth._graph import Graph
from treedepth._result import Result
from treedepth._verify import Decomposition, verified
from treedepth._witness import Claim

# When one search has finished, the other gets as long again, and at least this many seconds.
_LEAST_PATIENCE = 10
# A signal that comes just as an endless wait begins would never be handled.
_POLL_SECONDS = 0.1


class Attempt(NamedTuple):
    method: str
    result: Result
    #: What gave the last bound: the search, or a cheaper argument on the way to it.
    source: str


def verify_lower_bound(
    graph: object,
    result: Decomposition,
    *,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
) -> int:
    """Prove the lower bound of a result again, and return it.

    The exact searches run on the result's witness, or on `graph` if it has none.

    Parameters
    ----------
    graph
        Anything that `solve` takes.
    result
        A `Result`, or the path of one saved as JSON.
    time_limit, memory_limit, threads
        As for `solve`.

    Raises
    ------
    InvalidDecomposition
        If the tree or the witness is damaged, or the bound does not follow.
    LimitReached
        If a limit comes first. Its `result` is for the witness's minor, if there is one.

    Examples
    --------
    >>> path = [(1, 2), (2, 3), (3, 4)]
    >>> verify_lower_bound(path, solve(path))
    3
    """
    graph = as_graph(graph)
    claim = verified(graph, result).claim
    if claim is None:
        raise ValueError("a tree alone states no lower bound; give a Result or its JSON")
    prove_again(graph, claim, Budget(time_limit, memory_limit, threads))
    return claim.lower_bound


def prove_again(graph: Graph, claim: Claim, budget: Budget) -> list[Attempt]:
    """Return the attempts that proved the bound: at least one."""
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
    return proofs


def _side_by_side(graph: Graph, k: int, methods: list[str], budget: Budget) -> list[Attempt]:
    stop, started = threading.Event(), time.monotonic()

    def attempt(method: str) -> Attempt:
        sources: list[str] = []
        result = solve(
            graph,
            method=method,
            at_most=k,
            time_limit=max(0, budget.seconds - budget.limits.elapsed),
            memory_limit=budget.stated_limit or _memory.resident() + _memory.default_limit(),
            threads=max(1, budget.threads // len(methods)),
            on_progress=lambda progress: sources.append(progress.source),
            stop=stop,
        )
        return Attempt(method, result, sources[-1] if len(sources) > 1 else "counting")

    with ThreadPoolExecutor(len(methods), thread_name_prefix="treedepth") as threads:
        try:
            futures = [threads.submit(attempt, method) for method in methods]
            while not (done := wait(futures, _POLL_SECONDS, FIRST_COMPLETED).done):
                pass
            first = done.pop().result().result
            now = time.monotonic()
            end = now + max(_LEAST_PATIENCE, now - started) if first.lower_bound > k else math.inf
            while first.depth > k and time.monotonic() < end and wait(futures, _POLL_SECONDS)[1]:
                pass
        finally:
            stop.set()
    return [future.result() for future in futures]
