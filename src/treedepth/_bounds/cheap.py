"""Lower bounds that take near-linear time. Tree-depth never grows when we pass to a minor."""

from treedepth._budget import Budget
from treedepth._interval import Interval
from treedepth._native import kernels

_TICKS_PER_EDGE = 400
_LEAST_TICKS = 20_000_000
_PARTNERS = 4


def prove_cheap_bounds(interval: Interval, budget: Budget) -> None:
    graph = interval.graph
    allowance = _LEAST_TICKS + _TICKS_PER_EDGE * (graph.size + graph.edge_count)
    path, cycle = kernels.long_path_and_cycle(graph, budget.meter(allowance))
    # A root leaves half of a path in one piece, and turns a cycle into a path.
    interval.prove(path.bit_length(), "long path")
    if cycle:
        interval.prove(1 + (cycle - 1).bit_length(), "long cycle")
    if not interval.settled:
        # The neighbours of a leaf are all its ancestors. This also covers every clique: one of its
        # vertices is the first to be contracted, and has all the others as neighbours then.
        degrees = kernels.contraction_steps(graph, _PARTNERS, budget.meter(allowance))[1::3]
        interval.prove(int(degrees.max(initial=0)) + 1, "contraction degeneracy")
