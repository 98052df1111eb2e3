"""Runs every method and objective on every graph, and verifies each answer.

    python tests/soak.py [PATTERN ...]

Each graph gets a process of its own, so that a crash or a hang is reported like any other error.
"""

import argparse
import csv
import faulthandler
import random
import subprocess
import sys
import threading
import time
import traceback
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from fnmatch import fnmatch
from itertools import combinations, product
from typing import NamedTuple

import networkx as nx
import numpy as np
from oracle import SHARED

import treedepth as td
from treedepth._model.options import METHODS, OBJECTIVES, ORDER_OBJECTIVES
from treedepth._work import machine

#: A call gets about this long, and this much more for each vertex and each edge.
SECONDS, SECONDS_PER_VERTEX, SECONDS_PER_EDGE = 0.06, 2e-6, 2e-7
#: A call that has a long limit plans for one of these, and is stopped all the same.
LONG_LIMITS = 20, 600, None
#: This share of the calls has so little memory that kernels fail half way.
CRAMPED_SHARE = 0.1
HUNG_AFTER_SECONDS = 300
SIZES = 30, 150, 700, 3_000, 12_000


def with_hubs(n, rng):
    graph = nx.barabasi_albert_graph(n, rng.randint(1, 4), seed=rng)
    for hub in range(n, n + rng.randint(1, 5)):
        graph.add_edges_from((hub, v) for v in rng.sample(range(n), rng.randint(n // 10, n)))
    return graph


def with_twins(n, rng):
    """Each vertex becomes a clique or an independent set. A few are large."""
    base = nx.random_geometric_graph(n // 4, (8 / n) ** 0.5, seed=rng.getrandbits(32))
    sizes = {v: rng.choice([1, 1, 2, 3, 6, rng.randint(1, 25)]) for v in base}
    graph = nx.Graph()
    for v, size in sizes.items():
        twins = [(v, i) for i in range(size)]
        graph.add_nodes_from(twins)
        graph.add_edges_from(combinations(twins, 2) if rng.random() < 0.7 else [])
        graph.add_edges_from(product(twins, ((u, i) for u in base[v] for i in range(sizes[u]))))
    return graph


def with_dense_rows(n, rng):
    """A mesh with constraints on few or nearly all of its points, as in a KKT system."""
    side = int(n**0.5)
    graph = nx.grid_2d_graph(side, side)
    points = list(graph)
    for row in range(rng.randint(2, 12)):
        count = rng.choice([3, side, min(len(points), 11 * side), len(points) * 9 // 10])
        graph.add_edges_from((row, v) for v in rng.sample(points, count))
    return graph


def of_a_linear_program(n, rng):
    """The pattern of A A^T: each column is a clique, and a few rows are in many columns."""
    graph, busy = nx.empty_graph(n), range(rng.randint(1, 8))
    for _ in range(rng.randint(n // 3, n)):
        start = rng.randrange(n)
        length = min(int(rng.paretovariate(1.2)) + 1, 150)
        rows = {(start + int(rng.expovariate(0.05))) % n for _ in range(length)}
        rows |= {row for row in busy if rng.random() < 0.3}
        graph.add_edges_from(combinations(rows, 2))
    return graph


def with_many_components(n, rng):
    parts = [nx.empty_graph(n // 10), nx.grid_2d_graph(int(n**0.5) // 2, int(n**0.5) // 2)]
    while sum(map(len, parts)) < n:
        size = rng.randint(2, max(8, n // 40))
        parts.append(nx.gnm_random_graph(size, rng.randint(size - 1, 4 * size), seed=rng))
    return nx.disjoint_union_all(parts)


def with_cliques_on_threads(n, rng):
    """Dense parts that are barely joined, so that cuts and cells run empty."""
    graph = nx.random_labeled_tree(n, seed=rng)
    for _ in range(rng.randint(2, 10)):
        graph.add_edges_from(combinations(rng.sample(range(n), min(n // 4, 120)), 2))
    return graph


FAMILIES = [
    with_hubs,
    with_twins,
    with_dense_rows,
    of_a_linear_program,
    with_many_components,
    with_cliques_on_threads,
]


class Call(NamedTuple):
    function: str
    objective: str
    method: str | None
    has_last: bool
    threads: int
    is_stopped: bool


def all_calls():
    solves = [("depth", method) for method in METHODS]
    solves += product(OBJECTIVES[1:], ["auto", "heuristic"])
    ways = [("solve", objective, method, False) for objective, method in solves]
    ways += product(["order"], ORDER_OBJECTIVES, [None], [False, True])
    return [Call(*way, *rest) for way in ways for rest in product([1, 2], [False, True])]


def all_names():
    """Files that are no graphs, or are refused, are skipped when their turn comes."""
    files = (path for path in sorted(SHARED.rglob("*")) if path.is_file())
    names = [str(path.relative_to(SHARED)) for path in files if path.suffix not in (".py", ".bin")]
    return names + [f"{make.__name__}:{n}:{i}" for make in FAMILIES for n in SIZES for i in (0, 1)]


def graph_called(name, seed):
    families = {make.__name__: make for make in FAMILIES}
    family, *rest = name.split(":")
    if family in families:
        return td.Graph(families[family](int(rest[0]), random.Random(f"{name} {seed}")))
    with warnings.catch_warnings(action="ignore"), suppress(td.GraphFormatError):
        graphs = list(td.read_graphs(SHARED / name))
        if len(graphs) == 1:
            return graphs[0]
        # A list of graphs becomes one with many components.
        return td.Graph(nx.disjoint_union_all(graph.to_networkx() for graph in graphs))
    return None


def published_depth(name):
    if not name.startswith("pace/exact/"):
        return None
    with open(SHARED / "pace/exact.csv", newline="") as file:
        depths = [row["treedepth"] for row in csv.DictReader(file) if row["instance"] in name]
    return int(depths[0]) if any(depths) else None


class Judge:
    """Checks each answer with none of the package's code, and all of them against each other."""

    def __init__(self, graph, known=None):
        self.size, self.ends = len(graph), graph._csr.ends().reshape(-1, 2)
        self.lower, self.upper = known or 0, known or len(graph)

    def check_result(self, result):
        assert result.depth == self.depth_of(np.array(result.forest._parents))
        assert result.optimal == (result.lower_bound == result.depth)
        self.lower = max(self.lower, result.lower_bound)
        self.upper = min(self.upper, result.depth)
        assert self.lower <= self.upper, f"a false proof: {self.lower} > {self.upper}"

    def check_order(self, order, last):
        assert np.array_equal(np.sort(order), np.arange(self.size))
        assert order[len(order) - len(last) :].tolist() == last

    def depth_of(self, parents):
        """Climbs from the lower end of each edge, in strides that double."""
        size, top = self.size, self.size
        parents = np.where(parents < 0, top, parents)
        levels, above = np.append(np.ones(size, dtype=int), 0), np.append(parents, top)
        for _ in range(size.bit_length()):
            levels, above = levels + levels[above], above[above]
        assert (above == top).all(), "the parents form a cycle"
        deep, high = np.where(np.diff(levels[self.ends]) < 0, self.ends, self.ends[:, ::-1]).T
        steps, above = levels[deep] - levels[high], np.append(parents, top)
        while steps.any():
            deep = np.where(steps & 1, above[deep], deep)
            steps, above = steps >> 1, above[above]
        assert np.array_equal(deep, high), "an edge is not covered"
        return int(levels.max())


def run(call, graph, judge, rng, slowdown=1):
    seconds = SECONDS + SECONDS_PER_VERTEX * len(graph) + SECONDS_PER_EDGE * graph.num_edges
    seconds *= slowdown * rng.uniform(0, 2)
    stop, is_cramped = threading.Event(), rng.random() < CRAMPED_SHARE
    room = rng.randint(150, 600) * (len(graph) + graph.num_edges // 5) if is_cramped else 2 << 30
    options = {
        "objective": call.objective,
        "threads": call.threads,
        "seed": rng.getrandbits(16),
        "time_limit": rng.choice(LONG_LIMITS) if call.is_stopped else seconds,
        "memory_limit": machine.resident() + room,
    }
    timer = threading.Timer(seconds if call.is_stopped else HUNG_AFTER_SECONDS, stop.set)
    timer.start()
    try:
        with warnings.catch_warnings(action="error"):
            if is_cramped:
                warnings.filterwarnings("ignore", "the memory limit")
            if call.function == "solve":
                result = td.solve(graph, method=call.method, stop=stop, **options)
                assert td.verify(graph, result) == result.depth  # checks the witness too
                judge.check_result(result)
            else:
                count = rng.choice([1, 3, len(graph) // 10, len(graph) // 2]) * call.has_last
                last = rng.sample(range(len(graph)), min(count, len(graph), 5_000))
                vertices = [graph.labels[position] for position in last]
                judge.check_order(td.order(graph, last=vertices, stop=stop, **options), last)
    except td.GraphTooLarge:
        assert call.method not in (None, "auto", "minors", "heuristic")
    except Exception as error:
        if isinstance(error, MemoryError) and is_cramped and call.function == "order":
            return
        error.add_note(f"in {call}, with {options}, stopped after {seconds:.3f} s if at all")
        raise
    finally:
        timer.cancel()


def soak(name, arguments):
    """Print how many calls were made, and return whether all were right."""
    graph, rng = graph_called(name, arguments.seed), random.Random(f"{name} {arguments.seed}")
    calls = [] if graph is None else all_calls()
    calls = rng.sample(calls, round(arguments.share * len(calls)))
    judge, is_right = calls and Judge(graph, published_depth(name)), True
    for call in calls:
        faulthandler.dump_traceback_later(arguments.slowdown * HUNG_AFTER_SECONDS, exit=True)
        try:
            run(call, graph, judge, rng, arguments.slowdown)
        except Exception:
            traceback.print_exc()
            is_right = False
    print(len(calls))
    return is_right


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("patterns", nargs="*", default=["*"], help="of the graphs' names, such as 'field/lp/*'")
    add("--seed", type=int, default=0)
    add("--jobs", type=int, default=2, help="graphs at a time")
    add("--share", type=float, default=1, help="of the calls, for each graph")
    add("--slowdown", type=float, default=1, help="a factor for the time of each call")
    add("--minutes", type=float, default=float("inf"), help="after which no graph is begun")
    add("--here", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.here:
        return not soak(arguments.here, arguments)
    names = [name for name in all_names() if any(fnmatch(name, p) for p in arguments.patterns)]
    random.Random(arguments.seed).shuffle(names)
    began = time.monotonic()

    def in_a_process(name):
        """Return the number of calls, or None after an error."""
        if time.monotonic() - began > 60 * arguments.minutes:
            return 0
        command = [sys.executable, __file__, *sys.argv[1:], "--here", name]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode:
            print(f"ERROR in {name}, status {done.returncode}\n{done.stderr}", flush=True)
            return None
        print(f"{time.monotonic() - began:.0f} s: {name}, {done.stdout.strip()} calls", flush=True)
        return int(done.stdout)

    with ThreadPoolExecutor(arguments.jobs) as pool:
        counts = list(pool.map(in_a_process, names))
    right = list(filter(None, counts))
    print(
        f"{sum(right):,} calls on {len(right)} graphs are right; {counts.count(None)} graphs failed"
    )
    return None in counts or not right


if __name__ == "__main__":
    sys.exit(main())
