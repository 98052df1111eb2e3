"""Pickles of the public classes: under their public names, and with a version."""

from typing import Any, TypeVar

C = TypeVar("C", bound=type)

PICKLE_VERSION = 1


def public(cls: C) -> C:
    """Name a class as users import it, so that its pickles survive a move of its file."""
    cls.__module__ = "treedepth"
    return cls


def packed(**fields: Any) -> tuple[int, dict[str, Any]]:
    return PICKLE_VERSION, fields


def unpacked(state: Any) -> dict[str, Any]:
    """Return the fields of a pickle. One without a version holds the instance's dictionary."""
    if isinstance(state, dict):
        return {name.removeprefix("_"): value for name, value in state.items()}
    version, fields = state
    if version > PICKLE_VERSION:
        raise ValueError(
            f"the pickle has version {version}, which is newer than this treedepth reads "
            f"({PICKLE_VERSION}); upgrade treedepth"
        )
    return dict(fields)
