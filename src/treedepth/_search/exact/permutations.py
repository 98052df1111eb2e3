"""Groups of permutations, as chains of stabilisers (the method of Schreier and Sims).

A permutation is the array of its images, so ``g[h]`` applies h first.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from treedepth._native import Ints


def orbit_representatives(generators: Sequence[Ints], size: int) -> Ints:
    """Return the least point in the orbit of each."""
    representatives = np.arange(size, dtype=np.int32)
    while generators:
        lower = np.minimum(representatives, representatives[np.array(generators)].min(axis=0))
        if np.array_equal(lower, representatives):
            break
        representatives = lower[lower]
    return representatives


def transversal_to(point: int, generators: Sequence[Ints], size: int) -> dict[int, Ints]:
    """For each point in the orbit of this one, return an element that takes it here."""
    transversal = {point: np.arange(size, dtype=np.int32)}
    queue = [point]
    inverses = [np.argsort(generator) for generator in generators]
    for known in queue:
        for generator, inverse in zip(generators, inverses, strict=True):
            if (other := int(inverse[known])) not in transversal:
                transversal[other] = transversal[known][generator]
                queue.append(other)
    return transversal


class Stabilisers:
    """The group that some permutations generate. `below` is the subgroup that fixes `point`.

    `spend` is told of the entries that each step handles, and may raise to end the work.
    """

    def __init__(
        self,
        generators: Sequence[Ints],
        size: int,
        point: int = -1,
        spend: Callable[[int], None] = lambda entries: None,
    ) -> None:
        self.size = size
        self.point = point
        self._spend = spend
        self._table = np.empty((0, size), dtype=np.int32)
        self.generators: list[Ints] = []
        self.transversal: dict[int, Ints] = {}
        self.below: Stabilisers | None = None
        for generator in generators:
            self.add(generator[np.newaxis])

    @property
    def order(self) -> int:
        return math.prod(len(step.transversal) for step in self.steps())

    @property
    def rows(self) -> Ints:
        return np.array(self.generators, dtype=np.int32).reshape(-1, self.size)

    def steps(self) -> list["Stabilisers"]:
        """Return this group and those below it, but for the trivial one."""
        return [self, *self.below.steps()] if self.below else []

    def add(self, elements: Ints) -> None:
        while True:
            elements = elements[~self._contains(elements)]
            if not len(elements):
                return
            new = elements[0]
            self.generators.append(new)
            if self.point < 0:
                self.point = int((new != np.arange(self.size)).argmax())
            self.transversal = transversal_to(self.point, self.generators, self.size)
            self._table = np.tile(np.arange(self.size, dtype=np.int32), (self.size, 1))
            self._table[list(self.transversal)] = list(self.transversal.values())
            self.below = self.below or Stabilisers([], self.size, spend=self._spend)
            # Schreier's lemma: these products, led back to the point, generate its stabiliser.
            there = np.argsort(list(self.transversal.values()), axis=1)
            self.below.add(self._led_back(np.concatenate([g[there] for g in self.generators])))

    def _led_back(self, elements: Ints) -> Ints:
        """Make each fix the point. One that takes it out of its orbit stays as it is."""
        self._spend(elements.size)
        return self._table[elements[:, self.point, np.newaxis], elements]

    def _contains(self, elements: Ints) -> np.ndarray:
        for step in self.steps():
            elements = step._led_back(elements)
        return np.asarray((elements == np.arange(self.size)).all(axis=1))
