"""Check that a forest is a tree-depth decomposition of a graph."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from treedepth._check.witnesses import checked_witness
from treedepth._model.arrays import renumbered, spread
from treedepth._model.errors import InvalidDecomposition
from treedepth._model.forest import Forest
from treedepth._model.graph import Graph
from treedepth._model.result import Result
from treedepth._model.witness import Claim
from treedepth._native import Csr, Ints, kernels


class Saved(NamedTuple):
    """A verified forest, with the lower bounds that came with it. A claim is not a proof."""

    forest: Forest
    claim: Claim | None = None
    earlier_claim: Claim | None = None
    #: Whether the claims were made about this graph, and not about one with more edges.
    is_for_this_graph: bool = True


def checked_decomposition(
    graph: Graph, decomposition: Forest | Result | Mapping[Any, Any]
) -> Saved:
    """Check a decomposition, and return it with its vertices in the graph's order."""
    given = decomposition.forest if isinstance(decomposition, Result) else decomposition
    given = given if isinstance(given, Forest) else Forest(given)
    positions = _positions(graph, given._labels)
    parents = given._parents if positions is None else renumbered(given._parents, positions)
    forest = checked_forest(graph, parents)
    if not isinstance(decomposition, Result):
        return Saved(forest)
    if decomposition.lower_bound < 0:
        raise InvalidDecomposition(f"the lower bound {decomposition.lower_bound} is negative")
    if decomposition.graph is not graph and not _has_all_edges(graph, decomposition.graph):
        # The tree fits this graph too, but the bounds were about another.
        return Saved(forest, Claim(decomposition.lower_bound), is_for_this_graph=False)
    claim = Claim(decomposition.lower_bound, decomposition.witness)
    earlier = decomposition._earlier_claim
    return Saved(forest, _checked(claim, graph), earlier and _checked(earlier, graph))


def _positions(graph: Graph, labels: Sequence[Hashable]) -> Ints | None:
    """Return where the graph has each label, or None if it has them in the same order."""
    is_same = labels is graph.labels or labels == graph.labels
    return None if is_same else positions_in(graph._position, labels)


def _has_all_edges(graph: Graph, other: Graph) -> bool:
    positions = _positions(graph, other.labels)
    ends = other._csr.ends()
    both = np.concatenate([graph._csr.ends(), ends if positions is None else positions[ends]])
    return Csr.from_edges(len(graph), both).edge_count == graph.num_edges


def _checked(claim: Claim, graph: Graph) -> Claim:
    if not (witness := claim.witness):
        return claim
    positions = _positions(graph, witness._labels)
    sets = witness._sets if positions is None else spread(witness._sets, positions, len(graph))
    return claim._replace(
        witness=checked_witness(
            graph, sets, witness._edge_array(), witness._routing, witness._floors
        )
    )


def checked_forest(graph: Graph, parents: Ints) -> Forest:
    forest = Forest._from_positions(graph.labels, parents)
    if ends := kernels.uncovered_edge(graph._csr, parents):
        u, v = (graph.labels[end] for end in ends)
        raise InvalidDecomposition(
            f"the edge ({u!r}, {v!r}) joins two vertices of which neither is above the other",
            (u, v),
        )
    forest._graph = graph
    return forest


def positions_in(position: Mapping[Hashable, int], labels: Sequence[Hashable]) -> Ints:
    """Return the position of each label, which must be the keys of `position`, each once."""
    try:
        positions = np.array([position[label] for label in labels], dtype=np.int32)
    except KeyError as error:
        raise InvalidDecomposition(
            f"the forest is for another graph: this one has no vertex {error.args[0]!r}"
        ) from None
    uses = np.bincount(positions, minlength=len(position))
    if (uses != 1).any():
        wrong = int((uses != 1).argmax())
        fault = "twice" if uses[wrong] else "nowhere"
        raise InvalidDecomposition(f"the vertex {list(position)[wrong]!r} is {fault} in the forest")
    return positions
