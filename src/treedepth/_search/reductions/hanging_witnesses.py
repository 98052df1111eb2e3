"""Carry a witness from the graph with gadgets back to the one with hanging trees.

A gadget is no minor of its trees. Where any of it is left, they come back whole.

For floors, each clique of a gadget has a counterpart in the trees: the *layer* of those vertices
whose way to the core has that clique's size as its highest rank. The ranks were found from the
leaves up, so a layer needs that many levels by itself. The first few layers together stand in for
the first few cliques, as all do for all.

- A part that has a core vertex takes the layers whose vertex of the path it had. Its floor rises to
  their rank, so that what it had left of those cliques to other parts no longer counts.
- Every other layer is a part of its own. Their floors differ, and rise away from the core. So the
  least set of ranks that they show is that of their cliques.
"""

from functools import cached_property

import numpy as np

from treedepth._model.arrays import spread
from treedepth._model.floors import Floors
from treedepth._native import Csr, Ints
from treedepth._search.reductions.gadgets import Gadgets


class WitnessLift:
    """`ranks` is the optimal ranking of the trees, each with its vertex of the `core`."""

    def __init__(self, graph: Csr, core: Ints, ranks: Ints, gadgets: Gadgets) -> None:
        self._graph = graph
        self._core = core
        self._ranks = ranks
        self._gadgets = gadgets

    def minor(self, sets: Ints) -> Ints:
        result = spread(sets[: len(self._core)], self._core, self._graph.size)
        restored = self._restored(sets)
        result[restored] = sets.max() + 1 + np.arange(len(restored))
        is_used = np.bincount(result[result >= 0]) > 0
        return np.where(result < 0, -1, np.cumsum(is_used, dtype=np.int32)[result] - 1)

    def floors(self, sets: Ints, floors: Floors) -> Floors | None:
        restored = self._restored(sets)
        owners = self._owners[restored]
        if (sets[owners] < 0).any():
            return None
        old_parts = np.append(floors.parts, np.int32(-1))[sets]
        parts = spread(old_parts[: len(self._core)], self._core, self._graph.size)
        heights = floors.heights.copy()
        layers = self._layers[restored]
        for rank in np.unique(layers).tolist():
            in_layer = layers == rank
            layer_owners, numbers = np.unique(owners[in_layer], return_inverse=True)
            on_paths = self._gadgets.path_vertices(rank)[layer_owners]
            is_apart = old_parts[on_paths] != old_parts[layer_owners]
            own_parts = len(heights) + np.arange(len(layer_owners))
            layer_parts = np.where(is_apart, own_parts, old_parts[layer_owners])
            heights = np.append(heights, np.ones(len(layer_owners), dtype=np.int32))
            np.maximum.at(heights, layer_parts, rank)
            parts[restored[in_layer]] = layer_parts[numbers]
        lifted = self.minor(sets)
        parts_of_sets = np.empty(lifted.max() + 1, dtype=np.int32)
        parts_of_sets[lifted[lifted >= 0]] = parts[lifted >= 0]
        in_use, numbers = np.unique(parts_of_sets, return_inverse=True)
        return Floors(numbers.astype(np.int32), heights[in_use])

    def _restored(self, sets: Ints) -> Ints:
        """Return the vertices of the trees that come back."""
        comes_back = np.append(self._gadgets.owners_in_use(sets), False)[self._owners]
        comes_back[self._core] = False
        return np.flatnonzero(comes_back).astype(np.int32)

    @cached_property
    def _tree_edges(self) -> Ints:
        is_hanging = np.ones(self._graph.size, dtype=bool)
        is_hanging[self._core] = False
        edges = self._graph.ends().reshape(-1, 2)
        return edges[is_hanging[edges].any(axis=1)]

    @cached_property
    def _owners(self) -> Ints:
        """For each vertex, the place in the core of the one that it hangs from, or -1."""
        return self._owners_by(self._tree_edges)

    @cached_property
    def _layers(self) -> Ints:
        """For each vertex that hangs from the core, the highest rank on its way there."""
        layers = np.zeros(self._graph.size, dtype=np.int32)
        edge_ranks = self._ranks[self._tree_edges].max(axis=1)
        for rank in np.unique(edge_ranks)[::-1].tolist():
            layers[self._owners_by(self._tree_edges[edge_ranks <= rank]) >= 0] = rank
        return layers

    def _owners_by(self, edges: Ints) -> Ints:
        trees = Csr.from_edges(self._graph.size, edges.ravel()).component_numbers()
        places = np.arange(len(self._core), dtype=np.int32)
        return spread(places, trees[self._core], self._graph.size)[trees]
