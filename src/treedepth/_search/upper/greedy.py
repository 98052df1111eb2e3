"""Greedy elimination by fill degree and height. It is hard to beat where there are hubs."""

from dataclasses import dataclass

from treedepth._native import Csr, kernels
from treedepth._search.upper.candidate import Candidate
from treedepth._work.bugs import heuristic
from treedepth._work.parameters import Parameters
from treedepth._work.ticks import MOMENT, sweep_work
from treedepth._work.worker import Worker


@dataclass(frozen=True)
class GreedyParameters(Parameters):
    #: A level of height counts as much as this many neighbours in the filled graph.
    height_weight: float = 1.5
    #: Where it is slow it is also poor, so it gets only this many sweeps, and as many moments.
    most_sweeps: float = 3


@heuristic("greedy")
def greedy_tree(graph: Csr, worker: Worker) -> Candidate:
    tuned = GreedyParameters.current()
    with worker.meter(graph, tuned.most_sweeps * (sweep_work(graph) + MOMENT)) as meter:
        order = kernels.greedy_order(graph, meter, worker.seed(), tuned.height_weight)
    return Candidate.from_order(graph, order)
