"""Forests are solved exactly, and the trees that hang from a vertex shrink to a gadget.

The core is what is left without those trees.

Think of a decomposition as a vertex ranking. Let L be the set of ranks visible from a core vertex r
when r and its hanging trees are ranked optimally, by themselves. Any other ranking shows a set V
that is larger as a binary number. It can be swapped for the optimal one if r takes the highest rank
in V - L: the rest of the graph saw that rank through r before, and r now hides everything lower. So
only L matters, and any gadget whose least visible set is L can stand in. See `gadgets.py`.
"""

import numpy as np

from treedepth._native import Csr, kernels
from treedepth._search.reductions.gadgets import Gadgets
from treedepth._search.reductions.hanging_witnesses import WitnessLift
from treedepth._search.reductions.locality import largest_worth_lifting
from treedepth._work.interval import Interval, Tree

_SOURCE = "tree ranking"


def shrink_hanging_trees(whole: Interval) -> Interval | None:
    """Return an interval for the smaller graph, or None if it is solved or not worth it."""
    graph = whole.graph
    visible, in_core = kernels.rank_hanging_trees(graph).reshape(-1, 2).T
    # Each hanging tree is a subgraph, ranked optimally.
    whole.prove(int(visible.max(initial=0)).bit_length(), _SOURCE)
    own_ranks = np.frexp(visible & -visible)[1]
    core = np.flatnonzero(in_core).astype(np.int32)
    if not len(core):
        whole.offer(Tree.from_ranks(graph, own_ranks), _SOURCE)
        return None
    largest = largest_worth_lifting(graph)
    if len(core) > largest:
        return None
    gadgets = Gadgets(visible[core])
    if gadgets.size > largest:
        return None

    ends = np.concatenate([graph.induced(core).ends(), *gadgets.ends])
    smaller = Csr.from_edges(gadgets.size, ends)
    # Any order gives a valid start. This one keeps the shape of the core's tree.
    start = gadgets.ranks.copy()
    start[: len(core)] = np.maximum(start[: len(core)], kernels.heights(whole.tree.parents)[core])
    part = Interval(smaller, Tree.from_ranks(smaller, start), whole)
    part.real_vertices = len(core)

    witnesses = WitnessLift(graph, core, own_ranks, gadgets)

    def lift(source: str) -> None:
        if part.upper < whole.upper:
            ranks = own_ranks.copy()
            ranks[core] = gadgets.core_ranks(kernels.heights(part.tree.parents))
            whole.offer(Tree.from_ranks(graph, ranks), source)
        whole.inherit(part, witnesses.minor, witnesses.floors)

    part.on_change = lift
    lift(_SOURCE)
    return part
