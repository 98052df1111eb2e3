"""Share work among activities, giving more to those that have paid lately."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from treedepth._work import tuning

T = TypeVar("T")


@dataclass
class _Account:
    share: float
    clock: float = 0
    gain: float = 0
    work: float = 0
    running: int = 0


class Schedule(Generic[T]):
    """Each activity has a clock that its work advances. The one furthest behind goes next."""

    def __init__(
        self, shares: dict[T, float], delay: float = 0, cost: Callable[[T], float] = lambda name: 0
    ) -> None:
        """An activity starts as if it had done `delay` times its `cost` in work already."""
        self._accounts = {
            name: _Account(share, delay * cost(name) / share) for name, share in shares.items()
        }

    def take(self) -> T:
        def due(name: T) -> float:
            account = self._accounts[name]
            return account.clock + account.running * (
                1 + account.work * (1 - tuning.ACTIVITY_MEMORY) / account.share
            )

        name = min(self._accounts, key=due)
        self._accounts[name].running += 1
        return name

    def settle(self, name: T, work: float, gain: float) -> None:
        account = self._accounts[name]
        account.running -= 1
        account.gain = tuning.ACTIVITY_MEMORY * account.gain + gain
        account.work = tuning.ACTIVITY_MEMORY * account.work + work
        best_rate = max(other.gain / (other.work + 1) for other in self._accounts.values())
        bonus = (
            tuning.ACTIVITY_BONUS * account.gain / (account.work + 1) / best_rate
            if best_rate
            else 0
        )
        account.clock += work / (account.share * (1 + bonus))
