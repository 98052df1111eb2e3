"""Lower bounds that take near-linear time. Tree-depth never grows when we pass to a minor."""

from contextlib import suppress
from dataclasses import dataclass

from treedepth._native import kernels
from treedepth._work.budget import Budget
from treedepth._work.interval import Interval
from treedepth._work.parameters import Parameters
from treedepth._work.ticks import MOMENT, cache_factor, pass_work, sweep_work


@dataclass(frozen=True)
class CheapBoundParameters(Parameters):
    #: Each of the two searches gets so many sweeps, and as many moments.
    sweeps: float = 2.5
    #: So few neighbours are compared for a contraction, since the better sequence follows later.
    partners: int = 4


def prove_cheap_bounds(interval: Interval, budget: Budget) -> None:
    tuned = CheapBoundParameters.current()
    graph = interval.graph
    # Fitted to their time, which grows less with the size of the graph than that of most kernels.
    factor = 1.25 * cache_factor(graph) ** 0.25
    cached_sweep = sweep_work(graph) / cache_factor(graph)
    allowance = tuned.sweeps * factor * (MOMENT + cached_sweep)
    budget.spend(pass_work(graph))
    with budget.charging(allowance, factor) as meter:
        path, cycle = kernels.long_path_and_cycle(graph, meter)
    # A root leaves half of a path in one piece, and turns a cycle into a path.
    interval.prove(path.bit_length(), "long path")
    if cycle:
        interval.prove(1 + (cycle - 1).bit_length(), "long cycle")
    if not interval.settled:
        # The neighbours of a leaf are all its ancestors. This also covers every clique: one of its
        # vertices is the first to be contracted, and has all the others as neighbours then.
        budget.prepare_kernel(graph)
        with suppress(MemoryError), budget.charging(allowance, factor) as meter:
            degrees = kernels.contraction_steps(graph, tuned.partners, meter)[1::3]
            interval.prove(int(degrees.max(initial=0)) + 1, "contraction degeneracy")
