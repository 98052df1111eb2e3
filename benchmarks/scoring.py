"""One run of the scoreboard: a graph and a seed, at fixed work on one thread."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from board import ORDERED_FROM, Entry
from turns import broken_shares

import treedepth as td
from treedepth._model.fill import column_counts, flops_by_vertex
from treedepth._model.options import BALANCED, DEFAULT_EPSILON
from treedepth._native import Ints
from treedepth._run.job import Job, Turn
from treedepth._run.ordering import find_order
from treedepth._run.runner import Runner
from treedepth._work.budget import Budget
from treedepth._work.interval import Interval, Tree
from treedepth._work.ticks import SECOND


@dataclass(frozen=True)
class Score:
    kind: str
    graph: str
    seed: int
    work_limit: float
    #: By the names of `losses.MEASURES`. There are none if the run gave no tree.
    figures: dict[str, float]
    #: Of the trees themselves.
    digest: str = ""
    #: What is wrong with the run, whatever its figures.
    faults: list[str] = field(default_factory=list)


def job_for(
    graph: td.Graph,
    work_limit: float | None = None,
    seed: int = 0,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    kind: type[Job] = Job,
) -> Job:
    """Return a solve on one thread, whose accounts can be looked at afterwards."""
    budget = Budget(time_limit, threads=1, work_limit=work_limit)
    interval = Interval(graph._csr, Tree.by_degree(graph._csr))
    return kind(method, interval, budget, seed, DEFAULT_EPSILON)


def usual_order(graph: td.Graph, seed: int) -> tuple[Ints, Budget]:
    """Return what `order` gives without options on one thread, and its accounts."""
    budget = Budget(threads=1)
    return find_order(graph._csr, BALANCED, np.empty(0, np.int32), budget, seed), budget


def score(entry: Entry, seed: int, data: Path) -> Score:
    try:
        return _score(entry, entry.graph(data), seed)
    except Exception as error:
        fault = f"no tree: {error!r}"
        return Score(entry.kind, entry.name, seed, entry.work_limit, {}, faults=[fault])


def _score(entry: Entry, graph: td.Graph, seed: int) -> Score:
    job = job_for(graph, entry.work_limit, seed)
    turns: list[Turn] = []
    job.on_turn = turns.append
    result = Runner(graph, job, None, None).run()
    figures = {
        "depth": result.depth,
        "lower_bound": result.lower_bound,
        "flops": result.flops,
        "megabytes": _megabytes(job.budget),
        # A run without a proof counts twice.
        "work_to_proof": _work(job.budget) if result.optimal else 2 * entry.work_limit,
    }
    digest = hashlib.sha256(result.forest._parents.tobytes())
    faults = [*job.budget.bugs, *broken_shares(turns)]
    if len(graph) >= ORDERED_FROM:
        csr = graph._csr
        order, budget = usual_order(graph, seed)
        figures["order_height"] = Tree.from_order(csr, order).depth
        figures["order_flops"] = float(flops_by_vertex(csr, column_counts(csr, order)).sum())
        figures["order_megabytes"] = _megabytes(budget)
        figures["order_work"] = _work(budget)
        digest.update(order.tobytes())
        faults += budget.bugs
    short_digest = digest.hexdigest()[:16]
    return Score(entry.kind, entry.name, seed, entry.work_limit, figures, short_digest, faults)


def _work(budget: Budget) -> float:
    return round(budget.allowance.spent / SECOND, 3)


def _megabytes(budget: Budget) -> float:
    return round(budget.limits.peak_bytes / 2**20, 1)
