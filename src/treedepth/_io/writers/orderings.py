"""The outputs `iperm` and `td`, for programs that take METIS's orders or PACE's decompositions."""

import numpy as np

from treedepth._model.fill import clique_tree
from treedepth._model.result import Result
from treedepth._native import kernels


def write_iperm(result: Result) -> str:
    """Line i holds the place of the i-th vertex in the elimination order, counted from 0."""
    order = result.forest.permutation()
    places = np.empty_like(order)
    places[order] = np.arange(len(order))
    return kernels.join_numbers(places, "\n", "") + "\n" * bool(len(order))


def write_td(result: Result) -> str:
    bags, edges = clique_tree(result.graph._csr, result.forest.permutation())
    lines = [f"s td {len(bags)} {max(map(len, bags))} {len(result.graph)}"]
    lines += (
        f"b {number} {kernels.join_numbers(bag + 1, ' ', '')}".rstrip()
        for number, bag in enumerate(bags, start=1)
    )
    lines += (f"{child + 1} {parent + 1}" for child, parent in edges)
    return "\n".join(lines) + "\n"
