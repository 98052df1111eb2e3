"""The interface of everything that can improve an interval, given some work."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from random import Random
from typing import Any, TypeVar, cast

from treedepth._work.budget import Budget
from treedepth._work.interval import Interval
from treedepth._work.worker import Worker

T = TypeVar("T")

#: Work on one interval, which pauses now and then and ends when it can do no more.
Steps = Generator[None, None, None]


def take_step(steps: Steps) -> bool:
    """Work until the next pause. Return False if the end came first."""
    try:
        next(steps)
    except StopIteration:
        return False
    return True


def without_pauses(steps: Generator[None, None, T]) -> T:
    """Take all the steps, and return their result."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return cast(T, end.value)


@dataclass(frozen=True)
class Context:
    """What a technique is made from. For all but the orders, the graph must be connected."""

    interval: Interval
    budget: Budget
    random: Random
    _facts: dict[str, Any] = field(default_factory=dict)

    @property
    def fact_count(self) -> int:
        return len(self._facts)

    def has(self, name: str) -> bool:
        return name in self._facts

    def fact(self, name: str, find: Callable[[], T]) -> T:
        """Return something that follows from the graph alone. The first to ask pays for it."""
        if name not in self._facts:
            self._facts[name] = find()
        return cast(T, self._facts[name])


class Technique(ABC):
    """It knows the others only through the interval, and reports through its attributes.

    Making one costs nothing: setting up belongs to `steps`. At the memory limit it raises
    MemoryError, and is dropped.
    """

    name: str
    #: Whether it works on the lower bound, and its share of that side while nobody gains.
    proves = True
    weight = 1.0
    #: Whether all that it finds is checked, so that the run can survive a bug in it.
    is_heuristic = False
    #: The further work with which it expects to settle the interval.
    to_finish = math.inf
    #: How many questions it has answered on the way there. After each it may estimate afresh.
    answers = 0
    #: About the work of its next step, if that is long and cannot be cut short.
    next_step = 0.0
    #: The lower bound that it has come to by itself, which counts before it is the best.
    reached = 0.0
    #: Whether it has yet to come to a first result, by which it could be judged.
    is_setting_up = False
    #: Whether its next steps are many, and leave the other threads idle.
    is_serial = False
    _shared_step: Callable[[], float] | None = None

    def __init__(self, context: Context) -> None:
        self._context = context
        self._interval = context.interval
        self._budget = context.budget
        #: It charges all its work here. The portfolio sets it up for each slice.
        self.worker = Worker(context.budget, Random(context.random.random()))

    @property
    def closing_work(self) -> float:
        """If there is any, it takes no share. It closes the run with this much work to itself.

        That is for work which the others would undo.
        """
        return 0

    @abstractmethod
    def steps(self) -> Steps:
        """Work, and pause when the worker's slice is used up, and before a long step."""

    def _wait_for(self, work: float) -> Steps:
        """Pause until a turn has room for a step of this much work, which cannot be cut short."""
        self.next_step = work
        yield
        self.next_step = 0

    def _wait_for_shared(self, work: Callable[[], float]) -> Steps:
        """The same for a step that gets shorter if another technique finds a fact meanwhile."""
        self._shared_step = work
        yield from self._wait_for(work())
        self._shared_step = None

    def review_next_step(self) -> None:
        if self._shared_step:
            self.next_step = self._shared_step()


#: A place in a lineup holds this, since its technique may have to be made again.
Maker = Callable[[Context], Technique]
