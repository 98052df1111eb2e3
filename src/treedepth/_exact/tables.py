"""The paper's tables as members of the portfolio: their cost is known before they start."""

import math

from treedepth._budget import Budget
from treedepth._interval import Interval
from treedepth._native import Csr, kernels
from treedepth._options import DEFAULT_EPSILON
from treedepth.fgp import _kernel
from treedepth.fgp._states import Sizes

#: Up to this size `dp` is done before anything else has started.
AT_ONCE = 17

# Ticks for one entry. Sparse graphs make `fgp` search for components in most entries.
_DP_TICKS, _FGP_DENSE_TICKS, _FGP_SPARSE_TICKS = 3, 4, 60


def table_costs(graph: Csr, budget: Budget) -> dict[str, float]:
    """Return the work for each thread of `dp` and `fgp`: infinite where the table does not fit."""
    if graph.size > kernels.MAX_TABLE_VERTICES:
        return {"dp": math.inf, "fgp": math.inf}
    is_dense = graph.edge_count > 0.2 * graph.size**2
    entries = {
        "dp": _kernel.dp_entries(graph.size),
        "fgp": _kernel.fgp_entries(Sizes(graph.size, DEFAULT_EPSILON)),
    }
    ticks = {"dp": _DP_TICKS, "fgp": _FGP_DENSE_TICKS if is_dense else _FGP_SPARSE_TICKS}
    room = budget.limits.bytes_left
    return {
        name: count * ticks[name] / budget.threads if count < room else math.inf
        for name, count in entries.items()
    }


def solve_by_table(interval: Interval, name: str, budget: Budget) -> None:
    graph = interval.graph
    if name == "dp":
        solution = _kernel.dp(graph, budget)
    else:
        solution = _kernel.fgp(graph, Sizes(graph.size, DEFAULT_EPSILON), budget)
    solution.report_to(interval, name)
