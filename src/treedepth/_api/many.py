"""`solve_many`."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from treedepth._io.conversion import as_graph
from treedepth._model.graph import Graph
from treedepth._model.options import check_method, parse_epsilon
from treedepth._model.result import Result
from treedepth._run.cluster.chunks import Task
from treedepth._run.cluster.ordered import in_order
from treedepth._run.cluster.tasks import Answer, Settings, SolveTask
from treedepth._work.budget import Budget, whole
from treedepth._work.bugs import warn_of
from treedepth._work.machine import available_cores
from treedepth._work.threads import Stop

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from distributed import Client


def solve_many(
    graphs: Iterable[object],
    *,
    executor: Executor | Client | None = None,
    jobs: int | None = None,
    on_error: Callable[[int, Exception], object] | None = None,
    method: str = "auto",
    time_limit: float | None = None,
    work_limit: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    seed: int = 0,
    epsilon: Fraction | float | str | None = None,
    at_most: int | None = None,
) -> Generator[Result, None, None]:
    """Solve many graphs, several at a time.

    Parameters
    ----------
    graphs : iterable
        Each is anything that `solve` takes. They are read ahead only as far as keeps the workers
        busy.
    executor : concurrent.futures.Executor or distributed.Client, optional
        Where to solve them. By default, on `jobs` threads.
    jobs : int, optional
        How many graphs to solve at a time. By default, one for each core or worker.
    on_error : callable, optional
        Called with the position and the error of a graph that cannot be solved, which is then
        skipped.
    method, time_limit, work_limit, memory_limit, threads, seed, epsilon, at_most
        As for `solve`, for each graph. `threads` is 1 by default. Without an executor, the jobs
        share the memory limit.

    Yields
    ------
    Result
        One for each graph, lazily and in input order.

    Raises
    ------
    ValueError
        At once, if an option is wrong. Without `on_error`, the error of a bad graph is raised in
        its turn.

    Examples
    --------
    >>> [result.depth for result in solve_many([[(1, 2)], [(1, 2), (2, 3), (3, 1)]])]
    [2, 3]
    """
    jobs = None if jobs is None else whole("jobs", jobs, least=1)
    sharers = (jobs or available_cores()) if executor is None else None
    settings = settings_for(
        sharers, method, time_limit, work_limit, memory_limit, threads, seed, epsilon, at_most
    )

    def tasks(source: Iterator[object]) -> Iterator[tuple[Graph, Task[Answer | Exception]]]:
        for item in source:
            try:
                graph = as_graph(item)
            except (TypeError, ValueError, OSError) as error:
                yield Graph(), _Failed(error)
            else:
                yield graph, SolveTask(Graph._unlabelled(graph._csr), settings)

    def results(source: Iterator[object]) -> Generator[Result, None, None]:
        with closing(
            in_order(tasks(source), executor, jobs, memory_limit=settings.process_limit)
        ) as outcomes:
            for index, (graph, outcome) in enumerate(outcomes):
                if isinstance(outcome, Answer):
                    warn_of(outcome.bugs)
                    yield outcome.verified(graph, method)
                elif on_error:
                    on_error(index, outcome)
                else:
                    raise outcome

    return results(iter(graphs))


def settings_for(
    sharers: int | None,
    method: str,
    time_limit: float | None,
    work_limit: float | None,
    memory_limit: int | str | None,
    threads: int | None,
    seed: int,
    epsilon: Fraction | float | str | None,
    at_most: int | None,
) -> Settings:
    """Check the options at once. `sharers` is the number of jobs that run in this process."""
    check_method(method, epsilon)
    threads = 1 if threads is None else threads
    budget = Budget(time_limit, memory_limit, threads, work_limit=work_limit)
    return Settings(
        method=method,
        time_limit=time_limit,
        work_limit=work_limit,
        memory=max(1, budget.limits.bytes_left // sharers) if sharers else budget.stated_limit,
        threads=budget.threads,
        seed=whole("seed", seed),
        epsilon=parse_epsilon(epsilon),
        at_most=None if at_most is None else whole("at_most", at_most),
        process_limit=budget.stated_limit if sharers else None,
    )


@dataclass(frozen=True)
class _Failed:
    error: Exception
    solve_task = None

    def __call__(self, stop: Stop | None) -> Exception:
        return self.error
