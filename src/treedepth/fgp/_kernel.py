"""Section 3.2: the algorithm A, over either kind of native table."""

import math
from contextlib import suppress

from treedepth._native import Csr, kernels
from treedepth._work.budget import Budget, OutOfTime
from treedepth._work.interval import Interval
from treedepth.fgp._lazy import LazyTables
from treedepth.fgp._ranked import RankedTables, fgp_entries, fgp_work
from treedepth.fgp._sets import SetGraph
from treedepth.fgp._solution import Solution, branch_order, offer_order
from treedepth.fgp._states import Sizes

Tables = LazyTables | RankedTables

_SOURCE = "fgp"


def fgp(graph: Csr, sizes: Sizes, budget: Budget, news: Interval | None = None) -> Solution:
    """Run A on a connected graph. `news` is told of bounds on the way, and is never read."""
    return run_on(_tables_for(graph, sizes, budget, news), graph, sizes, budget, news)


def _tables_for(graph: Csr, sizes: Sizes, budget: Budget, news: Interval | None) -> Tables:
    """The ranked tables have a known cost. They take over once the lazy ones have cost as much."""

    def on_floor(floor: int) -> None:
        if news:
            news.prove(floor, _SOURCE)

    def lazy_within(work: float) -> LazyTables | None:
        lazy = LazyTables(graph, sizes, budget)
        return lazy if lazy.settle(frozenset(range(graph.size)), work, on_floor) else None

    fits = (
        graph.size <= kernels.MAX_TABLE_VERTICES and fgp_entries(sizes) < budget.limits.bytes_left
    )
    with suppress(MemoryError):
        if lazy := lazy_within(fgp_work(graph, sizes) if fits else math.inf):
            return lazy
    if not fits:
        raise MemoryError
    return RankedTables(graph, sizes, budget)


def run_on(
    tables: Tables, graph: Csr, sizes: Sizes, budget: Budget, news: Interval | None = None
) -> Solution:
    """Return the least of td*(G) and the weights of the branches."""
    sets = SetGraph(graph)
    pruned = tables.pruned_depth(sets.vertices)
    order = tables.order(sets.vertices) if pruned < math.inf else []
    if news and order:
        offer_order(news, order, _SOURCE)
    best = int(min(pruned, graph.size + 1))
    count = 0
    limits = kernels.BranchSizes(sizes.small, sizes.max_q, sizes.max_y)
    for first in range(graph.size + 1):
        # A problematic vertex has more than t ancestors, so its tree has a height of t + 2 or more.
        if best <= sizes.small + 2:
            break
        budget.report("branching", first / (graph.size + 1))
        found = tables.branch(limits, first, best)
        if not found.complete:
            raise OutOfTime
        count += found.branches
        if found.weight < best:
            z = frozenset(v for v in sets.vertices if found.path >> v & 1)
            best = found.weight
            order = branch_order(sets, z, tables.depth)
            if news:
                offer_order(news, order, _SOURCE)
    return Solution(best, order, pruned, count, tables.states)
