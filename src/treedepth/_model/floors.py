"""Floors: what a minor need not forget about the sets that it contracts.

Part a graph into connected *parts*, and give each a *floor* that is at most its own tree-depth.
Contract the parts. If that minor has no ranking up to k in which every vertex is at its floor or
above, then the graph has none.

For given a ranking of the graph, let each part take the highest rank in it. That is at least its
tree-depth. If two parts had the same rank, and a path between them with no higher one, then so
would their highest vertices.
"""

from dataclasses import dataclass

from treedepth._native import Csr, Ints


@dataclass(frozen=True, eq=False)
class Floors:
    #: For each vertex of the graph, its part.
    parts: Ints
    #: For each part, its floor.
    heights: Ints

    def minor_of(self, graph: Csr) -> Csr:
        return graph.contracted(len(self.heights), self.parts).with_floors(self.heights)
