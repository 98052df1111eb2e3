"""The certificate of a lower bound by routing. `_check/routing.py` says why it is one."""

import zlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from treedepth._native import Ints


@dataclass(frozen=True, eq=False)
class Routing:
    """Walks in a minor, one from each source to all the sinks. See `native/check/routes.hpp`."""

    #: The edges of the minor, as pairs. A step names a neighbour by its place in ascending order.
    edges: Ints
    sources: Ints
    source_weights: Ints
    #: One for each vertex of the minor.
    sink_weights: Ints
    steps: NDArray[np.uint8]

    @cached_property
    def compressed_steps(self) -> bytes:
        return zlib.compress(self.steps.data, 1)
