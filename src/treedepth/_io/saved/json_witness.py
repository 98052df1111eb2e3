"""The witness within a JSON result."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treedepth._check.witnesses import checked_witness
from treedepth._io.pieces import joined
from treedepth._io.saved.json_floors import read_floors, write_floors
from treedepth._io.saved.json_routing import read_routing, write_routing
from treedepth._model.arrays import stable_order
from treedepth._model.errors import InvalidDecomposition
from treedepth._model.graph import Graph
from treedepth._model.witness import Claim, Witness
from treedepth._native import Ints


def write_witness(witness: Witness | None) -> Iterator[str]:
    """Yield it as a further member of an object."""
    if not witness:
        return
    ends = np.cumsum(np.bincount(witness._sets + 1))
    members = stable_order(witness._sets)[ends[0] :]
    yield ', "witness": {"branch_sets": ['
    yield from _write_lists(members, ends[1:] - ends[0])
    yield '], "edges": ['
    edges = witness._edge_array().ravel()
    yield from _write_lists(edges, np.arange(2, len(edges) + 1, 2))
    yield "]"
    if witness._routing:
        yield ', "routing": '
        yield from write_routing(witness._routing)
    if witness._floors:
        yield ', "floors": '
        yield from write_floors(witness._floors)
    yield "}"


def _write_lists(numbers: Ints, ends: NDArray[Any]) -> Iterator[str]:
    """Yield lists of numbers, none of them empty, that stop before these places."""
    if not len(ends):
        return
    marked = np.insert(numbers, ends[:-1], -1)
    waiting = "["
    for piece in joined(marked, ", ", "|"):
        # A mark may need the separator with which the next piece starts.
        text = (waiting + piece).replace(", |, ", "], [")
        yield text[:-3]
        waiting = text[-3:]
    yield f"{waiting}]"


def claim_in(holder: Any, graph: Graph, positions: Ints) -> Claim:
    """Read `lower_bound` and `witness`. `positions` leads from the file's labels to `graph`."""
    if not isinstance(holder, dict) or type(lower := holder.get("lower_bound")) is not int:
        raise InvalidDecomposition("a 'lower_bound' is missing or not a whole number")
    if lower < 0:
        raise InvalidDecomposition(f"the lower bound {lower} is negative")
    if (witness := holder.get("witness")) is None:
        return Claim(lower)
    members = _lists_below(len(graph), witness, "branch_sets", "labels")
    edges = _lists_below(len(members), witness, "edges", "branch_sets")
    if len(members) < max(lower, 1):
        raise InvalidDecomposition(
            f"a witness with {len(members)} branch sets cannot prove a lower bound of {lower}"
        )
    if [] in members:
        raise InvalidDecomposition(f"branch set {members.index([])} of the witness is empty")
    if any(len(edge) != 2 for edge in edges):
        raise InvalidDecomposition("an edge of the witness is not a pair of branch sets")
    vertices = positions[np.fromiter(chain.from_iterable(members), np.int32)]
    if (uses := np.bincount(vertices)).max() > 1:
        raise InvalidDecomposition(
            f"the witness has the vertex {graph.labels[int(uses.argmax())]!r} twice"
        )
    sets = np.full(len(graph), -1, dtype=np.int32)
    sets[vertices] = np.repeat(np.arange(len(members)), [len(part) for part in members])
    pairs = np.array(edges, np.int32).reshape(-1, 2)
    routing = (
        read_routing(witness["routing"], pairs, len(members)) if "routing" in witness else None
    )
    floors = read_floors(witness["floors"]) if "floors" in witness else None
    return Claim(lower, checked_witness(graph, sets, pairs, routing, floors))


def _lists_below(size: int, witness: Any, key: str, among: str) -> list[list[int]]:
    rows = witness.get(key) if isinstance(witness, dict) else None
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        raise InvalidDecomposition(f"the witness's {key!r} is missing or not a list of lists")
    for item in chain.from_iterable(rows):
        if type(item) is not int or not 0 <= item < size:
            raise InvalidDecomposition(
                f"{item!r} in the witness's {key!r} is not a position in {among!r}"
            )
    return rows
