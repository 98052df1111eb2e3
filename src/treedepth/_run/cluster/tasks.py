"""One solve as it travels to a worker and back: arrays and numbers, with no labels."""

import gc
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from treedepth._check.routing import require_bound
from treedepth._check.trees import checked_forest
from treedepth._check.witnesses import checked_witness
from treedepth._model.errors import GraphTooLarge
from treedepth._model.floors import Floors
from treedepth._model.graph import Graph
from treedepth._model.options import DEFAULT_EPSILON
from treedepth._model.result import Result, StopReason
from treedepth._model.routing import Routing
from treedepth._native import Ints
from treedepth._run.job import Job
from treedepth._run.runner import Runner
from treedepth._work import machine
from treedepth._work.budget import Budget
from treedepth._work.interval import Interval, Tree
from treedepth._work.threads import Stop
from treedepth._work.ticks import SECOND

#: In a batch, a graph up to this size gets this much bare bottom-up first.
QUICK_SIZE = 40
QUICK_SOLVE = SECOND // 25
# From this size, a solve takes far longer than collecting garbage.
_LARGE_GRAPH = 10_000


@dataclass(frozen=True)
class Settings:
    method: str = "auto"
    time_limit: float | None = None
    #: Bytes beyond what the worker's process holds when the task starts.
    memory: int | None = None
    threads: int = 1
    seed: int = 0
    epsilon: Fraction = DEFAULT_EPSILON
    at_most: int | None = None
    #: For tasks that run in the caller's process, where the graphs that wait take memory too.
    process_limit: int | None = None
    work_limit: float | None = None

    def budget(self) -> Budget:
        """Return the limits of a task that starts now."""
        if self.process_limit:
            memory_limit: int | None = self.process_limit
            most_bytes = self.memory
        else:
            memory_limit = self.memory and self.memory + machine.resident()
            most_bytes = None
        return Budget(self.time_limit, memory_limit, self.threads, most_bytes, self.work_limit)


@dataclass(frozen=True)
class Answer:
    parents: Ints
    lower_bound: int
    stop_reason: StopReason
    seconds: float
    stats: dict[str, Any]
    #: The branch sets of the witness, if there is one.
    sets: Ints | None = None
    source: str = ""
    routing: Routing | None = None
    #: The errors of heuristics that the solve has survived.
    bugs: tuple[str, ...] = ()
    floors: Floors | None = None

    def verified(self, graph: Graph, method: str) -> Result:
        """Check the tree, the minor and a routing. Any other bound rests on the worker's word."""
        forest = checked_forest(graph, np.array(self.parents, dtype=np.int32))
        if self.lower_bound > forest.depth:
            raise ValueError("a worker's lower bound exceeds the depth of its own tree")
        if self.routing:
            require_bound(self.routing, self.lower_bound)
        witness = None
        if self.sets is not None:
            sets = np.array(self.sets, dtype=np.int32)
            witness = checked_witness(graph, sets, routing=self.routing, floors=self.floors)
        return Result(
            graph=graph,
            forest=forest,
            lower_bound=self.lower_bound,
            witness=witness,
            lower_bound_source=self.source,
            stop_reason=self.stop_reason,
            method=method,
            seconds=self.seconds,
            stats=self.stats,
        )


@dataclass(frozen=True)
class SolveTask:
    graph: Graph
    settings: Settings
    parents: Ints | None = None
    lower_bound: int = 0

    @property
    def solve_task(self) -> "SolveTask":
        return self

    @property
    def is_small(self) -> bool:
        """Whether a bare bottom-up search is likely to end before the portfolio has started."""
        settings = self.settings
        limits = settings.time_limit, settings.work_limit
        has_time = all(limit is None or limit >= 2 * QUICK_SOLVE / SECOND for limit in limits)
        return len(self.graph) <= QUICK_SIZE and settings.method == "auto" and has_time

    def __call__(self, stop: Stop | None) -> Answer | ValueError:
        """A refusal is returned, so that it cannot be taken for a fault of the executor."""
        settings = self.settings
        if settings.process_limit and len(self.graph) > _LARGE_GRAPH:
            gc.collect()  # intervals refer to each other, and so outlive an earlier solve
        try:
            budget = settings.budget()
            result = self._solve(budget, stop)
        except ValueError as refusal:
            return refusal
        except MemoryError:
            return GraphTooLarge("there is not enough memory even for a first tree")
        parents = result.forest._parents
        sets = result.witness._sets if result.witness else None
        return Answer(
            parents,
            result.lower_bound,
            result.stop_reason,
            result.seconds,
            result.stats,
            sets,
            result.lower_bound_source,
            result.witness._routing if result.witness else None,
            tuple(budget.bugs),
            result.witness._floors if result.witness else None,
        )

    def _solve(self, budget: Budget, stop: Stop | None) -> Result:
        csr = self.graph._csr
        settings = self.settings
        tree = Tree.by_degree(csr) if self.parents is None else Tree.of(self.parents)
        interval = Interval(csr, tree)
        interval.at_most = settings.at_most
        interval.prove(self.lower_bound, "the caller")
        job = Job(settings.method, interval, budget, settings.seed, settings.epsilon)
        return Runner(self.graph, job, None, stop).run()
