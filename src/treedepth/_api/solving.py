"""`solve`, `treedepth` and `decide`."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from contextlib import ExitStack
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from treedepth._api.checking import Decomposition, verified
from treedepth._check.routing import require_bound
from treedepth._io.conversion import as_graph
from treedepth._model.forest import Forest
from treedepth._model.graph import Graph
from treedepth._model.options import check_long_run, check_method, check_objective, parse_epsilon
from treedepth._model.progress import Progress
from treedepth._model.result import Result
from treedepth._model.stops import LimitReached
from treedepth._model.witness import Claim
from treedepth._run.job import Job
from treedepth._run.runner import Runner
from treedepth._work import machine
from treedepth._work.budget import Budget, whole
from treedepth._work.bugs import warn_of
from treedepth._work.interval import Interval, Tree

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from distributed import Client


def solve(
    graph: object,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    work_limit: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    seed: int = 0,
    initial: Decomposition | None = None,
    epsilon: Fraction | float | str | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    executor: Executor | Client | None = None,
    at_most: int | None = None,
    stop: threading.Event | None = None,
    objective: str = "depth",
    checkpoint: str | os.PathLike[str] | None = None,
) -> Result:
    """Find a shallow elimination forest, and prove as much about it as the limits allow.

    Parameters
    ----------
    graph : graph, matrix, table or path
        A `Graph`; a networkx, igraph or rustworkx graph; a matrix or edges as an array, a
        data frame or lists; a dict of neighbours or of columns; or the path of a file. Direction,
        weights, loops and parallel edges are ignored.
    method : str
        ``auto``, ``minors``, ``heuristic``, ``bottom-up``, ``top-down``, ``dp``, ``fgp`` or
        ``fgp-reference``.
    time_limit : float, optional
        Seconds. Without a limit, an exact method runs until it has a proof, which may be never.
    work_limit : float, optional
        A limit that counts steps and not seconds. Its unit is about a second of one thread, and
        each thread gets that much. With one thread, the same input, seed and work limit give the
        same result however busy the machine is, unless another limit comes close.
    memory_limit : int or str, optional
        Bytes, or text such as ``"8G"``, for the whole process. By default the searches may use
        three quarters of what the machine or its control group allows.
    threads : int, optional
        By default, one for each core, within the quota of a control group.
    seed : int
        The same seed, with one thread and no time limit, gives the same forest.
    initial : Forest, Result, dict or path, optional
        A decomposition to start from, in any form that `verify` takes. If it has a witness,
        ``auto`` and ``minors`` prove its lower bound again on that. Every method checks a routing
        and takes it over.
    epsilon : Fraction, float or str, optional
        The paper's parameter for ``fgp`` and ``fgp-reference``: 0 < epsilon < 1/6, by default 1/10.
    on_progress : callable, optional
        Called with a `Progress`, on the caller's thread, at most 20 times a second.
    executor : concurrent.futures.Executor or distributed.Client, optional
        Where ``auto``, ``minors``, ``heuristic`` or ``bottom-up`` runs its searches.
    at_most : int, optional
        Stop as soon as it is known whether the tree-depth is at most this.
    stop : threading.Event, optional
        Any thread may set it to end the search early.
    objective : str
        What ``auto`` or ``heuristic`` lowers: ``depth``, ``mean-depth`` for the mean level of a
        vertex, or ``fill`` for the flops of a Cholesky factorisation. The last two are heuristics
        with only the cheap lower bounds, and make one pass without a limit on time or work. They
        go with neither `at_most` nor `executor`. The result's bounds still speak of the depth.
    checkpoint : path, optional
        A folder in which ``auto``, ``minors`` or ``bottom-up`` saves its finished work. The same
        call goes on from there.

    Returns
    -------
    Result
        A verified forest and a proved lower bound. Reaching a limit is no error: the result's
        `~Result.optimal` says whether the two have met.

    Raises
    ------
    Interrupted
        On Ctrl-C. It carries the best result so far.
    GraphTooLarge
        If the method cannot hold the graph.
    GraphFormatError
        If a file cannot be read.
    InvalidDecomposition
        If `initial` does not fit the graph.
    TypeError
        If `graph` is nothing that can be read as a graph.
    ValueError
        If an option is wrong, or the checkpoint is damaged, in use or for another graph.

    Warns
    -----
    GraphWarning
        If the graph was read by a guess.
    RuntimeWarning
        If a heuristic has failed through a bug. The result is verified all the same.

    Examples
    --------
    >>> result = solve([(1, 2), (2, 3)])
    >>> result.depth, result.optimal, result.forest.parent
    (2, True, {1: 2, 2: None, 3: 2})
    """
    check_method(method, epsilon)
    check_objective(objective, method, at_most, executor)
    check_long_run(method, objective, executor, checkpoint)
    budget = Budget(time_limit, memory_limit, threads, work_limit=work_limit)
    seed = whole("seed", seed)
    epsilon = parse_epsilon(epsilon)
    at_most = None if at_most is None else whole("at_most", at_most)
    graph = as_graph(graph, room=machine.room_for_reading(budget.stated_limit))
    try:
        interval, claim = _start(graph, initial)
    except KeyboardInterrupt:
        interval, claim = _start(graph, initial)
        job = Job(method, interval, budget, seed, epsilon, claim=claim)
        raise Runner(graph, job, None, None).interrupted() from None
    interval.at_most = at_most
    job = Job(method, interval, budget, seed, epsilon, claim=claim, objective=objective)
    with ExitStack() as stack:
        if executor is not None or checkpoint is not None:
            from treedepth._run.supervision import supervised

            stack.enter_context(supervised(job, graph, executor, checkpoint))
        result = Runner(graph, job, on_progress, stop).run()
    warn_of(budget.bugs)
    return result


def treedepth(graph: object, **options: Any) -> int:
    """Return the tree-depth of a graph: always the exact value, never a bound.

    Parameters
    ----------
    graph : graph, matrix, table or path
        Anything that `solve` takes.
    **options
        Those of `solve`.

    Returns
    -------
    int
        The least depth of an elimination forest, counted in vertices. It is 0 for the empty graph.

    Raises
    ------
    LimitReached
        If the search ends without a proof. The errors of `solve` are passed on too.

    Examples
    --------
    >>> treedepth({0: [1, 2], 1: [2]})
    3
    """
    result = solve(graph, **options)
    if not result.optimal:
        raise LimitReached(result)
    return result.depth


def decide(graph: object, k: int, **options: Any) -> Forest | None:
    """Decide whether the tree-depth is at most `k`, which is often faster than finding it.

    Parameters
    ----------
    graph : graph, matrix, table or path
        Anything that `solve` takes.
    k : int
        The depth in question.
    **options
        Those of `solve`, but for ``at_most``.

    Returns
    -------
    Forest or None
        A forest of depth at most `k`, or None if it is proved that there is none.

    Raises
    ------
    LimitReached
        If the search ends without an answer. The errors of `solve` are passed on too.

    Examples
    --------
    >>> decide([(1, 2), (2, 3), (3, 4)], 2) is None
    True
    """
    result = solve(graph, at_most=whole("k", k), **options)
    if result.depth <= k:
        return result.forest
    if result.lower_bound > k:
        return None
    raise LimitReached(result)


def _start(graph: Graph, initial: Decomposition | None) -> tuple[Interval, Claim | None]:
    if initial is None:
        return Interval(graph._csr, Tree.by_degree(graph._csr)), None
    saved = verified(graph, initial)
    interval = Interval(graph._csr, Tree.from_order(graph._csr, saved.forest.permutation()))
    if not saved.is_for_this_graph:
        return interval, None
    for claim in saved.claim, saved.earlier_claim:
        if claim and (witness := claim.witness) and witness._routing:
            require_bound(witness._routing, claim.lower_bound)
            interval.prove(claim.lower_bound, "routing", witness._sets, witness._routing)
    return interval, saved.earlier_claim or saved.claim
