"""Generated graphs on which nothing was tuned. Keep it so: they are for the full run alone."""

import itertools
import random
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import numpy as np
from files import write_networkx
from scipy.spatial import Delaunay

_SEED = 2812


def _cliques(members: list[list[int]]) -> nx.Graph:
    return nx.Graph(pair for each in members for pair in itertools.combinations(each, 2))


def _delaunay(points: int, dimension: int) -> nx.Graph:
    """The points crowd towards the middle, as in a graded mesh."""
    places = np.random.default_rng(_SEED).normal(size=(points, dimension))
    return _cliques(Delaunay(places).simplices.tolist())


def _local_clauses(variables: int, reach: int) -> nx.Graph:
    """The primal graph of a 3-SAT formula in which most clauses join nearby variables."""
    rng = random.Random(_SEED)
    centres = (rng.randrange(variables) for _ in range(3 * variables))
    steps = (1 + int(reach * (rng.paretovariate(1.5) - 1)) for _ in itertools.count())
    return _cliques([[v, *((v + next(steps)) % variables for _ in "ab")] for v in centres])


def _staircase(stages: int, width: int) -> nx.Graph:
    """The normal equations of a linear program in stages, where each row meets two stages."""
    rng = random.Random(_SEED)
    starts = (stage * width for stage in range(stages - 1) for _ in range(width // 2))
    return _cliques([rng.sample(range(start, start + 2 * width), 5) for start in starts])


_MAKERS = {
    "delaunay-2d": lambda: _delaunay(40_000, 2),
    "delaunay-3d": lambda: _delaunay(8_000, 3),
    "honeycomb-torus": lambda: nx.hexagonal_lattice_graph(60, 120, periodic=True),
    "local-clauses": lambda: _local_clauses(3_000, 5),
    "staircase": lambda: _staircase(80, 60),
    "small-world": lambda: nx.connected_watts_strogatz_graph(5_000, 6, 0.02, seed=_SEED),
    "clustered-power-law": lambda: nx.powerlaw_cluster_graph(6_000, 2, 0.7, seed=_SEED),
    "caves": lambda: nx.relaxed_caveman_graph(300, 12, 0.03, seed=_SEED),
}


def write_fresh_graphs(folder: Path) -> Iterator[Path]:
    for name, make in _MAKERS.items():
        yield write_networkx(folder / f"{name}.gr", make())
