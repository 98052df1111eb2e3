"""Several tasks that travel as one, so that small ones are not mostly overhead."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile
from typing import Generic, NamedTuple, Protocol, TypeVar, cast

import numpy as np

from treedepth._native import kernels
from treedepth._run.cluster.tasks import QUICK_SOLVE, Answer, SolveTask
from treedepth._work import machine
from treedepth._work.threads import Stop
from treedepth._work.ticks import SECOND

#: A chunk should take this long, which dwarfs the cost of sending it.
CHUNK_SECONDS = 0.5
# One that has taken this long starts no further task.
_LATE_SECONDS = 2 * CHUNK_SECONDS

T_co = TypeVar("T_co", covariant=True)


class Task(Protocol[T_co]):
    def __call__(self, stop: Stop | None, /) -> T_co: ...

    @property
    def solve_task(self) -> SolveTask | None:
        """The solve whose `Answer` would be its outcome, if it is one."""


class Done(NamedTuple):
    """The outcomes of the first tasks of a chunk, and the time that they took."""

    outcomes: list[object]
    seconds: float


@dataclass(frozen=True)
class Chunk(Generic[T_co]):
    tasks: Sequence[Task[T_co]]

    def __call__(self, stop: Stop | None) -> Done:
        """If it takes far longer than planned, the rest is left for other workers."""
        began = time.monotonic()
        outcomes: list[object] = []
        # For the next few tasks, the answer that is known already, or None.
        ahead: list[Answer | None] = []
        for index, task in enumerate(self.tasks):
            if not ahead:
                ahead = _quick_answers(self.tasks[index:]) or [None]
            known = ahead.pop(0)
            is_late = time.monotonic() - began > _LATE_SECONDS or (stop and stop.is_set())
            if outcomes and is_late and not known:
                break
            outcomes.append(known or task(stop))
            if is_late and not ahead:
                break
        return Done(outcomes, time.monotonic() - began)


def _quick_answers(tasks: Sequence[Task[object]]) -> list[Answer | None]:
    """Solve a run of small graphs in one kernel call. None stands for one that needs more."""
    solves = (task.solve_task for task in tasks)
    small = cast(list[SolveTask], list(takewhile(lambda one: one and one.is_small, solves)))
    if not small:
        return []
    graphs = [one.graph._csr for one in small]
    limits = kernels.Limits(np.inf, small[0].settings.memory or machine.default_limit())
    meter = kernels.Meter(limits, int(CHUNK_SECONDS * SECOND))
    answers: list[Answer | None] = []
    with suppress(MemoryError):
        all_parents, ticks = kernels.quick_forests(graphs, QUICK_SOLVE, limits, meter)
        seconds_per_tick = limits.elapsed / max(1, meter.work)
        first = 0
        for graph, work in zip(graphs, ticks.tolist(), strict=False):
            parents = all_parents[first : first + graph.size].copy()
            first += graph.size
            depth = int(kernels.levels(parents).max(initial=0))
            seconds = work * seconds_per_tick
            answer = Answer(parents, depth, "optimal", seconds, {}, source="bottom-up")
            answers.append(answer if work >= 0 else None)
    return answers
