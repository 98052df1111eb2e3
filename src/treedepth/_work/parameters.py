"""The settings of a technique, in a form that an experiment can change for every use at once."""

from dataclasses import dataclass, replace
from typing import Any, Self

_in_force: dict[type, Any] = {}


@dataclass(frozen=True)
class Parameters:
    """A subclass is a frozen dataclass, in which each setting has its unit and its reason.

    Code asks for `current`, and makes no instance of its own, which an override would not reach.
    """

    @classmethod
    def current(cls) -> Self:
        if cls not in _in_force:
            _in_force[cls] = cls()
        in_force: Self = _in_force[cls]
        return in_force

    @classmethod
    def override(cls, **changes: Any) -> None:
        """Change these settings in this process. This is for benchmarks and tests."""
        _in_force[cls] = replace(cls.current(), **changes)


def forget_overrides() -> None:
    _in_force.clear()
