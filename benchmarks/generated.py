"""Graphs of many kinds for the scoreboard, as arrays of edges.

The committed scores are for exactly these graphs. So all draws come from NumPy's `RandomState`,
whose stream no release may change, and not from a library's generators.
"""

from itertools import combinations, product

import numpy as np
from numpy.random import RandomState
from numpy.typing import NDArray

Edges = NDArray[np.int64]


def lattice(*sides: int, diagonals: bool = False) -> Edges:
    """With `diagonals`, every cell is a clique, as in a mesh of bricks."""
    steps = [step for step in product((-1, 0, 1), repeat=len(sides)) if step > (0,) * len(sides)]
    return _stencil(sides, [step for step in steps if diagonals or np.abs(step).sum() == 1])


def triangles(*sides: int) -> Edges:
    """A mesh of triangles or tetrahedra."""
    return _stencil(sides, [step for step in product((0, 1), repeat=len(sides)) if any(step)])


def _stencil(sides: tuple[int, ...], steps: list[tuple[int, ...]]) -> Edges:
    points = np.indices(sides).reshape(len(sides), -1).T
    edges = []
    for step in steps:
        moved = points + step
        is_inside = ((moved >= 0) & (moved < sides)).all(axis=1)
        others = np.ravel_multi_index(moved[is_inside].T, sides)
        edges.append(np.column_stack([np.flatnonzero(is_inside), others]))
    return np.concatenate(edges)


def thinned(edges: Edges, share: float) -> Edges:
    """Keep this share of the edges, and number the vertices at random."""
    random = RandomState(0)
    names = random.permutation(edges.max() + 1)
    return names[edges[random.random_sample(len(edges)) < share]]


def with_unknowns(edges: Edges, count: int) -> Edges:
    """The pattern of a stiffness matrix with so many unknowns at each point."""
    points = np.arange(edges.max() + 1)
    pairs = np.concatenate([edges, np.column_stack([points, points])])
    all_pairs = np.concatenate([count * pairs + shift for shift in product(range(count), repeat=2)])
    return all_pairs[all_pairs[:, 0] < all_pairs[:, 1]]


def with_constraints(edges: Edges, count: int, length: int) -> Edges:
    """The pattern of a KKT system: each constraint is a new vertex next to some random old ones."""
    size = edges.max() + 1
    rows = np.repeat(size + np.arange(count), length)
    return np.concatenate(
        [edges, np.column_stack([rows, RandomState(0).randint(size, size=len(rows))])]
    )


def path_power(size: int, power: int) -> Edges:
    return _stencil((size,), [(step,) for step in range(1, power + 1)])


def pose_graph(size: int, loops: int) -> Edges:
    """A robot's path, with an edge wherever it has seen a place again."""
    random = RandomState(0)
    starts = random.randint(size - size // 8, size=loops)
    closures = np.column_stack([starts, starts + random.randint(2, size // 8, size=loops)])
    return np.concatenate([path_power(size, 1), closures])


def pipes(side: int, loops: int) -> Edges:
    """A water network: a random spanning tree of a grid, and a few more of its edges."""
    leaders = list(range(side * side))

    def leader(vertex: int) -> int:
        while leaders[vertex] != vertex:
            vertex = leaders[vertex]
        return vertex

    tree = []
    spare = []
    for u, v in RandomState(0).permutation(lattice(side, side)).tolist():
        if leader(u) == leader(v):
            spare.append((u, v))
        else:
            leaders[leader(u)] = leader(v)
            tree.append((u, v))
    return np.array(tree + spare[:loops])


def series_parallel(size: int) -> Edges:
    """Each new vertex subdivides an edge, or closes a triangle over it."""
    random = RandomState(0)
    edges = [(0, 1)]
    for vertex in range(2, size):
        index = random.randint(len(edges))
        u, v = edges[index]
        if random.random_sample() < 0.6:
            del edges[index]
        edges += [(u, vertex), (v, vertex)]
    return np.array(edges)


def with_hubs(size: int, links: int) -> Edges:
    """Preferential attachment, after Barabasi and Albert."""
    random = RandomState(0)
    ends = [0, 1]
    for vertex in range(2, size):
        for index in random.randint(len(ends), size=links):
            ends += [vertex, ends[index]]
    return np.array(ends).reshape(-1, 2)


def expander(size: int) -> Edges:
    """A cycle and a random matching."""
    cycle = np.concatenate([path_power(size, 1), [(0, size - 1)]])
    return np.concatenate([cycle, RandomState(0).permutation(size).reshape(-1, 2)])


def clauses(size: int, count: int, length: int, window: int) -> Edges:
    """Cliques, each within a window of the vertices, as in a formula or in A A^T."""
    random = RandomState(0)
    starts = random.randint(size - window + 1, size=count)
    cliques = (start + random.choice(window, length, replace=False) for start in starts)
    return np.array([pair for clique in cliques for pair in combinations(clique, 2)])


def copies(edges: Edges, count: int) -> Edges:
    return np.concatenate([edges + copy * (edges.max() + 1) for copy in range(count)])
