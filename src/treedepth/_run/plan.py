"""Apply the reductions that hold for every depth, and share the work among what they leave."""

from collections.abc import Callable, Generator
from dataclasses import dataclass

import numpy as np

from treedepth._search.reductions.components import Components
from treedepth._search.reductions.hanging_trees import shrink_hanging_trees
from treedepth._search.reductions.joins import split_join
from treedepth._search.reductions.locality import renumbered_for_locality
from treedepth._work.budget import Budget
from treedepth._work.interval import Interval
from treedepth._work.technique import Steps, take_step
from treedepth._work.ticks import pass_work

# Joins and components can alternate as often as there are vertices, and Python's stack is finite.
_MAX_NESTING = 40


@dataclass(frozen=True)
class Plan:
    """`prepare` makes a quick start on any graph, and `search` takes each irreducible one."""

    budget: Budget
    prepare: Callable[[Interval], None]
    search: Callable[[Interval], Steps]

    def steps(self, interval: Interval) -> Generator[None, None, None]:
        if not interval.settled:
            self.budget.check()
            self.budget.threads_for_trees(interval.graph)  # raises if there is no room even for one
        for _ in self._steps(interval, 0):
            self.budget.check()
            self.budget.replan()
            yield
        if not interval.settled:
            self.budget.check()

    def _steps(self, interval: Interval, nesting: int) -> Steps:
        if interval.settled:
            return
        for reduce in renumbered_for_locality, shrink_hanging_trees:
            reduced = reduce(interval) or interval
            self._charge(interval, 1 / 4 if reduced is interval else 1)
            interval = reduced
            yield
        if not interval.settled:
            self.prepare(interval)
            yield
        if interval.settled:
            return
        components = Components(interval)
        self._charge(interval, 1 / 2)
        if len(components) > 1:
            yield from self._deepest_first(components, nesting)
        else:
            yield from self._connected(interval, nesting)

    def _connected(self, interval: Interval, nesting: int) -> Steps:
        parts = split_join(interval, self.budget) if nesting < _MAX_NESTING else None
        if parts is None:
            yield from self.search(interval)
            return
        self._charge(interval, 3)
        running = [(part, self._steps(part, nesting + 1)) for part in parts]
        while True:
            running = [(part, steps) for part, steps in running if _advance(part, steps)]
            if not running:
                return
            yield

    def _deepest_first(self, components: Components, nesting: int) -> Steps:
        """Only a deepest component can lower the depth. Those that tie take turns."""
        running: dict[int, tuple[Interval, Steps]] = {}
        finished = np.zeros(len(components), dtype=bool)
        while not components.whole.settled:
            depth = components.whole.upper
            deepest = np.flatnonzero((components.depths >= depth) & ~finished)
            if not len(deepest):
                return
            for number in deepest[np.argsort(components.sizes[deepest], kind="stable")].tolist():
                if components.whole.settled:
                    return
                if number not in running:
                    part = components.part(number)
                    self._charge(part, 2)
                    running[number] = part, self._connected(part, nesting + 1)
                if not _advance(*running[number]):
                    finished[number] = True
                    del running[number]
                yield

    def _charge(self, interval: Interval, passes: float = 1) -> None:
        self.budget.spend(passes * pass_work(interval.graph))


def _advance(interval: Interval, steps: Steps) -> bool:
    """Do one slice. Return whether more may follow."""
    if interval.settled:
        return False
    return take_step(steps) and not interval.settled
