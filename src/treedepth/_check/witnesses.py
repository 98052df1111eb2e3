"""Check that branch sets form a minor of a graph."""

import numpy as np

from treedepth._model.errors import InvalidDecomposition
from treedepth._model.floors import Floors
from treedepth._model.graph import Graph
from treedepth._model.routing import Routing
from treedepth._model.witness import Witness
from treedepth._native import Csr, Ints


def checked_witness(
    graph: Graph,
    sets: Ints,
    edges: Ints | None = None,
    routing: Routing | None = None,
    floors: Floors | None = None,
) -> Witness:
    """Check that `sets`, which gives each vertex its branch set or -1, describes a minor.

    `edges` holds pairs of branch sets. By default the minor has all the edges that it can.
    A `routing` brings its own, and is attached to the witness without a check of its walks.
    The parts of `floors` are checked, but no floor is proved.
    """
    size = len(graph)
    edges = routing.edges if routing else edges
    if sets.shape != (size,) or not -1 <= sets.min(initial=0) <= sets.max(initial=0) < size:
        raise InvalidDecomposition("the witness is for another graph")
    count = int(sets.max()) + 1
    if routing and len(routing.sink_weights) != count:
        raise InvalidDecomposition("the routing is for another minor")
    ends = graph._csr.ends().reshape(-1, 2)
    _require_connected_sets(ends, sets, "branch set")

    first, second = sets[ends].T
    joins = (first != second) & (first >= 0) & (second >= 0)
    minor = Csr.from_edges(count, sets[ends[joins]].ravel())
    if edges is not None:
        key = np.array([count, 1], dtype=np.int64)
        exists = np.isin(np.sort(edges) @ key, minor.ends().reshape(-1, 2) @ key)
        if not exists.all():
            a, b = edges[exists.argmin()]
            raise InvalidDecomposition(
                f"the witness has the edge ({a}, {b}), but no edge joins those branch sets"
            )
        minor = Csr.from_edges(count, edges.ravel())
    if floors:
        _require_parts(minor, floors)
    return Witness(graph.labels, sets, Graph._unlabelled(minor), routing, floors)


def _require_connected_sets(ends: Ints, sets: Ints, name: str) -> None:
    first, second = sets[ends].T
    pieces = Csr.from_edges(len(sets), ends[first == second].ravel()).component_numbers()
    set_of_piece = np.empty(pieces.max() + 1, dtype=np.int32)
    set_of_piece[pieces] = sets
    counts = np.bincount(set_of_piece + 1)[1:]
    if (counts != 1).any():
        wrong = int((counts != 1).argmax())
        fault = "not connected" if counts[wrong] else "empty"
        raise InvalidDecomposition(f"{name} {wrong} of the witness is {fault}")


def _require_parts(minor: Csr, floors: Floors) -> None:
    parts = floors.parts
    if parts.shape != (minor.size,) or not minor.size or parts.min() < 0:
        raise InvalidDecomposition("the floors do not give each branch set a part")
    if floors.heights.shape != (int(parts.max()) + 1,):
        raise InvalidDecomposition("the witness does not have one floor for each part")
    if minor.component_numbers().any():
        raise InvalidDecomposition("a witness with floors must be connected")
    _require_connected_sets(minor.ends().reshape(-1, 2), parts, "part")
    sizes = np.bincount(parts)
    is_impossible = (floors.heights < 1) | (floors.heights > sizes)
    if is_impossible.any():
        wrong = int(is_impossible.argmax())
        raise InvalidDecomposition(
            f"part {wrong} of the witness has {sizes[wrong]} vertices, "
            f"and cannot have the floor {floors.heights[wrong]}"
        )


def require_automorphisms(graph: Csr, permutations: Ints) -> None:
    ends = graph.ends()
    edges = Csr.from_edges(graph.size, ends).ends()  # in ascending order
    for index, row in enumerate(permutations):
        if not np.array_equal(Csr.from_edges(graph.size, row[ends]).ends(), edges):
            raise InvalidDecomposition(f"generator {index} is no automorphism: it loses an edge")
