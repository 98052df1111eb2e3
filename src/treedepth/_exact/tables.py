"""The paper's tables as members of the portfolio: their cost is known before they start."""

import math

from treedepth._budget import Budget
from treedepth._interval import Interval
from treedepth._native import Csr, kernels
from treedepth._options import DEFAULT_EPSILON
from treedepth.fgp import _kernel, _ranked
from treedepth.fgp._states import Sizes

#: Up to this size `dp` is done before anything else has started.
AT_ONCE = 17

_DP_TICKS_PER_ENTRY = 3


def table_costs(graph: Csr, budget: Budget) -> dict[str, float]:
    """Return the work for each thread of `dp` and `fgp`: infinite where the table does not fit."""
    if graph.size > kernels.MAX_TABLE_VERTICES:
        return {"dp": math.inf, "fgp": math.inf}
    sizes = Sizes(graph.size, DEFAULT_EPSILON)
    entries = {
        "dp": _ranked.dp_entries(graph.size),
        "fgp": _ranked.fgp_entries(sizes),
    }
    work = {"dp": _DP_TICKS_PER_ENTRY * entries["dp"], "fgp": _ranked.fgp_work(graph, sizes)}
    room = budget.limits.bytes_left
    return {
        name: work[name] / budget.threads if count < room else math.inf
        for name, count in entries.items()
    }


def solve_by_table(interval: Interval, name: str, budget: Budget) -> None:
    graph = interval.graph
    if name == "dp":
        solution = _ranked.dp(graph, budget)
    else:
        solution = _kernel.fgp(graph, Sizes(graph.size, DEFAULT_EPSILON), budget)
    solution.report_to(interval, name)
