"""The vertices that go on top of an order: dense rows, and above them those that the user names."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from treedepth._model.arrays import stable_order
from treedepth._native import Csr, Ints
from treedepth._search.orders.objective import Priced
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.subtrees import Mask

#: As in AMD, a row is dense from this many times the root of the size, and times the mean.
_DENSE = 10


class Top(NamedTuple):
    graph: Csr
    #: In their order, children first.
    vertices: Ints
    #: All the others. Only they are dissected.
    is_free: Mask
    #: Those and the dense rows, which minimum fill may still move.
    is_movable: Mask

    @classmethod
    def of(cls, graph: Csr, last: Ints) -> Top:
        degrees = np.diff(graph.offsets)
        is_free = degrees <= _DENSE * max(math.sqrt(graph.size), degrees.mean())
        ranks = np.where(is_free, 0, degrees)
        ranks[last] = graph.size
        is_free[last] = False
        vertices = stable_order(ranks)[np.count_nonzero(is_free) :]
        return cls(graph, vertices, is_free, ranks < graph.size)

    @property
    def free(self) -> Ints:
        return np.flatnonzero(self.is_free).astype(np.int32)

    def above(self, order: Ints) -> Priced:
        """Return the tree with this order of the free vertices."""
        return Priced.of(Candidate.from_order(self.graph, np.concatenate([order, self.vertices])))
