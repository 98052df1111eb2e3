"""The graph type: compressed rows for the kernels, and the caller's labels beside them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from treedepth._model.errors import GraphTooLarge
from treedepth._model.pickling import packed, public, unpacked
from treedepth._native import Csr

if TYPE_CHECKING:
    import networkx as nx

MAX_VERTICES = 100_000_000
MAX_EDGES = 1_000_000_000


@public
class Graph:
    """An immutable, simple, undirected graph whose vertices are any hashable labels.

    Parameters
    ----------
    edges
        Pairs of labels. Direction, loops and repeats are ignored.
    vertices
        Labels that come first in `labels`, whether or not an edge has them.

    Examples
    --------
    >>> Graph([("a", "b"), ("b", "a")], vertices=["c"]).labels
    ('c', 'a', 'b')
    """

    _labels: Sequence[Hashable]
    _csr: Csr

    def __init__(self, edges: Iterable[Any] = (), vertices: Iterable[Hashable] = ()) -> None:
        position: dict[Hashable, int] = {}
        for label in vertices:
            position.setdefault(label, len(position))
        ends = [position.setdefault(end, len(position)) for edge in edges for end in _pair(edge)]
        if None in position:
            raise ValueError("None cannot be a vertex: it stands for the parent of a root")
        self._labels, self._csr = tuple(position), _rows(len(position), ends)

    @classmethod
    def from_edges(cls, edges: Iterable[Any], vertices: Iterable[Hashable] = ()) -> Graph:
        """Build a graph from pairs of labels, or from an m x 2 array.

        The labels of an integer array are the numbers in it, in ascending order.
        """
        if not isinstance(edges, np.ndarray):
            return cls(edges, vertices)
        edges = np.asarray(edges)
        if edges.size and (edges.ndim != 2 or edges.shape[1] != 2):
            raise ValueError(f"an array of edges has shape (m, 2), not {edges.shape}")
        if edges.dtype.kind in "fc" and np.isnan(edges).any():
            raise ValueError("the array of edges holds NaN, which cannot name a vertex")
        vertices = tuple(vertices)
        if vertices or edges.dtype.kind not in "iu" or not edges.size:
            return cls(edges.tolist() if edges.size else (), vertices)
        return cls._from_positions(*_number_integers(edges.ravel()))

    @classmethod
    def _from_positions(cls, labels: Sequence[Hashable], ends: ArrayLike) -> Graph:
        """Pickles without a version call this by name."""
        graph = cls.__new__(cls)
        graph._labels, graph._csr = labels, _rows(len(labels), ends)
        return graph

    @classmethod
    def _unlabelled(cls, csr: Csr) -> Graph:
        graph = cls.__new__(cls)
        graph._labels, graph._csr = range(csr.size), csr
        return graph

    @property
    def labels(self) -> Sequence[Hashable]:
        """The vertices, in the order that positions in results refer to."""
        return self._labels

    @property
    def num_vertices(self) -> int:
        return self._csr.size

    @property
    def num_edges(self) -> int:
        return self._csr.edge_count

    def edges(self) -> Iterator[tuple[Hashable, Hashable]]:
        """Yield each edge once."""
        ends = (self._labels[end] for end in self._csr.ends().tolist())
        return zip(ends, ends, strict=True)

    def neighbors(self, vertex: Hashable) -> list[Hashable]:
        position = self._position[vertex]
        first, last = self._csr.offsets[position : position + 2]
        return [self._labels[other] for other in self._csr.targets[first:last].tolist()]

    def to_networkx(self) -> nx.Graph:
        import networkx as nx

        graph = nx.Graph()
        graph.add_nodes_from(self._labels)
        graph.add_edges_from(self.edges())
        return graph

    @cached_property
    def _position(self) -> dict[Hashable, int]:
        return {label: position for position, label in enumerate(self._labels)}

    def __len__(self) -> int:
        return self.num_vertices

    def __getstate__(self) -> object:
        return packed(labels=self._labels, ends=self._csr.ends())

    def __setstate__(self, state: object) -> None:
        fields = unpacked(state)
        self._labels, self._csr = fields["labels"], _rows(len(fields["labels"]), fields["ends"])

    def __repr__(self) -> str:
        return f"<treedepth.Graph with {self.num_vertices} vertices and {self.num_edges} edges>"


def _pair(edge: Any) -> Sequence[Hashable]:
    # Text and mappings can have two items too, but are never meant as an edge.
    is_collection = isinstance(edge, Sequence | Set | np.ndarray)
    if not is_collection or isinstance(edge, str | bytes | Mapping):
        raise TypeError(f"an edge is a pair of vertices, not {edge!r}")
    if len(edge) != 2:
        raise ValueError(f"an edge is a pair of vertices, not {edge!r}")
    return tuple(edge.tolist() if isinstance(edge, np.ndarray) else edge)


def check_size(vertices: int, edges: int = 0) -> None:
    for count, limit, noun in (vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges"):
        if count > limit:
            raise GraphTooLarge(f"{count:,} {noun} are more than the limit of {limit:,}")


def _rows(size: int, ends: ArrayLike) -> Csr:
    flat = np.ascontiguousarray(ends, dtype=np.int32).ravel()
    check_size(size, len(flat) // 2)
    return Csr.from_edges(size, flat)


def _number_integers(ends: NDArray[Any]) -> tuple[Sequence[int], NDArray[Any]]:
    """Return the distinct numbers in ascending order, and the position of each end among them."""
    least, most = int(ends.min()), int(ends.max())
    if least < 0 or most > 4 * len(ends):
        labels, positions = np.unique(ends, return_inverse=True)
        return tuple(labels.tolist()), positions
    present = np.zeros(most + 1, dtype=bool)
    present[ends] = True
    if present[least:].all():
        return range(least, most + 1), ends - least
    return tuple(np.flatnonzero(present).tolist()), (np.cumsum(present, dtype=np.int32) - 1)[ends]
