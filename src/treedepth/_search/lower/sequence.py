"""Minors by contraction, and a sequence of ever smaller ones."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from treedepth._native import Csr, Ints, kernels
from treedepth._search.upper.candidate import Candidate
from treedepth._work.interval import Interval, Tree
from treedepth._work.parameters import Parameters
from treedepth._work.technique import Context
from treedepth._work.ticks import sweep_work
from treedepth._work.worker import Worker

SOURCE = "minor"


@dataclass(frozen=True)
class SequenceParameters(Parameters):
    #: So many neighbours are compared for a contraction. More would be slow around hubs.
    partners: int = 48
    #: After this much work, the rest of the sequence is made in a hurry.
    most_sweeps: float = 48


def sequence_work(host: Csr) -> float:
    """Return about the work of `ContractionSequence.densest`."""
    sweeps = 1 / 2 + host.edge_count / host.size / 5
    return sweep_work(host) * min(sweeps, SequenceParameters.current().most_sweeps)


class Minor(NamedTuple):
    """`sets` maps each vertex of a connected host to its branch set: a vertex of `graph`."""

    sets: Ints
    graph: Csr

    @classmethod
    def of(cls, host: Csr, sets: Ints) -> Minor:
        return cls(sets, host.contracted(int(sets.max()) + 1, sets))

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
        return self.graph.heights(tree.parents)[self.sets]


class ContractionSequence(NamedTuple):
    """Each row of `merges` names two vertices whose sets are adjacent after the rows before it."""

    host: Csr
    merges: Ints
    #: The largest least degree of its minors, where that is known, and the size of that minor.
    degeneracy: int = 0
    densest_size: int = 0

    @classmethod
    def densest(cls, host: Csr, worker: Worker) -> ContractionSequence:
        """Return the sequence that always contracts a vertex of least degree."""
        tuned = SequenceParameters.current()
        with worker.meter(host, tuned.most_sweeps * sweep_work(host), scatter=1.2) as meter:
            steps = kernels.contraction_steps(host, tuned.partners, meter).reshape(-1, 3)
        merges = steps[:, ::2].copy()
        if not len(steps):
            return cls(host, merges)
        densest = int(steps[:, 1].argmax())
        return cls(host, merges, int(steps[densest, 1]), host.size - densest)

    @classmethod
    def shared(cls, context: Context, worker: Worker) -> ContractionSequence:
        """Return that of the whole graph. Whoever makes it also proves its degeneracy bound."""

        def make() -> ContractionSequence:
            sequence = cls.densest(context.interval.graph, worker)
            sequence.prove_degeneracy(context.interval, worker)
            return sequence

        return context.fact("sequence", make)

    @staticmethod
    def work_to_share(context: Context) -> float:
        """Return about the work of `shared`, and of a first minor."""
        graph = context.interval.graph
        return (0 if context.has("sequence") else sequence_work(graph)) + sweep_work(graph)

    def minor(self, worker: Worker, size: int = 1) -> Minor:
        """Return the minor with this many vertices, or else the nearest that there is."""
        worker.charge(self.host, 1 / 2 + self.host.edge_count / self.host.size / 18)
        merges = self.merges[: max(0, self.host.size - size)]
        sets = Csr.from_edges(self.host.size, merges.ravel()).component_numbers()
        return Minor.of(self.host, sets)

    def prove_degeneracy(self, interval: Interval, worker: Worker) -> None:
        """The neighbours of a leaf are all its ancestors, so a depth exceeds the least degree.

        On a dense graph, the cheap bounds run out of work long before they come to the best minor.
        """
        if self.degeneracy >= interval.lower:
            minor = self.minor(worker, self.densest_size)
            least_degree = int(np.diff(minor.graph.offsets).min())
            interval.prove(least_degree + 1, SOURCE, minor.sets)

    def below(self, minor: Minor) -> ContractionSequence:
        """Return the rest of the sequence, from one of its minors on."""
        done = self.host.size - minor.graph.size
        return ContractionSequence(minor.graph, minor.sets[self.merges[done:]])
