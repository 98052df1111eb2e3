"""The work of one run: how much is spent, and how much is left.

The searches plan by this and never by the clock. `fit_to_clock` is the one place where a time limit
is turned into work.
"""

import math

from treedepth._work.ticks import SECOND

#: The nominal pace counts as much as a pace that was measured for so many seconds.
_NOMINAL_SECONDS = 0.5


class Allowance:
    """In ticks. Threads that run side by side count as one, as they do for the clock."""

    def __init__(self, limit: float = math.inf) -> None:
        self.limit = limit
        self.spent = 0.0
        #: What will have been spent when the run ends, as far as is known.
        self.end = limit

    @property
    def left(self) -> float:
        return max(0.0, self.end - self.spent)

    def fit_to_clock(self, seconds_worked: float, seconds_left: float) -> None:
        """Expect the pace so far to last until the deadline."""
        pace = (self.spent + _NOMINAL_SECONDS * SECOND) / (seconds_worked + _NOMINAL_SECONDS)
        self.end = min(self.limit, self.spent + pace * seconds_left)
