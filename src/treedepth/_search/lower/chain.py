"""Minors by contraction, and a chain of ever smaller ones."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from treedepth._native import Csr, Ints, kernels
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.toolbox import Toolbox
from treedepth._work import tuning
from treedepth._work.budget import sweep_work
from treedepth._work.interval import Tree

_TICKS_PER_CALL, _TICKS_PER_ITEM = 60_000, 60


class Minor(NamedTuple):
    """`sets` maps each vertex of a connected host to its branch set: a vertex of `graph`."""

    sets: Ints
    graph: Csr

    def tree_from(self, host_ranks: Ints) -> Candidate:
        """Return the tree in which a set stands where its highest vertex did. It is no deeper."""
        ranks = np.zeros(self.graph.size, dtype=np.int32)
        np.maximum.at(ranks, self.sets, host_ranks)
        return Candidate(self.graph, Tree.from_ranks(self.graph, ranks))

    def ranks_from(self, host_ranks: Ints) -> Ints:
        """Return the ranks of that tree, from which a minor of this minor can start."""
        return kernels.heights(self.tree_from(host_ranks).tree.parents)

    def host_ranks(self, tree: Tree) -> Ints:
        """Return the order for the host in which each set is a path where its vertex stood."""
        return kernels.heights(tree.parents)[self.sets]


class Chain(NamedTuple):
    """Each row of `merges` names two vertices whose sets are adjacent after the rows before it."""

    host: Csr
    merges: Ints

    @classmethod
    def densest(cls, host: Csr, tools: Toolbox) -> Chain:
        """Return the chain that always contracts a vertex of least degree."""
        meter = tools.budget.meter(tuning.CHAIN_SWEEPS * sweep_work(host))
        steps = kernels.contraction_steps(host, tuning.CHAIN_PARTNERS, meter).reshape(-1, 3)
        tools.charge(host, meter)
        return cls(host, steps[:, ::2].copy())

    @property
    def work(self) -> int:
        """About the work of building one of its minors."""
        return _TICKS_PER_CALL + _TICKS_PER_ITEM * (self.host.size + self.host.edge_count)

    def minor(self, size: int = 1) -> Minor:
        """Return the minor with this many vertices, or else the nearest that the chain has."""
        merges = self.merges[: max(0, self.host.size - size)]
        sets = Csr.from_edges(self.host.size, merges.ravel()).component_numbers()
        return Minor(sets, Csr.from_edges(self.host.size - len(merges), sets[self.host.ends()]))

    def below(self, minor: Minor) -> Chain:
        """Return the rest of the chain, from one of its minors on."""
        return Chain(minor.graph, minor.sets[self.merges[self.host.size - minor.graph.size :]])
