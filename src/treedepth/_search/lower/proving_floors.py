"""Prove the floors of a saved witness again, each on its part."""

from collections.abc import Generator

import numpy as np

from treedepth._model.floors import Floors
from treedepth._native import Csr
from treedepth._search.exact.obstacles import ObstacleSearch
from treedepth._search.exact.thin_ascent import refutes
from treedepth._work.worker import Worker


def first_false_floor(
    graph: Csr, floors: Floors, worker: Worker
) -> Generator[None, None, int | None]:
    """Return a part that has a tree below its floor, if there is one."""
    for part, height in enumerate(floors.heights.tolist()):
        worker.charge(graph)
        if height == 1:
            continue
        subgraph = graph.induced(np.flatnonzero(floors.parts == part).astype(np.int32))
        search = ObstacleSearch(subgraph, height - 1, worker.budget)
        while (is_refuted := refutes(search, subgraph, worker)) is None:
            yield
        if not is_refuted:
            return part
    return None
