"""The graph type: compressed rows for the kernels, and the caller's labels beside them."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from treedepth._model.conveniences import graph_of, graph_of_matrix
from treedepth._model.errors import GraphTooLarge
from treedepth._model.pickling import packed, public, unpacked
from treedepth._model.printable import brief
from treedepth._model.reading import Reading
from treedepth._native import Csr

if TYPE_CHECKING:
    import networkx as nx

MAX_VERTICES = 100_000_000
MAX_EDGES = 1_000_000_000
# For the graph, any tree at all, and its check.
_LEAST_BYTES_PER_VERTEX = 32


@public
class Graph:
    """An immutable, simple, undirected graph whose vertices are any hashable labels.

    Parameters
    ----------
    edges : iterable, graph, matrix or table
        Pairs of labels, or anything else that `solve` takes. Direction, weights, loops and repeats
        are ignored.
    vertices : iterable
        Labels that come first in `labels`, whether or not an edge has them.
    stored_zeros : bool, optional
        Whether a zero that a sparse matrix stores is an edge. By default it is, with a warning.
    columns, header, two_mode, no_edge
        For a table, as in `read_graph`. The index of a data frame counts as its last columns.

    Raises
    ------
    TypeError
        If `edges` is nothing that can be read as a graph.
    ValueError
        If no reading of it is clearly best, or a label is None or NaN.

    Warns
    -----
    GraphWarning
        If it had to choose among readings.

    Examples
    --------
    >>> Graph([("a", "b"), ("b", "a")], vertices=["c"]).labels
    ('c', 'a', 'b')
    """

    _labels: Sequence[Hashable]
    _csr: Csr

    _reading = Reading(format="edges")

    def __init__(
        self,
        edges: object = (),
        vertices: Iterable[Hashable] = (),
        *,
        stored_zeros: bool | None = None,
        columns: Sequence[str | int] | None = None,
        header: bool | None = None,
        two_mode: bool | None = None,
        no_edge: float | None = None,
    ) -> None:
        if isinstance(edges, np.ndarray) and (edges.shape[1:] == (2,) or not edges.size):
            # As the name of the argument says, these are edges, also if there are just two.
            edges = list(map(tuple, edges.tolist())) if edges.size else list(map(_pair, edges))
            columns = columns or ((1, 2) if len(edges) else None)
        said = {"columns": columns, "header": header, "two_mode": two_mode, "no_edge": no_edge}
        graph = graph_of(edges, stored_zeros=stored_zeros, **said)
        graph = graph._with_first(vertices)
        self._labels = graph._labels
        self._csr = graph._csr
        self._reading = graph._reading

    @classmethod
    def from_matrix(cls, matrix: ArrayLike) -> Graph:
        """Build a graph from a dense adjacency matrix.

        Parameters
        ----------
        matrix : array_like
            A square matrix, in which a nonzero is an edge.

        Returns
        -------
        Graph
            The graph on 0..n-1.

        Raises
        ------
        ValueError
            If the matrix is not square.
        """
        graph: Graph = graph_of_matrix(matrix)
        return graph

    @classmethod
    def from_csr(cls, indptr: ArrayLike, indices: ArrayLike) -> Graph:
        """Build a graph from compressed rows, such as METIS's ``xadj`` and ``adjncy``.

        Parameters
        ----------
        indptr, indices : array_like of int
            The neighbours of vertex v are ``indices[indptr[v]:indptr[v + 1]]``, counted from 0.

        Returns
        -------
        Graph
            The graph on 0..n-1.

        Raises
        ------
        ValueError
            If the two arrays do not fit each other.
        """
        arrays = np.asarray(indptr), np.asarray(indices)
        if any(a.ndim != 1 or (a.size and a.dtype.kind not in "iu") for a in arrays):
            raise ValueError("indptr and indices are lists of whole numbers")
        size, count = len(arrays[0]) - 1, len(arrays[1])
        check_size(size, count // 2)
        for array, most in zip(arrays, (count, size - 1), strict=True):
            if array.size and not 0 <= array.min() <= array.max() <= most:
                raise ValueError(
                    f"indptr and indices count from 0, and {size} rows hold {count} entries"
                )
        rows = (np.ascontiguousarray(array, np.int32) for array in arrays)
        return cls._unlabelled(Csr.from_rows(*rows))._read_as("compressed rows")

    @classmethod
    def _from_pairs(cls, edges: Iterable[Any], vertices: Iterable[Hashable] = ()) -> Graph:
        names = [end for edge in edges for end in _pair(edge)]
        return cls._from_ends(names, chain(vertices, names))

    @classmethod
    def _from_ends(cls, names: list[Any], vertices: Iterable[Hashable]) -> Graph:
        """`names` has the two ends of each edge. `vertices` has them all, and may repeat itself."""
        position: dict[Hashable, int] = {}
        label = None
        try:
            for label in vertices:
                position.setdefault(label, len(position))
        except TypeError:
            raise TypeError(f"{brief(label)} cannot name a vertex, since it can change") from None
        ends = [position[name] for name in names]
        _check_labels(position)
        return cls._from_positions(tuple(position), ends)

    def _with_first(self, vertices: Iterable[Hashable]) -> Graph:
        position = {label: index for index, label in enumerate(dict.fromkeys(vertices))}
        if not position:
            return self
        _check_labels(position)
        moved = np.array(
            [position.setdefault(label, len(position)) for label in self._labels], dtype=np.int32
        )
        graph = Graph._from_positions(tuple(position), moved[self._csr.ends()])
        graph._reading = self._reading
        return graph

    def _read_as(self, format: str, is_mirrored: bool = False, **facts: Any) -> Graph:
        """Note how a new graph was read. If it `is_mirrored`, edges may stand at both ends."""
        repeats = self._reading.repeats
        repeats = max(0, repeats - self.num_edges) if is_mirrored else repeats
        self._reading = replace(self._reading, format=format, repeats=repeats, **facts)
        return self

    @classmethod
    def from_edges(cls, edges: Iterable[Any], vertices: Iterable[Hashable] = ()) -> Graph:
        """Build a graph from its edges.

        Parameters
        ----------
        edges : iterable or numpy.ndarray
            Pairs of labels, or an array of shape (m, 2).
        vertices : iterable
            Labels that come first, whether or not an edge has them.

        Returns
        -------
        Graph
            Its labels are in order of appearance. Those of an integer array, if no `vertices` are
            given, are in ascending order.

        Raises
        ------
        ValueError
            If an edge has other than two ends, or a label is None or NaN.
        """
        if not isinstance(edges, np.ndarray):
            return cls._from_pairs(edges, vertices)
        edges = np.asarray(edges)
        if edges.size and (edges.ndim != 2 or edges.shape[1] != 2):
            raise ValueError(f"an array of edges has shape (m, 2), not {edges.shape}")
        if edges.dtype.kind in "fc" and np.isnan(edges).any():
            raise ValueError("the array of edges holds NaN, which cannot name a vertex")
        vertices = tuple(vertices)
        if vertices or edges.dtype.kind not in "iu" or not edges.size:
            return cls._from_pairs(edges.tolist() if edges.size else (), vertices)
        return cls._from_positions(*_number_integers(edges.ravel()))

    @classmethod
    def _from_positions(cls, labels: Sequence[Hashable], ends: ArrayLike) -> Graph:
        """Pickles without a version call this by name."""
        graph = cls.__new__(cls)
        flat = np.ascontiguousarray(ends, dtype=np.int32).ravel()
        graph._labels = labels
        graph._csr = _rows(len(labels), flat)
        loops = int(np.count_nonzero(flat[::2] == flat[1::2]))
        if dropped := len(flat) // 2 - graph.num_edges:
            graph._reading = Reading(format="edges", loops=loops, repeats=dropped - loops)
        return graph

    @classmethod
    def _unlabelled(cls, csr: Csr) -> Graph:
        graph = cls.__new__(cls)
        graph._labels = range(csr.size)
        graph._csr = csr
        return graph

    @property
    def labels(self) -> Sequence[Hashable]:
        """The vertices, in the order that positions in results refer to."""
        return self._labels

    @property
    def reading(self) -> Reading:
        """How the file or the object was understood, and what was dropped from it."""
        return self._reading

    @property
    def num_vertices(self) -> int:
        """The number of vertices, which ``len(graph)`` gives too."""
        return self._csr.size

    @property
    def num_edges(self) -> int:
        """The number of edges, without loops and repeats."""
        return self._csr.edge_count

    def edges(self) -> Iterator[tuple[Hashable, Hashable]]:
        """Go through the edges.

        Yields
        ------
        tuple
            The two ends of an edge. Each edge comes once.
        """
        ends = (self._labels[end] for end in self._csr.ends().tolist())
        return zip(ends, ends, strict=True)

    def neighbors(self, vertex: Hashable) -> list[Hashable]:
        """List the neighbours of a vertex.

        Parameters
        ----------
        vertex : hashable
            Its label.

        Returns
        -------
        list
            Their labels.

        Raises
        ------
        KeyError
            If the graph has no such vertex.
        """
        position = self._position[vertex]
        first, last = self._csr.offsets[position : position + 2]
        return [self._labels[other] for other in self._csr.targets[first:last].tolist()]

    def to_networkx(self) -> nx.Graph:
        """Convert the graph for networkx.

        Returns
        -------
        networkx.Graph
            A copy with the same labels.
        """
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
        return packed(labels=self._labels, ends=self._csr.ends(), reading=self._reading)

    def __setstate__(self, state: object) -> None:
        fields = unpacked(state)
        self._labels = fields["labels"]
        self._csr = _rows(len(fields["labels"]), fields["ends"])
        self._reading = fields.get("reading", Graph._reading)

    def __repr__(self) -> str:
        return f"<treedepth.Graph with {self.num_vertices} vertices and {self.num_edges} edges>"


def _pair(edge: Any) -> Sequence[Hashable]:
    if type(edge) is tuple and len(edge) == 2:  # the usual case; the checks below are slow
        return edge
    # Text and mappings can have two items too, but are never meant as an edge.
    is_collection = isinstance(edge, Sequence | Set | np.ndarray)
    if not is_collection or isinstance(edge, str | bytes | Mapping):
        raise TypeError(f"an edge is a pair of vertices, not {brief(edge)}")
    if len(edge) != 2:
        raise ValueError(f"an edge is a pair of vertices, not {brief(edge)}")
    return tuple(edge.tolist() if isinstance(edge, np.ndarray) else edge)


def _check_labels(labels: Collection[Hashable]) -> None:
    if None in labels:
        raise ValueError("None cannot be a vertex: it stands for the parent of a root")
    for label in labels:
        # NaN and its kin in pandas equal nothing, not even themselves.
        if not isinstance(label, str | int | tuple) and str(label) in ("nan", "NaT", "<NA>", "NaN"):
            raise ValueError(f"NaN cannot name a vertex, and there is a {label!r} among them")


def check_size(vertices: int, edges: int = 0, room: int | None = None) -> None:
    """`room` is what a memory limit leaves. A header alone can declare more vertices than fit."""
    if room is not None and _LEAST_BYTES_PER_VERTEX * vertices > room:
        raise GraphTooLarge(f"{vertices:,} vertices are more than the memory limit has room for")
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
