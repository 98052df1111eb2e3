"""A long bottom-up search, as the layer above sees it in order to save it or to share it out."""

from typing import NamedTuple, Protocol

from treedepth._model.floors import Floors
from treedepth._native import Csr, Ints, Meter

ANY_LOAD = 2**31 - 1


class Origin(NamedTuple):
    """The graph that a question is a minor of, and the branch set of each of its vertices.

    With floors, the question is about the parts of that minor.
    """

    host: Csr
    sets: Ints
    floors: Floors | None = None


class Question(NamedTuple):
    """Is the tree-depth of this connected graph at most k? The rows generate a group to use."""

    graph: Csr
    k: int
    generators: Ints
    origin: Origin | None = None
    #: The centroid rule supposes no block with a greater load. `native/exact/heavy_parts.hpp`.
    most_load: int = ANY_LOAD


class Search(Protocol):
    def advance(self, meter: Meter, threads: int, /) -> bool | None:
        """Raises `kernels.HeavyBlock` if the question has to be asked again with a greater load."""

    def order(self) -> Ints: ...

    @property
    def heaviest(self) -> int:
        """The greatest load of a block so far."""


class Supervisor(Protocol):
    def start(self, question: Question) -> Search:
        """Return a search, which goes on from any work that was saved."""

    def unfinished_depths(self) -> list[int]:
        """Return the depths for which a search on a whole graph was saved."""

    def unfinished_minor(self, host: Csr, k: int) -> Origin | None:
        """Return a minor on which a refutation of k was saved."""
