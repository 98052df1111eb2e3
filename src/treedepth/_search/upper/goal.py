"""What the local search has to know of its goal."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.improver import Improver
from treedepth._work.worker import Worker


class Goal(ABC):
    #: Whether nearly every step gains. Of two such steps at once, one would be lost, so all the
    #: threads work on one. Otherwise each thread tries its own luck.
    gains_steadily = False

    @abstractmethod
    def key(self, tree: Candidate) -> tuple[float, ...]:
        """Less is better. The first number is the measure, and any others only guide the search."""

    @abstractmethod
    def gain(self, before: Candidate, after: Candidate) -> float:
        """Return about the logarithm of the factor by which a tree has become better."""

    @abstractmethod
    def improvers(
        self, tree: Candidate, shares: Sequence[float]
    ) -> Iterator[tuple[Improver, float]]:
        """Yield those for subtrees with each of these shares of the vertices, and their weights.

        The work is parted by those weights as long as none of them gains. Of two that have
        the same claim to a turn, the earlier goes first.
        """

    def tidied(self, tree: Candidate, worker: Worker) -> Candidate:
        """Return a tree that is no worse, after a step that has gained."""
        return tree
