"""Write a result in the plain form that `checker/check.cpp` reads. docs/formats.md describes it."""

from collections.abc import Iterator

import numpy as np

from treedepth._io.pieces import joined, spans
from treedepth._model.floors import Floors
from treedepth._model.forest import Forest
from treedepth._model.graph import Graph
from treedepth._model.witness import Claim
from treedepth._native import Csr, Ints

#: A certificate that needs no more keeps the first version, which every checker reads.
PLAIN_VERSION = 1
FLOORS_VERSION = 2


def pace_text(graph: Csr) -> Iterator[str]:
    yield f"p tdp {graph.size} {graph.edge_count}\n"
    edges = graph.ends().reshape(-1, 2)
    for span in spans(len(edges)):
        yield "%d %d\n" * len(edges[span]) % tuple((edges[span].ravel() + 1).tolist())


def certificate_text(graph: Graph, forest: Forest, claim: Claim) -> Iterator[str]:
    """The minor is the witness, or else the graph. Its generators come from the claim."""
    witness = claim.witness
    whole = np.arange(len(graph), dtype=np.int32)
    minor, sets = (witness.minor._csr, witness._sets) if witness else (graph._csr, whole)
    rows = () if claim.generators is None else claim.generators
    floors = witness._floors if witness else None
    if claim.from_top and not floors:
        floors = Floors(np.arange(minor.size, dtype=np.int32), np.ones(minor.size, dtype=np.int32))
    yield f"treedepth-certificate {FLOORS_VERSION if floors else PLAIN_VERSION}\nparents\n"
    yield from _line(forest._parents)
    yield f"bound {claim.lower_bound}\nminor {minor.size} {minor.edge_count}\n"
    yield from _line(minor.ends())
    yield "sets\n"
    yield from _line(sets)
    if floors:
        yield f"floors {len(floors.heights)}\n"
        yield from joined(floors.heights, " ")
        yield "\nparts\n"
        yield from _line(floors.parts)
        yield f"search {'top-down' if claim.from_top else 'bottom-up'}\n"
        return
    yield f"generators {len(rows)}\n"
    for row in rows:
        yield from _line(row)


def _line(positions: Ints) -> Iterator[str]:
    yield from joined(positions + np.int32(1), " ")
    yield "\n"
