"""A bug in a heuristic costs its step and not the result, since all that it finds is verified.

A bug in a proof is another matter, and is always raised.
"""

import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import PurePath

from treedepth._work.budget import Budget, OutOfTime
from treedepth._work.interval import Contradiction

#: Most bugs need rare luck, so a heuristic starts again with other draws, so many times in all.
MOST_ATTEMPTS = 5


class HeuristicFailed(RuntimeError):
    """Its message names the heuristic, the error and the place."""


@contextmanager
def heuristic(name: str) -> Iterator[None]:
    """Mark code on which no proof rests."""
    try:
        yield
    except (OutOfTime, MemoryError, Contradiction, HeuristicFailed):
        raise
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        raise HeuristicFailed(
            f"bug in treedepth: the heuristic '{name}' raised {error!r} "
            f"in {PurePath(place.filename).name}, line {place.lineno}"
        ) from error


@contextmanager
def noting_bugs(budget: Budget) -> Iterator[None]:
    """The failure of a heuristic ends this block, and no more."""
    try:
        yield
    except HeuristicFailed as failure:
        budget.bugs.append(str(failure))


def despite_bugs(name: str, budget: Budget, work: Callable[[], object]) -> bool:
    """Run a heuristic that can go on from what it has found. Return whether it came to its end."""
    for _ in range(MOST_ATTEMPTS):
        with noting_bugs(budget), heuristic(name):
            work()
            return True
    return False


def warn_of(bugs: Iterable[str]) -> None:
    """Call this on the caller's thread, once the result is safe."""
    for bug in dict.fromkeys(bugs):
        message = f"{bug}. The result is verified, but may be poorer; please report this"
        warnings.warn(message, RuntimeWarning, stacklevel=3)
