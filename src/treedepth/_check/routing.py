"""Check a routing, in whole numbers, and return the lower bound that it proves.

Send a(s) b(t) units from every source s to every sink t, and let the load of a vertex be the flow
on the routes that contain it. In any elimination tree, the vertices on the path that always enters
the heaviest subtree meet at least 2/3 of the flow (docs/algorithms.md has the proof). So the tree
is at least as deep as the number of largest loads that it takes to add up to that.
"""

import numpy as np

from treedepth._model.errors import InvalidDecomposition
from treedepth._model.routing import Routing
from treedepth._native import Csr, kernels

# Loads stay below this, and the sum of those that matter below twice this.
_MAX_FLOW = 2**40


def bound_of(routing: Routing) -> int:
    weights = routing.source_weights, routing.sink_weights
    flow = sum(weights[0].tolist()) * sum(weights[1].tolist())
    if min(each.min(initial=0) for each in weights) < 0 or not 0 < flow < _MAX_FLOW:
        raise InvalidDecomposition("the routing is invalid: a weight is negative, or far too large")
    try:
        minor = Csr.from_edges(len(routing.sink_weights), routing.edges.ravel())
        loads = kernels.route_loads(minor, routing.sources, *weights, routing.steps)
    except ValueError as fault:
        raise InvalidDecomposition(f"the routing is invalid: {fault}") from None
    # Every route has a vertex, so all the loads together are at least the flow.
    count = 0
    covered = 0
    for load in np.sort(loads)[::-1].tolist():
        if 3 * covered >= 2 * flow:
            break
        count += 1
        covered += load
    return count


def require_bound(routing: Routing, claimed: int) -> None:
    if (proved := bound_of(routing)) < claimed:
        raise InvalidDecomposition(f"the routing proves a lower bound of {proved}, not {claimed}")
