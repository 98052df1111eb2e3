"""The outputs `iperm` and `td`, for programs that take METIS's orders or PACE's decompositions."""

import math
from collections.abc import Iterator

import numpy as np

from treedepth._io.pieces import PIECE, joined, spans
from treedepth._model.fill import bags_of
from treedepth._model.log import logger
from treedepth._model.result import Result
from treedepth._native import Ints, kernels

_ENTRIES_PER_SECOND = 40_000_000


def write_iperm(result: Result) -> Iterator[str]:
    return iperm_of(result.forest.permutation())


def iperm_of(order: Ints) -> Iterator[str]:
    """Line i holds the place of the i-th vertex in the elimination order, counted from 0."""
    places = np.empty_like(order)
    places[order] = np.arange(len(order))
    yield from joined(places, "\n")
    if len(order):
        yield "\n"


def write_td(result: Result, seconds: float = math.inf, is_draft: bool = False) -> Iterator[str]:
    """The tight bags of a poor tree can take gigabytes. `seconds` is the time for writing them."""
    graph = result.graph._csr
    order = result.forest.permutation()
    if not graph.size:
        yield "s td 1 0 0\nb 1\n"
        return
    bags, is_tight = bags_of(graph, order, max(seconds * _ENTRIES_PER_SECOND, 4 * graph.size))
    sizes = bags.sizes()
    done = 0
    if not (is_tight or is_draft):
        logger.warning(
            "there is no time to write the tight bags, so some are merged: the width is %d, not %d",
            *(sizes.max() - 1, result.width),
        )
    yield f"s td {len(sizes)} {sizes.max()} {graph.size}\n"
    while len(members := bags.take(PIECE)):
        ends = np.flatnonzero(members < 0)
        members[members >= 0] += 1
        rows = np.insert(members, np.append(0, ends[:-1] + 1), done + 1 + np.arange(len(ends)))
        done += len(ends)
        yield "b " + kernels.join_numbers(rows[:-1], " ", "\nb").replace(" \n", "\n") + "\n"
    parents = bags.parents()[:-1]
    for span in spans(len(parents)):
        edges = np.column_stack([np.arange(span.start, span.stop), parents[span]]) + 1
        yield "%d %d\n" * len(edges) % tuple(edges.ravel().tolist())
