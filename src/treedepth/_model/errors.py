"""The exceptions for input that cannot be used."""

from collections.abc import Hashable

from treedepth._model.pickling import public


@public
class GraphFormatError(ValueError):
    """A file cannot be read.

    Attributes
    ----------
    cause : str
        What is wrong.
    file : str or None
        The name of the file.
    line : int or None
        The line, counted from 1, if the fault has one.
    """

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        if self.line:
            place.append(f"line {self.line}")
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


@public
class GraphWarning(UserWarning):
    """An input was read by a guess. The message says what was taken, and how to settle it."""


@public
class GraphTooLarge(ValueError):
    """The chosen method, or the independent checker, cannot hold this graph."""


@public
class InvalidDecomposition(ValueError):
    """A forest, a witness or a lower bound does not fit its graph.

    Attributes
    ----------
    edge : tuple or None
        The edge whose ends are not ancestor and descendant, if that is the fault.
    """

    def __init__(self, message: str, edge: tuple[Hashable, Hashable] | None = None) -> None:
        super().__init__(message)
        self.edge = edge
