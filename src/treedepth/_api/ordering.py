"""`order`."""

import warnings
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from typing import cast

import numpy as np

from treedepth._io.conversion import as_graph
from treedepth._model.graph import Graph
from treedepth._model.options import BALANCED, ORDER_OBJECTIVES
from treedepth._model.printable import brief
from treedepth._native import Ints
from treedepth._run.ordering import find_order
from treedepth._work import machine
from treedepth._work.budget import Budget, whole
from treedepth._work.bugs import warn_of
from treedepth._work.threads import Stop, run_watched


def order(
    matrix: object,
    *,
    objective: str = BALANCED,
    last: Iterable[Hashable] = (),
    time_limit: float | None = None,
    work_limit: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    seed: int = 0,
    stop: Stop | None = None,
) -> Ints:
    """Return a permutation `p` such that ``A[p][:, p]`` has a small and shallow Cholesky factor.

    Without a limit on time or work it makes one pass. The same input and seed then give the same
    order, with any number of threads. Nothing is spent on lower bounds.

    Parameters
    ----------
    matrix : sparse matrix or graph
        A square SciPy matrix, or any graph that `solve` takes. Every stored entry counts, also a
        zero, and the pattern is made symmetric.
    objective : str
        ``balanced`` for both the height of the elimination tree and the flops, or one of ``depth``,
        ``mean-depth`` and ``fill``. Fill is priced in flops.
    last : iterable
        Rows, or a graph's vertices, that come last and in this order, as for a Schur complement.
    time_limit : float, optional
        Seconds. All of them are used, for a better order.
    work_limit : float, optional
        The same in units of work, each about a second. With one thread, the order can be repeated.
    memory_limit, threads, seed, stop
        As for `solve`.

    Returns
    -------
    numpy.ndarray
        The rows in their new order, as 32-bit integers. For a graph they are positions in
        ``Graph(graph).labels``.

    Raises
    ------
    ValueError
        If the matrix is not square, or `last` has a vertex that is not there or is there twice.
    MemoryError
        If the memory limit leaves no room for the search.

    Warns
    -----
    RuntimeWarning
        If a heuristic has failed through a bug, or did not fit in the memory limit. The order may
        then be poorer.

    Examples
    --------
    >>> order([(0, 1), (1, 2)], last=[0]).tolist()
    [2, 1, 0]
    """
    if objective not in ORDER_OBJECTIVES:
        choices = ", ".join(ORDER_OBJECTIVES)
        raise ValueError(f"unknown objective {objective!r}; choose from {choices}")
    budget = Budget(time_limit, memory_limit, threads, work_limit=work_limit)
    seed = whole("seed", seed)
    graph = as_graph(matrix, stored_zeros=True, room=machine.room_for_reading(budget.stated_limit))
    positions = _positions(graph, last)
    if not len(graph):
        return positions

    def watch() -> None:
        budget.observe_memory()
        if stop and stop.is_set():
            budget.interrupt()

    found = run_watched(
        lambda: find_order(graph._csr, objective, positions, budget, seed), watch, budget.interrupt
    )
    warn_of(budget.bugs)
    if budget.is_cramped:
        message = "the memory limit left no room for a part of the search, so the order may be poor"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return found


def _positions(graph: Graph, last: Iterable[Hashable]) -> Ints:
    if isinstance(last, str | bytes) or not isinstance(last, Iterable):
        raise TypeError(f"last is a list of vertices, not {brief(last)}")
    vertices = last.tolist() if isinstance(last, np.ndarray) else list(last)
    labels = graph.labels
    positions: dict[int, None] = {}
    among_wanted = _positions_of(vertices, labels)
    for vertex in vertices:
        if isinstance(vertex, bool | np.bool_) and isinstance(labels, range):
            raise ValueError("last lists vertices, and is no mask; use numpy.flatnonzero(mask)")
        try:
            position = among_wanted[vertex]
        except (KeyError, TypeError):
            raise ValueError(f"last has the vertex {vertex!r}, which is not in the graph") from None
        if position in positions:
            raise ValueError(f"last has the vertex {vertex!r} twice")
        positions[position] = None
    return np.fromiter(positions, dtype=np.int32, count=len(positions))


def _positions_of(vertices: list[Hashable], labels: Sequence[Hashable]) -> dict[Hashable, int]:
    """An index of all the labels could take more memory than the graph."""
    wanted: set[Hashable] = set()
    for vertex in vertices:
        with suppress(TypeError):  # it is refused in its turn
            wanted.add(vertex)
    if isinstance(labels, range) and all(isinstance(v, int | np.integer) for v in wanted):
        numbers = map(int, cast(set[int], wanted))
        return {number: labels.index(number) for number in numbers if number in labels}
    return {label: i for i, label in enumerate(labels) if label in wanted} if wanted else {}
