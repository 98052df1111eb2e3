"""The one conversion: whatever a caller hands in becomes a `Graph`."""

import os

from treedepth._model.graph import Graph


def as_graph(graph: object, stored_zeros: bool | None = None, room: int | None = None) -> Graph:
    """`room` is the memory that reading a file may take. Only the side that is needed is loaded."""
    if isinstance(graph, Graph):
        return graph
    if isinstance(graph, str | os.PathLike):
        from treedepth._io.readers import read_one
        from treedepth._io.readers.options import ReadOptions

        return read_one(graph, ReadOptions(stored_zeros=stored_zeros, room=room))
    from treedepth._io.objects import from_object

    return from_object(graph, stored_zeros)
