"""The JSON result. A file that any release wrote must open in every later one."""

import json
import math
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from treedepth._check.trees import positions_in
from treedepth._io.pieces import joined, spans
from treedepth._io.readers.json_text import load_json
from treedepth._io.readers.source import Source
from treedepth._io.saved.json_symmetry import write_symmetry
from treedepth._io.saved.json_witness import write_witness
from treedepth._model.errors import InvalidDecomposition
from treedepth._model.graph import Graph
from treedepth._model.result import Result
from treedepth._native import Ints

FORMAT_VERSION = 1


def write_json(result: Result) -> Iterator[str]:
    figures = {
        "format_version": FORMAT_VERSION,
        "vertices": result.graph.num_vertices,
        "edges": result.graph.num_edges,
        "depth": result.depth,
        "lower_bound": result.lower_bound,
        "optimal": result.optimal,
        "stop_reason": result.stop_reason,
        "method": result.method,
        "seconds": round(result.seconds, 6),
    }
    yield f'{json.dumps(figures)[:-1]}, "labels": ['
    yield from _write_labels(result.graph.labels)
    yield '], "parents": ['
    yield from joined(result.forest._parents, ", ", "null")
    yield f'], "stats": {json.dumps(result.stats)}'
    yield from write_witness(result.witness)
    yield from write_symmetry(result._generators)
    if claim := result._earlier_claim:
        yield f', "earlier_claim": {{"lower_bound": {claim.lower_bound}'
        yield from write_witness(claim.witness)
        yield "}"
    yield "}\n"


def _write_labels(labels: Sequence[Hashable]) -> Iterator[str]:
    if isinstance(labels, range) and 0 <= labels.start <= labels.stop < 2**31:
        yield from joined(np.arange(labels.start, labels.stop, labels.step, dtype=np.int32), ", ")
        return
    for span in spans(len(labels)):
        text = json.dumps(plain_labels(labels[span]))[1:-1]
        yield ", " + text if span.start else text


def plain_labels(labels: Sequence[Hashable]) -> list[Any]:
    """Return labels as JSON values: tuples become lists, and what JSON lacks becomes text."""
    return list(labels) if isinstance(labels, range) else [_plain(label) for label in labels]


def _plain(label: object) -> Any:
    if isinstance(label, np.generic):
        label = label.item()
    if isinstance(label, str | int) or (isinstance(label, float) and math.isfinite(label)):
        return label
    if isinstance(label, tuple):
        return [_plain(item) for item in label]
    if isinstance(label, frozenset):
        return sorted((_plain(item) for item in label), key=repr)
    return str(label)


def read_document(source: Source) -> dict[str, Any]:
    """Return a saved result whose fields have the right types."""
    document = load_json(source)
    version = document.get("format_version") if isinstance(document, dict) else None
    if type(version) is not int or version < 1:
        raise source.error("this is not a treedepth result: it has no valid 'format_version'")
    if version > FORMAT_VERSION:
        raise source.error(
            f"the result has format version {version}, which is newer than this treedepth "
            f"reads ({FORMAT_VERSION}); upgrade treedepth"
        )
    kinds = {"vertices": int, "edges": int, "depth": int, "lower_bound": int, "optimal": bool}
    for key, kind in (kinds | {"labels": list, "parents": list}).items():
        if type(document.get(key)) is not kind:
            raise source.error(f"the result's {key!r} is missing or not of type {kind.__name__}")
    return dict(document)


def positions_of(document: dict[str, Any], graph: Graph) -> Ints:
    """Return the position in `graph` of each of the document's labels."""
    saved, ours = (document["vertices"], document["edges"]), (graph.num_vertices, graph.num_edges)
    if saved != ours:
        raise InvalidDecomposition(
            f"the result is for another graph: it has {saved[0]} vertices and {saved[1]} edges, "
            f"and this one has {ours[0]} and {ours[1]}"
        )
    labels = plain_labels(graph.labels)
    if document["labels"] == labels:
        return np.arange(len(labels), dtype=np.int32)
    position = {_key(label): index for index, label in enumerate(labels)}
    if len(position) < len(labels):
        raise InvalidDecomposition("two labels read the same in JSON, so their order must match")
    return positions_in(position, [_key(label) for label in document["labels"]])


def _key(label: Any) -> Hashable:
    return (json.dumps(label),) if isinstance(label, list | dict) else label


def parents_of(document: dict[str, Any]) -> Ints:
    parents = document["parents"]
    size = len(document["labels"])
    if len(parents) != size:
        raise InvalidDecomposition(f"the result has {size} labels but {len(parents)} parents")
    for parent in parents:
        if parent is not None and not (type(parent) is int and 0 <= parent < size):
            raise InvalidDecomposition(f"the parent {parent!r} is not a position in 'labels'")
    return np.array([-1 if parent is None else parent for parent in parents], dtype=np.int32)
