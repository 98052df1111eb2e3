"""The methods `dp`, `fgp` and `fgp-reference`: one component at a time, with no outside help."""

import math
from collections.abc import Callable

import numpy as np

from treedepth._model.errors import GraphTooLarge
from treedepth._native import kernels
from treedepth._run.job import Job
from treedepth._search.reductions.components import Components
from treedepth._work.interval import Interval
from treedepth._work.machine import format_size
from treedepth.fgp import _kernel, _ranked
from treedepth.fgp._reference import reference
from treedepth.fgp._sets import SetGraph
from treedepth.fgp._solution import Solution
from treedepth.fgp._states import Sizes

# A frozenset of a dozen vertices with its slots in a set and a dict.
_BYTES_PER_PYTHON_STATE = 900
# Finding the components of one set in Python, with what goes on around it.
_PYTHON_STEP_TICKS = 2500
_ADVICE = "Use the method 'auto', with a time limit if a good tree is enough"


def run_paper_method(job: Job) -> None:
    {"dp": _run_dp, "fgp": _run_fgp, "fgp-reference": _run_reference}[job.method](job)


def _run_dp(job: Job) -> None:
    _require_memory(job, _ranked.dp_entries)
    _solve_components(job, lambda part: _ranked.dp(part.graph, job.budget))


def _run_fgp(job: Job) -> None:
    def solve(part: Interval) -> Solution:
        return _kernel.fgp(part.graph, Sizes(part.graph.size, job.epsilon), job.budget, part)

    if (largest := _largest_component(job)) > kernels.MAX_LAZY_VERTICES:
        raise GraphTooLarge(
            f"fgp takes components of at most {kernels.MAX_LAZY_VERTICES} vertices, and this one "
            f"has {largest}. {_ADVICE}"
        )
    solutions = _run_paper(job, solve)
    job.stats["states_evaluated"] = sum(solution.states for solution in solutions)


def _run_reference(job: Job) -> None:
    def step() -> None:
        job.budget.spend(_PYTHON_STEP_TICKS)
        job.budget.check()

    def solve(part: Interval) -> Solution:
        sets = SetGraph(part.graph, step)
        return reference(sets, Sizes(sets.n, job.epsilon), job.budget.report)

    _require_memory(
        job, lambda n: _ranked.fgp_entries(Sizes(n, job.epsilon)) * _BYTES_PER_PYTHON_STATE
    )
    solutions = _run_paper(job, solve)
    job.stats["states"] = sum(solution.states for solution in solutions)


def _run_paper(job: Job, solve: Callable[[Interval], Solution]) -> list[Solution]:
    job.stats["epsilon"] = str(job.epsilon)
    solutions = _solve_components(job, solve)
    pruned = max((solution.pruned_depth for solution in solutions), default=0)
    job.stats["pruned_depth"] = None if pruned == math.inf else int(pruned)
    job.stats["branches"] = sum(solution.branches for solution in solutions)
    return solutions


def _solve_components(job: Job, solve: Callable[[Interval], Solution]) -> list[Solution]:
    components = Components(job.interval)
    solutions = []
    for number in np.argsort(components.sizes, kind="stable").tolist():
        job.budget.check()
        part = components.part(number)
        solution = solve(part)
        solution.report_to(part, job.method)
        solutions.append(solution)
    return solutions


def _largest_component(job: Job) -> int:
    return int(np.bincount(job.interval.graph.component_numbers()).max(initial=0))


def _require_memory(job: Job, bytes_for: Callable[[int], int]) -> None:
    largest = _largest_component(job)
    needed = bytes_for(largest)
    left = job.budget.limits.bytes_left
    if needed > left or largest > kernels.MAX_TABLE_VERTICES:
        raise GraphTooLarge(
            f"{job.method} needs {format_size(needed)} of memory for a component of {largest} "
            f"vertices; it may use {format_size(left)} and never takes more than "
            f"{kernels.MAX_TABLE_VERTICES} vertices. {_ADVICE}"
        )
