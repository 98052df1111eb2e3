"""Work is counted in ticks and not by the clock, which is what makes a run repeatable."""

import math

from treedepth._native import Csr

#: About the ticks in a second.
SECOND = 8 * 10**8
#: Work that is over before anyone notices, and before a second thread could help.
MOMENT = SECOND // 80
#: How often a waiting thread looks up, in seconds.
POLL_SECONDS = 0.05

_CACHED_VERTICES = 20_000


def cache_factor(graph: Csr) -> float:
    """Return how much longer a step takes on this graph than on one that fits in the cache."""
    return math.pow(max(1, graph.size / _CACHED_VERTICES), 0.2)


def pass_work(graph: Csr) -> int:
    """Return about the work of one pass over the graph, with the Python around it."""
    return int(cache_factor(graph) * (60 * graph.size + 3 * graph.edge_count)) + 60_000


def sweep_work(graph: Csr) -> int:
    """Return about the work of trying each vertex's move a few times."""
    return int(cache_factor(graph) * (600 * graph.size + 30 * graph.edge_count)) + 50_000


def work_without_limit(graph: Csr) -> int:
    """Return the work of the heuristics if there is no limit and no proof to wait for."""
    return min(300 * sweep_work(graph), 10 * SECOND)
