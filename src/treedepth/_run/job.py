"""Everything that a method is given."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import Any, NamedTuple

from treedepth._model.witness import Claim
from treedepth._native import Csr
from treedepth._work.budget import Budget
from treedepth._work.interval import Interval
from treedepth._work.technique import Maker
from treedepth._work.ticks import SECOND


def is_tiny(graph: Csr) -> bool:
    """Whether an exact native method is done in milliseconds, and `dp` before any search starts."""
    return graph.size <= 17


class Waiting(NamedTuple):
    name: str
    proves: bool
    share: float
    next_step: float


class Turn(NamedTuple):
    """One turn in a portfolio: the work that a technique was allowed, and what it took."""

    name: str
    allowed: float
    work: float
    #: Everyone who could have had this turn.
    present: list[Waiting]


@dataclass
class Job:
    """One solve. A method tightens `interval` within `budget`, and may add to `stats`."""

    method: str
    interval: Interval
    budget: Budget
    seed: int
    epsilon: Fraction
    stats: dict[str, Any] = field(default_factory=dict)
    #: Searches an interval on other workers, and returns False if they failed on the way.
    #: It leaves the end of the run to the techniques that it is given.
    remote: Callable[[Job, Interval, Sequence[Maker]], Generator[None, None, bool]] | None = None
    #: The lower bound of `initial`, for as long as it may still be proved again.
    claim: Claim | None = None
    objective: str = "depth"
    #: Told of every turn, so that tests and the scoreboard can hold a portfolio to its shares.
    on_turn: Callable[[Turn], None] = lambda turn: None
    #: The units of work that went to each technique, and to each part of setting up.
    work: dict[str, float] = field(default_factory=lambda: defaultdict(float))

    @contextmanager
    def working_on(self, name: str) -> Iterator[None]:
        """Book the work of this block under a name."""
        before = self.budget.allowance.spent
        try:
            yield
        finally:
            self.work[name] += (self.budget.allowance.spent - before) / SECOND

    @cached_property
    def random(self) -> Random:
        return Random(self.seed)
