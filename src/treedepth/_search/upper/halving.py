"""A dissection for when there is no room for a better one: it copies no edges.

The vertices are lined up breadth first, and the line is halved again and again. A vertex joins the
separator of the first halving that parts it from a neighbour further on.
"""

import numpy as np

from treedepth._model.arrays import stable_order
from treedepth._native import Csr, Ints
from treedepth._work.worker import Worker

_BYTES_PER_VERTEX = 48
_ARCS_AT_ONCE = 1 << 16


def halving_order(graph: Csr, worker: Worker) -> Ints:
    """Return the vertices, children first."""
    worker.budget.require_room(_BYTES_PER_VERTEX * graph.size)
    worker.charge(graph, 2)
    line = graph.breadth_first_order()
    offsets = graph.offsets
    places = np.empty_like(line)
    places[line] = np.arange(graph.size, dtype=np.int32)
    reach = places.copy()
    for first in range(0, len(graph.targets), _ARCS_AT_ONCE):
        targets = graph.targets[first : first + _ARCS_AT_ONCE]
        arcs = np.arange(first, first + len(targets), dtype=np.int32)
        np.maximum.at(reach, np.searchsorted(offsets, arcs, side="right") - 1, places[targets])
    # The highest bit in which two places differ names the first halving between them.
    _, halvings = np.frexp(places ^ reach)
    return stable_order(halvings)
