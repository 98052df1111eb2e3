"""The methods `dp`, `fgp` and `fgp-reference`: one component at a time, with no outside help."""

import math
from collections.abc import Callable

import numpy as np

from treedepth._errors import GraphTooLarge
from treedepth._job import Job
from treedepth._memory import format_size
from treedepth._native import Csr, kernels
from treedepth._reductions.components import Components
from treedepth.fgp import _kernel
from treedepth.fgp._reference import reference
from treedepth.fgp._sets import SetGraph
from treedepth.fgp._solution import Solution
from treedepth.fgp._states import Sizes

# A frozenset of a dozen vertices with its slots in a set and a dict.
_BYTES_PER_PYTHON_STATE = 900


def run_dp(job: Job) -> None:
    _require_memory(job, _kernel.dp_entries)
    _solve_components(job, lambda graph: _kernel.dp(graph, job.budget))


def run_fgp(job: Job) -> None:
    _require_memory(job, lambda n: _kernel.fgp_entries(Sizes(n, job.epsilon)))
    _run_paper(job, lambda graph: _kernel.fgp(graph, Sizes(graph.size, job.epsilon), job.budget))


def run_reference(job: Job) -> None:
    def solve(graph: Csr) -> Solution:
        sets = SetGraph(graph, job.budget.check)
        return reference(sets, Sizes(graph.size, job.epsilon), job.budget.report)

    _require_memory(
        job, lambda n: _kernel.fgp_entries(Sizes(n, job.epsilon)) * _BYTES_PER_PYTHON_STATE
    )
    solutions = _run_paper(job, solve)
    job.stats["states"] = sum(solution.states for solution in solutions)


def _run_paper(job: Job, solve: Callable[[Csr], Solution]) -> list[Solution]:
    job.stats["epsilon"] = str(job.epsilon)
    solutions = _solve_components(job, solve)
    pruned = max((solution.pruned_depth for solution in solutions), default=0)
    job.stats["pruned_depth"] = None if pruned == math.inf else int(pruned)
    job.stats["branches"] = sum(solution.branches for solution in solutions)
    return solutions


def _solve_components(job: Job, solve: Callable[[Csr], Solution]) -> list[Solution]:
    components = Components(job.interval)
    solutions = []
    for number in np.argsort(components.sizes, kind="stable").tolist():
        job.budget.check()
        part = components.part(number)
        solution = solve(part.graph)
        solution.report_to(part, job.method)
        solutions.append(solution)
    return solutions


def _require_memory(job: Job, bytes_for: Callable[[int], int]) -> None:
    largest = int(np.bincount(job.interval.graph.component_numbers()).max(initial=0))
    needed, left = bytes_for(largest), job.budget.limits.bytes_left
    if needed > left or largest > kernels.MAX_TABLE_VERTICES:
        raise GraphTooLarge(
            f"{job.method} needs {format_size(needed)} of memory for a component of {largest} "
            f"vertices; it may use {format_size(left)} and never takes more than "
            f"{kernels.MAX_TABLE_VERTICES} vertices. Use the method 'auto', with a time limit "
            "if a good tree is enough"
        )
