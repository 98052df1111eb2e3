"""Section 2.2: the closure of a forest, and the order on trees that defines minimal ones."""

from collections import Counter
from collections.abc import Hashable, Iterator

from treedepth._model.forest import Forest
from treedepth._model.graph import Graph


def closure(forest: Forest) -> Graph:
    """Build clos(F), the graph that joins every vertex to all its ancestors.

    Parameters
    ----------
    forest : Forest
        The forest F.

    Returns
    -------
    Graph
        The largest graph of which F is a tree-depth decomposition.

    Examples
    --------
    >>> closure(Forest({1: None, 2: 1, 3: 2})).num_edges
    3
    """

    def ancestors(vertex: Hashable) -> Iterator[Hashable]:
        while (vertex := forest.parent[vertex]) is not None:
            yield vertex

    return Graph(((v, above) for v in forest.parent for above in ancestors(v)), forest.parent)


def height_sequence(forest: Forest) -> tuple[int, ...]:
    """Count the vertices of each height. As in the paper, a root has height 1.

    Parameters
    ----------
    forest : Forest
        The forest.

    Returns
    -------
    tuple of int
        (t_1, ..., t_h), where t_i counts the vertices of height i.

    Examples
    --------
    >>> height_sequence(Forest({1: None, 2: 1, 3: 1}))
    (1, 2)
    """
    counts = Counter(forest.levels().values())
    return tuple(counts[height] for height in range(1, forest.depth + 1))


def precedes(first: Forest, second: Forest) -> bool:
    """Compare two trees in the paper's order. A minimal tree is one that none precedes.

    Parameters
    ----------
    first, second : Forest
        Two forests on the same vertices.

    Returns
    -------
    bool
        Whether `first` has fewer vertices at the greatest height where the two differ.

    Examples
    --------
    >>> precedes(Forest({1: None, 2: 1, 3: 1}), Forest({1: None, 2: 1, 3: 2}))
    True
    """
    return (first.depth, height_sequence(first)[::-1]) < (
        second.depth,
        height_sequence(second)[::-1],
    )
