"""`verify`."""

import os
from collections.abc import Mapping
from typing import Any

from treedepth._check.trees import Saved, checked_decomposition
from treedepth._io.conversion import as_graph
from treedepth._model.forest import Forest
from treedepth._model.graph import Graph
from treedepth._model.result import Result

Decomposition = Forest | Result | Saved | Mapping[Any, Any] | str | os.PathLike[str]


def verify(graph: object, decomposition: Decomposition) -> int:
    """Check that a forest is a tree-depth decomposition of a graph, in linear time.

    A result's witness is checked to be a minor. `verify_lower_bound` checks its tree-depth too.

    Parameters
    ----------
    graph : graph, matrix, table or path
        Anything that `solve` takes.
    decomposition : Forest, Result, dict or path
        A dict is ``{vertex: parent or None}``. A path names a saved result, as JSON or as a PACE
        ``.tree``.

    Returns
    -------
    int
        The depth of the forest.

    Raises
    ------
    InvalidDecomposition
        If it is none. The message names the edge or the vertex at fault.

    Examples
    --------
    >>> verify([(1, 2), (2, 3)], {1: 2, 2: None, 3: 2})
    2
    """
    return verified(as_graph(graph), decomposition).forest.depth


def verified(graph: Graph, decomposition: Decomposition) -> Saved:
    """Check a decomposition, and return it with its vertices in the graph's order."""
    if isinstance(decomposition, Saved):
        return decomposition
    if isinstance(decomposition, str | os.PathLike):
        from treedepth._io.saved.opening import read_saved

        return read_saved(decomposition, graph)
    return checked_decomposition(graph, decomposition)
