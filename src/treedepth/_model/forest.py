"""Rooted forests over a graph's vertices, and the views that people need of them."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from treedepth._model.errors import InvalidDecomposition
from treedepth._model.fill import clique_tree
from treedepth._model.graph import Graph
from treedepth._model.pickling import packed, public, unpacked
from treedepth._native import Ints, kernels

if TYPE_CHECKING:
    import networkx as nx


@public
class Forest:
    """A rooted forest on the vertices of a graph.

    It is a tree-depth decomposition of the graph when the ends of every edge are ancestor and
    descendant; `verify` checks that.

    Parameters
    ----------
    parent : dict
        ``{vertex: parent}``, with None for a root.

    Raises
    ------
    InvalidDecomposition
        If a parent is no vertex, or the parents form a cycle.
    TypeError
        If `parent` is no mapping.

    Examples
    --------
    >>> forest = Forest({"a": "b", "b": None, "c": "b"})
    >>> forest.depth, forest.roots, forest.elimination_order()
    (2, ['b'], ['a', 'c', 'b'])
    """

    _graph: Graph | None = None

    def __init__(self, parent: Mapping[Any, Any]) -> None:
        if not isinstance(parent, Mapping):
            raise TypeError("a forest is given as a mapping {vertex: parent or None}")
        position = {label: index for index, label in enumerate(parent)}
        for vertex, above in parent.items():
            if above is not None and above not in position:
                raise InvalidDecomposition(f"the parent {above!r} of {vertex!r} is not a vertex")
        parents = [-1 if above is None else position[above] for above in parent.values()]
        self._set(tuple(parent), np.array(parents, dtype=np.int32))

    @classmethod
    def _from_positions(cls, labels: Sequence[Hashable], parents: Ints) -> Forest:
        forest = cls.__new__(cls)
        forest._set(labels, parents)
        return forest

    def _set(self, labels: Sequence[Hashable], parents: Ints) -> None:
        self._labels = labels
        self._parents = parents
        self._levels: Ints = kernels.levels(parents)
        if not self._levels.all():
            vertex = labels[int(self._levels.argmin())]
            raise InvalidDecomposition(f"the ancestors of {vertex!r} form a cycle")

    @cached_property
    def depth(self) -> int:
        """The number of vertices on a longest path from a root."""
        return int(self._levels.max(initial=0))

    @property
    def mean_depth(self) -> float:
        """The mean level of a vertex, where a root has level 1."""
        return float(self._levels.mean()) if len(self) else 0.0

    @cached_property
    def parent(self) -> dict[Hashable, Hashable | None]:
        """A dict from each vertex to its parent, or to None for a root."""
        above = (None if p < 0 else self._labels[p] for p in self._parents.tolist())
        return dict(zip(self._labels, above, strict=True))

    @cached_property
    def children(self) -> dict[Hashable, list[Hashable]]:
        """A dict from each vertex to the list of its children."""
        children: dict[Hashable, list[Hashable]] = {label: [] for label in self._labels}
        for label, parent in zip(self._labels, self._parents.tolist(), strict=True):
            if parent >= 0:
                children[self._labels[parent]].append(label)
        return children

    @property
    def roots(self) -> list[Hashable]:
        """The list of the vertices without a parent."""
        return self._named(np.flatnonzero(self._parents < 0))

    def levels(self) -> dict[Hashable, int]:
        """Number the vertices from the roots down.

        Returns
        -------
        dict
            ``{vertex: level}``, where a root has level 1.
        """
        return dict(zip(self._labels, self._levels.tolist(), strict=True))

    def ranking(self) -> dict[Hashable, int]:
        """Number the vertices from the leaves up, which gives a vertex ranking.

        Any path in the graph between two vertices of equal rank passes a higher rank.

        Returns
        -------
        dict
            ``{vertex: rank}``, with the ranks 1 to `depth`.
        """
        return dict(zip(self._labels, kernels.heights(self._parents).tolist(), strict=True))

    def elimination_order(self) -> list[Hashable]:
        """List the vertices with children before parents, and each subtree in one run.

        Returns
        -------
        list
            The labels in that order.
        """
        return self._named(self.permutation())

    def permutation(self) -> Ints:
        """Give the elimination order as positions among the labels.

        Returns
        -------
        numpy.ndarray
            The permutation ``p`` for which ``A[p][:, p]`` reorders a matrix.
        """
        position = np.empty_like(self._parents)
        position[kernels.preorder(self._parents)] = np.arange(len(self))
        # A vertex moves behind its descendants and in front of its ancestors.
        position += kernels.subtree_sizes(self._parents) - self._levels
        order = np.empty_like(position)
        order[position] = np.arange(len(self))
        return order

    def deepest_path(self) -> list[Hashable]:
        """Find a longest path from a root to a leaf.

        Returns
        -------
        list
            Its `depth` vertices, from the root down.
        """
        return self._named(deepest_path(self._parents, self._levels))

    def tree_decomposition(self, graph: object = None) -> nx.Graph:
        """Turn the forest into a tree decomposition.

        With a graph, a bag is a vertex and its higher neighbours in the filled graph, and bags
        within others are left out. Without one, each bag holds a leaf and its ancestors, for a
        width of ``depth - 1``.

        Parameters
        ----------
        graph : graph, optional
            Anything that `solve` takes. The forest of a result knows its graph already.

        Returns
        -------
        networkx.Graph
            A tree whose nodes are the bags, as frozensets.

        Raises
        ------
        InvalidDecomposition
            If the graph has other vertices than the forest.
        """
        import networkx as nx

        if (known := self._graph if graph is None else Graph(graph)) is not None:
            order = self.permutation()
            if known is not self._graph:
                if set(known.labels) != set(self._labels):
                    raise InvalidDecomposition("the forest is for a graph with other vertices")
                order = np.array([known._position[v] for v in self._named(order)], dtype=np.int32)
            members, edges = clique_tree(known._csr, order)
            cliques = [frozenset(known.labels[v] for v in clique.tolist()) for clique in members]
            tree = nx.empty_graph(cliques)
            tree.add_edges_from((cliques[a], cliques[b]) for a, b in edges)
            return tree
        bags = []
        path: list[Hashable] = []
        is_leaf = (kernels.subtree_sizes(self._parents) == 1).tolist()
        levels = self._levels.tolist()
        for vertex in kernels.preorder(self._parents).tolist():
            path[levels[vertex] - 1 :] = [self._labels[vertex]]
            if is_leaf[vertex]:
                bags.append(frozenset(path))
        return nx.path_graph(bags or [frozenset()])

    def to_networkx(self) -> nx.DiGraph:
        """Convert the forest for networkx.

        Returns
        -------
        networkx.DiGraph
            Its arcs lead from parents to children, and each node has its ``level``.
        """
        import networkx as nx

        forest = nx.DiGraph()
        forest.add_nodes_from((vertex, {"level": at}) for vertex, at in self.levels().items())
        forest.add_edges_from((p, vertex) for vertex, p in self.parent.items() if p is not None)
        return forest

    def _named(self, positions: np.ndarray[Any, Any]) -> list[Hashable]:
        return [self._labels[position] for position in positions.tolist()]

    def __len__(self) -> int:
        return len(self._parents)

    def __bool__(self) -> bool:
        # `if decide(graph, k):` must hold for the empty graph too.
        return True

    def __eq__(self, other: object) -> bool:
        return self.parent == other.parent if isinstance(other, Forest) else NotImplemented

    def __getstate__(self) -> object:
        return packed(labels=self._labels, parents=self._parents, graph=self._graph)

    def __setstate__(self, state: object) -> None:
        fields = unpacked(state)
        self._set(fields["labels"], fields["parents"])
        self._graph = fields.get("graph")

    def __repr__(self) -> str:
        return f"<treedepth.Forest of depth {self.depth} on {len(self)} vertices>"


def deepest_path(parents: Ints, levels: Ints) -> Ints:
    """Return the positions on a longest path, from its root down."""
    path = []
    vertex = int(levels.argmax()) if len(levels) else -1
    while vertex >= 0:
        path.append(vertex)
        vertex = int(parents[vertex])
    return np.array(path[::-1], dtype=np.int32)
