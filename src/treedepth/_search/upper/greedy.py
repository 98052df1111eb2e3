"""Greedy elimination by fill degree and height. It is hard to beat where there are hubs."""

from treedepth._native import Csr, kernels
from treedepth._search.upper.candidate import Candidate
from treedepth._work.bugs import heuristic
from treedepth._work.ticks import MOMENT, sweep_work
from treedepth._work.worker import Worker

_HEIGHT_WEIGHT = 1.5


@heuristic("greedy")
def greedy_tree(graph: Csr, worker: Worker) -> Candidate:
    """Where it is slow it is also poor, so its work is capped."""
    with worker.meter(graph, 3 * (sweep_work(graph) + MOMENT)) as meter:
        order = kernels.greedy_order(graph, meter, worker.seed(), _HEIGHT_WEIGHT)
    return Candidate.from_order(graph, order)
