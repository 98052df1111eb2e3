"""What `on_progress` is told."""

from collections.abc import Callable
from dataclasses import dataclass, field

from treedepth._model.pickling import public
from treedepth._model.result import Result


@public
@dataclass(frozen=True, kw_only=True)
class Progress:
    """The state of a running solve, as ``on_progress`` is told it.

    Attributes
    ----------
    seconds : float
        The time since it began.
    depth : int
        The depth of the best forest so far.
    lower_bound : int
        The best lower bound so far.
    source : str
        The technique that has just improved a bound, or the stage that is running.
    lower_bound_source : str
        The argument that proves the lower bound.
    fraction : float or None
        The share of that stage that is done, where this is known.
    """

    seconds: float
    depth: int
    lower_bound: int
    source: str
    fraction: float | None = None
    lower_bound_source: str = ""
    _make_result: Callable[[], Result] = field(repr=False, compare=False)

    @property
    def optimal(self) -> bool:
        """Whether the two bounds have met."""
        return self.depth == self.lower_bound

    def result(self) -> Result:
        """Verify the best forest so far.

        Returns
        -------
        Result
            What an interrupt at this moment would have given.
        """
        return self._make_result()
