"""Hold the turns of a portfolio to its promises: no long overrun, and nobody starved."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from treedepth._run.job import Turn
from treedepth._work.ticks import SECOND

#: The least shares of the two sides, as docs/algorithms.md gives them.
FLOORS = {"the trees": 0.03, "the bounds": 1 / 7}
#: A turn may take this many times its slice, and this much more for setting up in Python.
_MOST_OVERRUN = 4
_LEEWAY = SECOND / 10


def broken_shares(turns: Sequence[Turn]) -> list[str]:
    return [*overruns(turns), *starved(turns)]


def overruns(turns: Sequence[Turn]) -> Iterator[str]:
    for turn in turns:
        if turn.work > _MOST_OVERRUN * turn.allowed + _LEEWAY:
            allowed = turn.allowed / SECOND
            work = turn.work / SECOND
            yield f"a turn of {turn.name} was allowed {allowed:.2f} units and took {work:.2f}"


def starved(turns: Sequence[Turn]) -> Iterator[str]:
    """Name each technique that is ever below half its share, and each side below half its floor.

    Anyone may have to wait for the longest turn to end, and to save up for a long step.
    """
    owed: dict[str, float] = defaultdict(float)
    had: dict[str, float] = defaultdict(float)
    longest = 0.0
    named = set()
    for turn in turns:
        longest = max(longest, turn.work)
        for name, share, next_step, is_its_turn in _claims(turn):
            owed[name] += share * turn.work
            had[name] += turn.work if is_its_turn else 0
            if had[name] + next_step + longest + _LEEWAY < owed[name] / 2 and name not in named:
                named.add(name)
                yield f"{name} had {had[name] / SECOND:.2f} of {owed[name] / SECOND:.2f} units owed"


def _claims(turn: Turn) -> Iterator[tuple[str, float, float, bool]]:
    for each in turn.present:
        yield each.name, each.share, each.next_step, each.name == turn.name
    for side, proves in ("the trees", False), ("the bounds", True):
        if members := [each for each in turn.present if each.proves == proves]:
            next_step = max(each.next_step for each in members)
            yield side, FLOORS[side], next_step, any(each.name == turn.name for each in members)
