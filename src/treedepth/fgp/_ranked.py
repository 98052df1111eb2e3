"""Tables with a byte for every set up to a size, filled layer by layer: A_0 and A_eps in full."""

import math
from collections.abc import Iterable

from treedepth._native import Csr, kernels
from treedepth._work.budget import Budget, OutOfTime
from treedepth.fgp._naive import retrace
from treedepth.fgp._sets import SetGraph, VertexSet, mask_of
from treedepth.fgp._solution import Solution
from treedepth.fgp._states import Sizes

# Past this size the count of sets takes long to compute, and its leading term says as much.
_COUNT_EXACTLY_UP_TO = 1000
# Ticks for an entry of a table of depths. One of td* takes longer in a sparse graph, which has many
# components to find.
_DEPTH_TICKS = 3
_DENSE_PRUNED_TICKS = 5
_SPARSE_PRUNED_TICKS = 117


def dp_entries(n: int) -> int:
    """Return the size of the table of `dp`. An entry is a byte."""
    return 1 << n


def fgp_entries(sizes: Sizes) -> int:
    """Return the size of the tables of `fgp`: one for the small sets, one for their complements."""
    if sizes.n <= _COUNT_EXACTLY_UP_TO:
        return 2 * sizes.small_sets
    share = sizes.small / sizes.n
    return 2 << int(-sizes.n * (share * math.log2(share) + (1 - share) * math.log2(1 - share)))


def fgp_work(graph: Csr, sizes: Sizes) -> int:
    """Return about the ticks that the tables of `fgp` take."""
    return fgp_entries(sizes) * (_DEPTH_TICKS + _pruned_ticks(graph)) // 2


def _pruned_ticks(graph: Csr) -> int:
    is_dense = graph.edge_count > 0.2 * graph.size**2
    return _DENSE_PRUNED_TICKS if is_dense else _SPARSE_PRUNED_TICKS


def dp(graph: Csr, budget: Budget) -> Solution:
    """Run A_0 on a graph."""
    table = _depth_table(graph, graph.size, budget, "dp")
    sets = SetGraph(graph)
    order = retrace(sets, sets.vertices, lambda state: table.depth(mask_of(state)))
    return Solution(table.depth(mask_of(sets.vertices)), order)


class RankedTables:
    """td of every small set and td* of every large state of a connected graph."""

    def __init__(self, graph: Csr, sizes: Sizes, budget: Budget) -> None:
        self._graph = graph
        self._budget = budget
        small = _depth_table(graph, sizes.small, budget, "small states")
        self._small = small
        self._large = kernels.PrunedTable(small)
        layers = reversed(range(small.layers))
        threads = _threads(graph, budget)
        _fill(self._large, small, layers, threads, budget, "large states", _pruned_ticks(graph))
        self.states = fgp_entries(sizes)

    def pruned_depth(self, state: VertexSet) -> float:
        value = self._large.pruned_depth(mask_of(state))
        return math.inf if value == kernels.INFINITE_DEPTH else value

    def order(self, state: VertexSet) -> list[int]:
        return retrace(SetGraph(self._graph), state, self.pruned_depth)

    def depth(self, part: VertexSet) -> float:
        return self._small.depth(mask_of(part))

    def branch(
        self, sizes: kernels.BranchSizes, first: int, bound: int
    ) -> kernels.BranchingOutcome:
        with self._budget.charging() as meter:
            return self._small.branch(self._graph, sizes, first, bound, meter)


def _depth_table(graph: Csr, max_size: int, budget: Budget, stage: str) -> kernels.DepthTable:
    table = kernels.DepthTable(graph, max_size, budget.limits)
    _fill(table, table, range(table.layers), _threads(graph, budget), budget, stage, _DEPTH_TICKS)
    return table


def _fill(
    table: kernels.DepthTable | kernels.PrunedTable,
    shape: kernels.DepthTable,
    layers: Iterable[int],
    threads: int,
    budget: Budget,
    stage: str,
    ticks_per_entry: int,
) -> None:
    done = 0
    total = sum(map(shape.entries_in, range(shape.layers)))
    for layer in layers:
        budget.report(stage, done / total)
        # A layer has no meter. It is paid for first, so that a work limit is never passed.
        budget.spend(ticks_per_entry * shape.entries_in(layer) / threads)
        if not table.fill_layer(layer, threads):
            raise OutOfTime
        done += shape.entries_in(layer)


def _threads(graph: Csr, budget: Budget) -> int:
    # A smaller table is full before a thread has started.
    return budget.threads if graph.size >= 20 else 1
