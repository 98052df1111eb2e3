"""The minor that proves a lower bound, and the check that it is a minor."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from treedepth._errors import InvalidDecomposition
from treedepth._graph import Graph
from treedepth._interval import stable_order
from treedepth._native import Csr, Ints


class Witness:
    """A minor of a graph whose own tree-depth is at least a result's lower bound.

    Attributes
    ----------
    branch_sets
        Disjoint lists of vertices, each connected in the graph.
    edges
        Pairs of positions in `branch_sets`. An edge of the graph joins each such pair of sets.
    minor
        The `Graph` with those edges, whose vertices are those positions.
    """

    def __init__(self, _labels: Sequence[Hashable], _sets: Ints, _minor: Graph) -> None:
        self._labels, self._sets, self.minor = _labels, _sets, _minor

    @cached_property
    def branch_sets(self) -> list[list[Hashable]]:
        return [[self._labels[v] for v in members.tolist()] for members in self._members()]

    @cached_property
    def edges(self) -> list[tuple[int, int]]:
        return [(a, b) for a, b in self._edge_array().tolist()]

    def _edge_array(self) -> Ints:
        return self.minor._csr.ends().reshape(-1, 2)

    def _members(self) -> list[Ints]:
        """Return the positions in each branch set."""
        return np.split(stable_order(self._sets), np.cumsum(np.bincount(self._sets + 1))[:-1])[1:]

    def __repr__(self) -> str:
        sets, edges = self.minor.num_vertices, self.minor.num_edges
        return f"<treedepth.Witness with {sets} branch sets and {edges} edges>"


class Claim(NamedTuple):
    """A lower bound that a saved result states. Its witness is a minor, but nothing is proved."""

    lower_bound: int
    witness: Witness | None = None


def checked_witness(graph: Graph, sets: Ints, edges: Ints | None = None) -> Witness:
    """Check that `sets`, which gives each vertex its branch set or -1, describes a minor.

    `edges` holds pairs of branch sets. By default the minor has all the edges that it can.
    """
    if sets.shape != (len(graph),) or not -1 <= sets.min(initial=0) <= sets.max(initial=0) < len(
        graph
    ):
        raise InvalidDecomposition("the witness is for another graph")
    count = int(sets.max()) + 1
    ends = graph._csr.ends().reshape(-1, 2)
    first, second = sets[ends].T
    pieces = Csr.from_edges(len(graph), ends[first == second].ravel()).component_numbers()
    set_of_piece = np.empty(pieces.max() + 1, dtype=np.int32)
    set_of_piece[pieces] = sets
    counts = np.bincount(set_of_piece + 1)[1:]
    if (counts != 1).any():
        wrong = int((counts != 1).argmax())
        fault = "not connected" if counts[wrong] else "empty"
        raise InvalidDecomposition(f"branch set {wrong} of the witness is {fault}")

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
    return Witness(graph.labels, sets, Graph._unlabelled(minor))
