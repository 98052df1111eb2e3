"""Find automorphisms by colour refinement and backtracking.

The list need not be complete, since any automorphisms help the search. Refinement uses hashes, but
only to propose a map: each one is checked edge by edge.
"""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from treedepth._native import Csr, Ints
from treedepth._work.budget import Budget
from treedepth._work.parameters import Parameters
from treedepth._work.technique import without_pauses
from treedepth._work.ticks import SECOND
from treedepth._work.worker import Worker

Colours = NDArray[np.uint64]


@dataclass(frozen=True)
class SymmetryParameters(Parameters):
    #: The work that may go into finding a group. Most graphs have none, and it is then lost.
    finding_work: float = SECOND // 8
    #: The work that a search may spend on the chains of stabilisers, in one step.
    most_chain_work: float = SECOND // 4
    #: A group must leave at most this many orbits for each vertex. Swapping a few vertices leaves
    #: most sets as they are.
    most_orbits: float = 0.65
    #: In a group with more elements, the image that stands for an orbit is too slow to find.
    largest_group: int = 2**40
    #: Top-down applies each of so many automorphisms to every set that it branches on.
    most_for_top_down: int = 1000


def some_elements(found: Ints, budget: Budget) -> Ints:
    """Return some of the group that the rows generate, as rows, without the identity."""
    most = SymmetryParameters.current().most_for_top_down
    identity = np.arange(found.shape[1], dtype=np.int32)
    group = [identity]
    seen = {identity.tobytes()}
    for element in group:
        if len(group) > most:
            break
        budget.check()
        for product in (generator[element] for generator in found):
            if len(group) <= most and product.tobytes() not in seen:
                seen.add(product.tobytes())
                group.append(product)
    return np.array(group)[1:]


def generators(graph: Csr, colours: Ints, worker: Worker) -> list[Ints]:
    """Return automorphisms of a connected graph that keep the colours, and likely generate all."""
    return without_pauses(generators_in_steps(graph, colours, worker))


def generators_in_steps(
    graph: Csr, colours: Ints, worker: Worker
) -> Generator[None, None, list[Ints]]:
    if graph.size <= 1:
        return []
    return (yield from _Finder(graph, worker).generators(colours))


class _Finder:
    def __init__(self, graph: Csr, worker: Worker) -> None:
        self._graph = graph
        self._worker = worker
        self._end = worker.work + SymmetryParameters.current().finding_work
        self._matrix = np.zeros((graph.size, graph.size), dtype=bool)
        self._ends = graph.ends().reshape(-1, 2)
        first, second = self._ends.T
        self._matrix[first, second] = True
        self._matrix[second, first] = True

    def generators(self, given: Ints) -> Generator[None, None, list[Ints]]:
        """For each vertex of a base, try to map it to each vertex that looks the same."""
        found: list[Ints] = []
        colours = self._refined(given.astype(np.uint64))
        while not self._spent:
            cell = self._largest_cell(colours)
            if len(cell) == 1:
                break
            fixed = self._marked(colours, cell[0])
            here = []
            orbit = {cell[0]}
            for other in cell[1:]:
                if other in orbit or self._spent:
                    continue
                yield
                if (image := self._match(fixed, self._marked(colours, other))) is not None:
                    here.append(image)
                    while more := {int(g[v]) for g in here for v in orbit} - orbit:
                        orbit |= more
            found += here
            colours = fixed
        return found

    @property
    def _spent(self) -> bool:
        return self._worker.work >= self._end

    def _match(self, first: Colours, second: Colours) -> Ints | None:
        """Return an automorphism that takes one colouring to the other."""
        if not np.array_equal(np.sort(first), np.sort(second)):
            return None
        image = np.empty(len(first), dtype=np.int32)
        image[np.argsort(first, kind="stable")] = np.argsort(second, kind="stable")
        if self._matrix[*image[self._ends].T].all():
            return image
        cell = self._largest_cell(first)
        if len(cell) == 1:
            return None
        fixed = self._marked(first, cell[0])
        for other in np.flatnonzero(second == first[cell[0]]).tolist():
            if self._spent:
                break
            if (deeper := self._match(fixed, self._marked(second, other))) is not None:
                return deeper
        return None

    @staticmethod
    def _largest_cell(colours: Colours) -> list[int]:
        values, counts = np.unique(colours, return_counts=True)
        return [int(v) for v in np.flatnonzero(colours == values[counts.argmax()])]

    def _marked(self, colours: Colours, vertex: int) -> Colours:
        colours = colours.copy()
        colours[vertex] = ~colours[vertex]
        return self._refined(colours)

    def _refined(self, colours: Colours) -> Colours:
        self._worker.charge(self._graph, 2)
        cells_before = 0
        while (cells := len(set(colours.tolist()))) > cells_before:
            cells_before = cells
            mixed = _mixed(colours)
            around = np.add.reduceat(mixed[self._graph.targets], self._graph.offsets[:-1])
            colours = colours * np.uint64(0xBF58476D1CE4E5B9) + around
        return colours


def _mixed(colours: Colours) -> Colours:
    """Return hashes whose sums seldom agree for different multisets of colours."""
    mixed = colours ^ (colours >> np.uint64(31)) ^ np.uint64(1)
    mixed *= np.uint64(0x9E3779B97F4A7C15)
    mixed ^= mixed >> np.uint64(29)
    return mixed
