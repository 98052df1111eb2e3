"""Section 2.1: neighbourhoods, components and subsets, on plain Python sets."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, pairwise

from treedepth._native import Csr

VertexSet = frozenset[int]


class SetGraph:
    """A graph on 0..n-1. `check` is called at every step, and raises to stop a long run."""

    def __init__(self, graph: Csr, check: Callable[[], None] = lambda: None) -> None:
        targets = graph.targets.tolist()
        self.adjacent = [frozenset(targets[a:b]) for a, b in pairwise(graph.offsets.tolist())]
        self.n = graph.size
        self.vertices = frozenset(range(self.n))
        self.check = check

    def neighbourhood(self, vertices: VertexSet) -> VertexSet:
        """Return the open neighbourhood N(S)."""
        return frozenset().union(*(self.adjacent[v] for v in vertices)) - vertices

    def components(self, vertices: VertexSet) -> list[VertexSet]:
        """Return the vertex sets of C(G[S])."""
        self.check()
        unseen = set(vertices)
        found = []
        while unseen:
            component = [min(unseen)]
            unseen.remove(component[0])
            for vertex in component:
                reached = self.adjacent[vertex] & unseen
                unseen -= reached
                component += reached
            found.append(frozenset(component))
        return found

    def is_connected(self, vertices: VertexSet) -> bool:
        return len(self.components(vertices)) == 1


def subsets(vertices: VertexSet, sizes: Iterable[int]) -> Iterator[VertexSet]:
    """Yield the subsets of each of the given sizes in turn."""
    for size in sizes:
        yield from map(frozenset, combinations(sorted(vertices), size))


def mask_of(vertices: VertexSet) -> int:
    """Return a set as the kernels take it."""
    return sum(1 << vertex for vertex in vertices)
