"""Place a graph's vertices so that distances on the page follow distances in the graph.

Pivot MDS (Brandes and Pich) gives a start, and stress majorisation against the pivots and the
neighbours (Ortmann, Klimenta and Brandes) refines it. networkx's layouts take quadratic time.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from treedepth._model.arrays import stable_order
from treedepth._native import Csr

Points = NDArray[np.complex128]

# Vertex-pivot pairs in all rounds together, which bounds the time at a few seconds.
_MAX_PAIR_UPDATES = 100_000_000
_ALL_PIVOTS_UP_TO = 600


def place_graph(graph: Csr) -> Points:
    """Return a point x + iy for each vertex, with edges of about unit length."""
    numbers = graph.component_numbers()
    matrix = csr_array(
        (np.ones(len(graph.targets)), graph.targets.copy(), graph.offsets.copy()),
        shape=(graph.size,) * 2,
    )
    groups = (
        np.split(stable_order(numbers), np.cumsum(np.bincount(numbers))[:-1]) if graph.size else []
    )
    points = np.zeros(graph.size, dtype=complex)
    boxes = []
    for group in sorted(groups, key=len, reverse=True):
        placed = (
            np.arange(len(group)) + 0j
            if len(group) < 3
            else _place_component(matrix[group][:, group])
        )
        points[group] = placed - complex(placed.real.min(), placed.imag.max())
        boxes.append((group, np.ptp(placed.real) + 1, np.ptp(placed.imag) + 1))

    # Components go on shelves, the largest first.
    shelf = max([np.sqrt(sum(w * h for _, w, h in boxes)), *(w for _, w, _ in boxes)])
    x = 0.0
    y = 0.0
    tallest = 0.0
    for group, width, height in boxes:
        if x and x + width > shelf:
            x = 0
            y -= tallest
            tallest = 0
        points[group] += complex(x, y)
        x += width
        tallest = max(tallest, height)
    return points


def spread_out(points: Points) -> Points:
    """Push apart the vertices of a small graph that are too close for their labels."""
    gap = 0.6 * max(np.ptp(points.real), np.ptp(points.imag)) / np.sqrt(len(points))
    for _ in range(60):
        between = points[:, None] - points
        points = points + 0.3 * (_direction(between) * (gap - np.abs(between)).clip(0)).sum(axis=1)
    return points


def _place_component(matrix: csr_array) -> Points:
    n = matrix.shape[0]
    pivots, distances = _far_apart_pivots(
        matrix, n if n <= _ALL_PIVOTS_UP_TO else max(10, min(100, 2_000_000 // n))
    )
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    _, axes = np.linalg.eigh(centred.T @ centred)
    points: Points = centred @ (axes[:, -1] + 1j * axes[:, -2])
    apart = np.abs(points[:, None] - points[pivots])
    points *= (apart * distances).sum() / max((apart**2).sum(), 1e-12)
    points += np.random.default_rng(0).normal(0, 0.1, (n, 2)) @ [1, 1j]  # parts twins

    # A pivot stands for all the vertices that are nearest to it.
    regions = np.bincount(distances.argmin(axis=1), minlength=len(pivots))
    weights = np.where(distances > 1, np.minimum(regions, squares) / np.maximum(squares, 1), 0)
    tails, heads = matrix.nonzero()
    total = weights.sum(axis=1) + np.diff(matrix.indptr)
    for _ in range(min(300, _MAX_PAIR_UPDATES // distances.size)):
        wanted = points[pivots] + distances * _direction(points[:, None] - points[pivots])
        beside = points[heads] + _direction(points[tails] - points[heads])
        pull = (weights * wanted).sum(axis=1) + np.add.reduceat(beside, matrix.indptr[:-1])
        points = 0.1 * points + 0.9 * pull / total
    return points


def _direction(vectors: Points) -> Points:
    directions: Points = vectors * (1 / (np.abs(vectors) + 1e-9))
    return directions


def _far_apart_pivots(matrix: csr_array, count: int) -> tuple[list[int], NDArray[np.float64]]:
    pivots = []
    columns = []
    nearest = np.full(matrix.shape[0], np.inf)
    for _ in range(count):
        pivots.append(int(nearest.argmax()))
        columns.append(dijkstra(matrix, indices=pivots[-1]))
        nearest = np.minimum(nearest, columns[-1])
    return pivots, np.column_stack(columns)
