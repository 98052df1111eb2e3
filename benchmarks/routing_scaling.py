"""Time and memory of the bound by routing, alone and with one thread, on square grids."""

import multiprocessing
import resource
import time
from random import Random

import numpy as np
from report import markdown

import treedepth as td
from treedepth._search.lower.routing import RoutingBound
from treedepth._search.upper.first_tree import offer_first_tree
from treedepth._search.upper.toolbox import Toolbox
from treedepth._work import tuning
from treedepth._work.budget import Budget
from treedepth._work.interval import Interval, Tree
from treedepth._work.outlook import Outlook
from treedepth._work.technique import Setting


def row(side: int) -> list[object]:
    cells = np.arange(side * side).reshape(side, side)
    pairs = [(cells[:, :-1], cells[:, 1:]), (cells[:-1], cells[1:])]
    edges = np.concatenate([np.column_stack([a.ravel(), b.ravel()]) for a, b in pairs])
    graph, budget = td.Graph(edges)._csr, Budget(threads=1)
    interval = Interval(graph, Tree.by_degree(graph))
    offer_first_tree(interval, Toolbox(budget, Random(0)))
    tuning.LAST_ROUTING_EFFORTS = ()  # they only repeat the best try
    started = time.monotonic()
    RoutingBound(Setting(interval, budget, Outlook(interval), None, 0)).advance(float("inf"))
    seconds = time.monotonic() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
    return [f"{side * side:,}", interval.lower, interval.upper, f"{seconds:.1f} s", f"{peak} MB"]


if __name__ == "__main__":
    with multiprocessing.Pool(1, maxtasksperchild=1) as fresh_processes:
        rows = fresh_processes.map(row, [100, 317, 1000], chunksize=1)
    print(markdown(["vertices", "lower bound", "first tree", "time", "peak memory"], rows))
