"""The interface of everything that can improve an interval, given some work."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from treedepth._work.budget import Budget
from treedepth._work.interval import Interval
from treedepth._work.outlook import Outlook

#: Work on one interval, which pauses after each slice and ends when it can do no more.
Steps = Iterator[None]


@dataclass(frozen=True)
class Setting:
    """What a technique is made from. The graph of `interval` is connected."""

    interval: Interval
    budget: Budget
    outlook: Outlook
    #: The solve's stream of draws, and its seed, for a technique that wants a stream of its own.
    random: Random
    seed: int


class Technique(ABC):
    """It learns of the others only through the interval and the outlook."""

    #: Whether it works on the lower bound. If not, it may also run on threads that are idle.
    proves = True

    def __init__(self, setting: Setting) -> None:
        self._interval, self._budget = setting.interval, setting.budget
        self._outlook = setting.outlook

    @property
    @abstractmethod
    def is_open(self) -> bool:
        """Whether more work may help, as things stand."""

    @property
    def is_due(self) -> bool:
        """Whether it has had less than its share of the work."""
        return True

    @property
    def is_serial(self) -> bool:
        """Whether its next slice will leave the other threads idle."""
        return False

    @abstractmethod
    def advance(self, work: float, spare: int = 0) -> float:
        """Do about this much work on each thread but `spare` of them. Return how much it was."""
