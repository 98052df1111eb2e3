"""The minor that proves a lower bound."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import fields
from functools import cached_property
from typing import NamedTuple

import numpy as np

from treedepth._model.arrays import stable_order
from treedepth._model.floors import Floors
from treedepth._model.graph import Graph
from treedepth._model.pickling import packed, public, unpacked
from treedepth._model.routing import Routing
from treedepth._native import Ints


@public
class Witness:
    """A minor of a graph whose own tree-depth is at least a result's lower bound.

    A minor never has a larger tree-depth than its graph, so this proves the bound. Witnesses come
    from `solve` and `shrink_witness`.

    A large minor may come with `parts` and their `floors`, which make its depth quick to check.

    Attributes
    ----------
    minor : Graph
        The minor. Its vertices are the positions in `branch_sets`.
    """

    def __init__(
        self,
        _labels: Sequence[Hashable],
        _sets: Ints,
        _minor: Graph,
        _routing: Routing | None = None,
        _floors: Floors | None = None,
    ) -> None:
        self._labels = _labels
        self._sets = _sets
        self.minor = _minor
        self._routing = _routing
        self._floors = _floors

    @property
    def has_routing(self) -> bool:
        """Whether it holds a routing, from which its bound is checked again without a search."""
        return self._routing is not None

    @cached_property
    def branch_sets(self) -> list[list[Hashable]]:
        """Disjoint lists of vertices, each connected in the graph."""
        return [[self._labels[v] for v in members.tolist()] for members in _members(self._sets)]

    @cached_property
    def edges(self) -> list[tuple[int, int]]:
        """Pairs of positions in `branch_sets`. An edge of the graph joins each such pair."""
        return [(a, b) for a, b in self._edge_array().tolist()]

    @cached_property
    def parts(self) -> list[list[int]]:
        """Connected sets that together hold each vertex of `minor` once, or none at all.

        Contract each part to a vertex. In a tree for that smaller graph, let each vertex have a
        height of at least its floor. No such tree is shallower than the lower bound.
        """
        if not self._floors:
            return []
        return [members.tolist() for members in _members(self._floors.parts)]

    @cached_property
    def floors(self) -> list[int]:
        """For each of the `parts`, a lower bound on its own tree-depth."""
        return self._floors.heights.tolist() if self._floors else []

    def _edge_array(self) -> Ints:
        return self.minor._csr.ends().reshape(-1, 2)

    def __getstate__(self) -> object:
        routing = self._routing and {
            field.name: getattr(self._routing, field.name) for field in fields(Routing)
        }
        floors = self._floors and (self._floors.parts, self._floors.heights)
        return packed(
            labels=self._labels, sets=self._sets, minor=self.minor, routing=routing, floors=floors
        )

    def __setstate__(self, state: object) -> None:
        saved = unpacked(state)
        self._labels = saved["labels"]
        self._sets = saved["sets"]
        self.minor = saved["minor"]
        self._routing = Routing(**saved["routing"]) if saved.get("routing") else None
        self._floors = Floors(*saved["floors"]) if saved.get("floors") else None

    def __repr__(self) -> str:
        sets = self.minor.num_vertices
        edges = self.minor.num_edges
        parts = f", in {len(self.floors)} parts with floors" if self._floors else ""
        return f"<treedepth.Witness with {sets} branch sets and {edges} edges{parts}>"


def _members(sets: Ints) -> list[Ints]:
    """Return the positions in each set."""
    return np.split(stable_order(sets), np.cumsum(np.bincount(sets + 1))[:-1])[1:]


class Claim(NamedTuple):
    """A lower bound that a saved result states. Its witness is a minor, but nothing is proved."""

    lower_bound: int
    witness: Witness | None = None
    #: Automorphisms of the witness, or of the graph if there is none, as rows.
    generators: Ints | None = None
    #: Whether the independent checker is to search from the top.
    from_top: bool = False
