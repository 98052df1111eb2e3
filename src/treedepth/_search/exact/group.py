"""Choose the group under which bottom-up keeps one set for each orbit.

Any group of automorphisms is sound. But the rules prefer cheap vertices, and all the vertices of an
orbit cost the same, so the largest group is not always the best.
"""

from collections import Counter
from collections.abc import Generator
from functools import partial
from random import Random

import numpy as np

from treedepth._check.witnesses import require_automorphisms
from treedepth._native import Csr, Ints, kernels
from treedepth._search.exact.permutations import Stabilisers, orbit_representatives, transversal_to
from treedepth._search.exact.symmetry import SymmetryParameters, generators_in_steps
from treedepth._work.budget import Budget
from treedepth._work.question import Question
from treedepth._work.technique import without_pauses
from treedepth._work.worker import Worker

#: Of what a search saves and sends. It covers the layout of the records, which image stands for an
#: orbit, the rules, the order of the first children, and the stamps. Version 3 is the same without
#: floors, version 2 has no stamps either, and version 1 no load.
RECORDS_VERSION = 4

# One step tries this many cosets in about the time that a further step takes to start.
_COSETS_IN_ONE_STEP = 128


class Symmetries:
    """Remembers the last graph's group, since the next depth is mostly asked of the same graph."""

    def __init__(self, worker: Worker) -> None:
        self._worker = worker
        self._ends: Ints | None = None
        self._rows = np.empty((0, 0), dtype=np.int32)
        #: What a search on that graph will spend on the stabilisers, in one step.
        self.setup_work = 0.0

    def find(self, graph: Csr) -> Generator[None, None, None]:
        if self._ends is None or not np.array_equal(self._ends, graph.ends()):
            found, self.setup_work = yield from _useful_generators(graph, self._worker)
            self._rows = np.array(found, dtype=np.int32).reshape(-1, graph.size)
            self._ends = graph.ends()

    def of(self, graph: Csr) -> Ints:
        """Return generators as rows, and charge `setup_work`. This is quick after `find`."""
        without_pauses(self.find(graph))
        self._worker.spend(self.setup_work)
        return self._rows


def bottom_up(question: Question, budget: Budget) -> kernels.BottomUpSearch:
    graph = question.graph
    rows = question.generators
    if rows.shape[1:] != (graph.size,) or (np.sort(rows) != np.arange(graph.size)).any():
        raise ValueError("a generator is no automorphism: it is no permutation of the vertices")
    require_automorphisms(graph, rows)
    if (graph.floors()[rows] != graph.floors()).any():
        raise ValueError("a generator is no automorphism: it changes a floor")
    group = _native_group(list(rows), graph.size, budget) if len(rows) else None
    return kernels.bottom_up_search(
        graph, question.k, True, True, True, budget.limits, group, question.most_load
    )


def _useful_generators(
    graph: Csr, worker: Worker
) -> Generator[None, None, tuple[list[Ints], float]]:
    """The group grows from its smallest stabiliser, while it is small and quick to set up."""
    if graph.size > kernels.MAX_COSETS:
        return [], 0
    found = yield from generators_in_steps(graph, _place_among_twins(graph), worker)
    if not _moves_enough(found, graph.size):
        return [], 0
    tuned = SymmetryParameters.current()
    useful: list[Ints] = []
    setup_work = 0.0
    began = worker.work

    def spend(entries: int) -> None:
        worker.budget.check()
        worker.spend(15_000 + 5 * entries)

    group = Stabilisers([], graph.size, spend=spend)
    for generator in reversed(found):
        yield
        group.add(generator[np.newaxis])
        # A search needs one such chain for each orbit that the group moves.
        orbits = np.bincount(orbit_representatives(group.generators, graph.size))
        work = (worker.work - began) * int((orbits > 1).sum())
        is_long = len(group.steps()) > kernels.MAX_GROUP_STEPS
        if group.order > tuned.largest_group or is_long or work > tuned.most_chain_work:
            break
        useful = group.generators[::-1]
        setup_work = work
    if not _moves_enough(useful, graph.size):
        return [], 0
    return useful, setup_work


def _native_group(rows: list[Ints], size: int, budget: Budget) -> kernels.Group:
    chain_from = partial(Stabilisers, rows, size, spend=lambda _: budget.check())
    group = kernels.Group(size)
    whole = chain_from()
    for cosets, subgroup in _merged_steps(whole):
        group.add_step(cosets.ravel(), _weights(orbit_representatives(subgroup.generators, size)))
    to_representative = np.empty((size, size), dtype=np.int32)
    for representative in np.unique(orbit_representatives(rows, size)).tolist():
        transversal = transversal_to(representative, rows, size)
        to_representative[list(transversal)] = list(transversal.values())
        if len(transversal) == 1:
            group.set_stabiliser(representative, np.ravel(rows))
        elif len(transversal) < whole.order:
            chain = whole if whole.point == representative else chain_from(representative)
            assert chain.below
            group.set_stabiliser(representative, np.ravel(chain.below.generators))
    group.set_orbits(to_representative.ravel())
    return group


def _moves_enough(found: list[Ints], size: int) -> bool:
    orbits = len(set(orbit_representatives(found, size).tolist()))
    return orbits <= SymmetryParameters.current().most_orbits * size


def _place_among_twins(graph: Csr) -> Ints:
    """Domination puts twins in one order, which is better than any group does with them."""
    seen: Counter[frozenset[int]] = Counter()
    places = []
    for v, row in enumerate(np.split(graph.targets, graph.offsets[1:-1])):
        neighbours = frozenset(row.tolist())
        with_itself = neighbours | {v}
        places.append(seen[neighbours] + seen[with_itself])
        seen.update([neighbours, with_itself])
    return np.array(places, dtype=np.int32)


def _merged_steps(whole: Stabilisers) -> list[tuple[Ints, Stabilisers]]:
    """Return the cosets of each subgroup in the one before. Small steps are taken together."""
    steps: list[tuple[Ints, Stabilisers]] = []
    for step in whole.steps():
        assert step.below
        cosets = np.array(list(step.transversal.values()))
        if steps and len(steps[-1][0]) * len(cosets) <= _COSETS_IN_ONE_STEP:
            cosets_before, _ = steps.pop()
            cosets = cosets[:, cosets_before].reshape(-1, whole.size)
        steps.append((cosets, step.below))
    return steps


def _weights(representatives: Ints) -> Ints:
    """Small orbits weigh most, so that few images tie for the highest score."""
    random = Random(0)
    noise = np.array([random.randrange(500) for _ in representatives])
    orbit_sizes = np.bincount(representatives)[representatives]
    return np.asarray(noise[representatives] + 1000 // orbit_sizes, dtype=np.int32)
