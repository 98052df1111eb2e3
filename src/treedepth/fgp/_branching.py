"""Section 3.2: the branches that recover Z, the Q_i and the R_j of a problematic minimal tree."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from treedepth.fgp._sets import SetGraph, VertexSet, subsets
from treedepth.fgp._states import Sizes


class Branch(NamedTuple):
    z: VertexSet
    q_parts: list[VertexSet]
    r_parts: list[VertexSet]  # R_1 comes first


def branches(graph: SetGraph, sizes: Sizes) -> Iterator[Branch]:
    """Yield every branch that passes the sanity checks. Y may be empty: cliques need that."""
    for y in subsets(graph.vertices, range(sizes.max_y + 1)):
        for branch in (*without_r(graph, y), *with_r(graph, y)):
            if is_sane(graph, sizes, branch):
                yield branch


def without_r(graph: SetGraph, y: VertexSet) -> Iterator[Branch]:
    """The case b = 0: Y is Q, and Z is all the rest."""
    yield Branch(graph.vertices - y, graph.components(y), [])


def with_r(graph: SetGraph, y: VertexSet) -> Iterator[Branch]:
    """The case b > 0: one component of G[Y] is R_1, and Z = N(Y) by Observation 2."""
    z = graph.neighbourhood(y)
    parts = graph.components(y)
    beyond = graph.components(graph.vertices - y - z)
    for r1 in parts:
        yield Branch(z, [part for part in parts if part != r1], [r1, *beyond])


def is_sane(graph: SetGraph, sizes: Sizes, branch: Branch) -> bool:
    """Return whether a problematic vertex could define these sets."""
    n = sizes.n
    eps = sizes.epsilon
    z, q_parts, r_parts = branch
    q = frozenset().union(*q_parts)
    if len(q) > sizes.max_q:  # Observation 3
        return False
    if not sum(map(len, r_parts)) < (Fraction(1, 2) + eps) * n - len(q):  # Observation 4
        return False
    if not r_parts:
        return True
    return (
        len(r_parts) >= 2  # Observation 5, with the next line
        and len(r_parts[0]) < (Fraction(1, 4) + eps / 2) * n - Fraction(len(q), 2)
        and len(r_parts[0]) == min(map(len, r_parts))
        and all(graph.neighbourhood(part | q) == z for part in r_parts)  # Observation 2
    )
