"""The algorithms A_0 and A, driven layer by layer over the native tables."""

import math
from collections.abc import Iterable

from treedepth._budget import Budget, OutOfTime
from treedepth._native import Csr, kernels
from treedepth.fgp._naive import retrace
from treedepth.fgp._sets import SetGraph, VertexSet
from treedepth.fgp._solution import Solution, branch_order
from treedepth.fgp._states import Sizes

# Below this many vertices, starting threads takes longer than the work.
_THREADS_FROM = 20

# Past this size the count of sets takes long to compute, and its leading term says as much.
_COUNT_EXACTLY_UP_TO = 1000


def dp_entries(n: int) -> int:
    """Return the size of the table of `dp`. An entry is a byte."""
    return 1 << n


def fgp_entries(sizes: Sizes) -> int:
    """Return the size of the tables of `fgp`: one for the small sets, one for their complements."""
    if sizes.n <= _COUNT_EXACTLY_UP_TO:
        return 2 * sizes.small_sets
    share = sizes.small / sizes.n
    return 2 << int(-sizes.n * (share * math.log2(share) + (1 - share) * math.log2(1 - share)))


def dp(graph: Csr, budget: Budget) -> Solution:
    """Run A_0 on a graph."""
    table = _depth_table(graph, graph.size, budget, "dp")
    sets = SetGraph(graph)
    order = retrace(sets, sets.vertices, lambda state: table.depth(_mask(state)))
    return Solution(table.depth(_mask(sets.vertices)), order)


def fgp(graph: Csr, sizes: Sizes, budget: Budget) -> Solution:
    """Run A on a connected graph."""
    small = _depth_table(graph, sizes.small, budget, "small states")
    large = kernels.PrunedTable(small)
    _fill(
        large, small, reversed(range(small.layers)), _threads(graph, budget), budget, "large states"
    )

    def pruned_depth(state: VertexSet) -> float:
        value = large.pruned_depth(_mask(state))
        return math.inf if value == kernels.INFINITE_DEPTH else value

    sets = SetGraph(graph)
    pruned = pruned_depth(sets.vertices)
    best, best_z, count = int(min(pruned, graph.size + 1)), 0, 0
    for first in range(graph.size + 1):
        budget.report("branching", first / (graph.size + 1))
        found = kernels.branch(
            small, first, sizes.max_q, sizes.max_y, best, _threads(graph, budget)
        )
        if not found.complete:
            raise OutOfTime
        count += found.branches
        if found.weight < best:
            best, best_z = found.weight, found.path

    if best_z:
        z = frozenset(v for v in sets.vertices if best_z >> v & 1)
        order = branch_order(sets, z, lambda state: small.depth(_mask(state)))
    else:
        order = retrace(sets, sets.vertices, pruned_depth)
    return Solution(best, order, pruned, count)


def _depth_table(graph: Csr, max_size: int, budget: Budget, stage: str) -> kernels.DepthTable:
    table = kernels.DepthTable(graph, max_size, budget.limits)
    _fill(table, table, range(table.layers), _threads(graph, budget), budget, stage)
    return table


def _fill(
    table: kernels.DepthTable | kernels.PrunedTable,
    shape: kernels.DepthTable,
    layers: Iterable[int],
    threads: int,
    budget: Budget,
    stage: str,
) -> None:
    done, total = 0, sum(map(shape.entries_in, range(shape.layers)))
    for layer in layers:
        budget.report(stage, done / total)
        if not table.fill_layer(layer, threads):
            raise OutOfTime
        done += shape.entries_in(layer)


def _threads(graph: Csr, budget: Budget) -> int:
    return budget.threads if graph.size >= _THREADS_FROM else 1


def _mask(state: VertexSet) -> int:
    return sum(1 << vertex for vertex in state)
