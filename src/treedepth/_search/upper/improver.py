"""The interface of a way to improve a tree."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from treedepth._search.upper.candidate import Candidate
from treedepth._work.worker import Worker


class Stage(NamedTuple):
    """A place to pause, with the tree so far. The step that follows cannot be cut short."""

    found: Candidate
    next_step: float = 0


class Improver(Protocol):
    """A frozen dataclass of its parameters. Several threads may call it at once."""

    @property
    def name(self) -> str: ...

    @property
    def least_sweeps(self) -> float:
        """About its least work, in sweeps over the graph."""

    def __call__(
        self, start: Candidate, worker: Worker, work: float, target: int
    ) -> Iterator[Stage]:
        """Yield trees of the same graph, for about this much more than its least work.

        One of depth `target` is good enough.
        """
