"""A table as the rules see it, and the voice in which they refuse it or have doubts."""

import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from functools import cached_property
from typing import Protocol

from treedepth._model.errors import GraphWarning

NUMBER = re.compile(r"[-+]?(\d++[.,]?\d*+|[.,]\d++)([eE][-+]?\d++)?", re.A)
#: The columns are chosen from so many rows.
SAMPLE_ROWS = 200


class Voice(Protocol):
    """Its messages name options as the command line does."""

    def error(self, cause: str, line: int | None = None) -> Exception: ...

    def warn(self, cause: str, line: int | None = None) -> None: ...


class ObjectVoice:
    #: Takes the doubts about objects that came out of a file.
    listener = ContextVar[Callable[[str], None] | None]("listener", default=None)

    def error(self, cause: str, line: int | None = None) -> Exception:
        return ValueError(self._for_python(cause))

    def warn(self, cause: str, line: int | None = None) -> None:
        if listener := self.listener.get():
            return listener(cause)
        warnings.warn(GraphWarning(self._for_python(cause)), stacklevel=5)

    def _for_python(self, cause: str) -> str:
        if self.listener.get():
            return cause

        def spelled(option: re.Match[str]) -> str:
            value = option[3] or ("..." if option[2] == "columns" else str(not option[1]))
            return f"treedepth.Graph(..., {option[2].replace('-', '_')}={value})"

        return re.sub(r"--(no-(?!edge))?([a-z-]+)(?: (-?\d[\d.e+]*|inf))?", spelled, cause)


OBJECT = ObjectVoice()


class Table:
    """The first rows as text, with the names of the columns if they have any. An index is a column.

    `lines` are those of the names and of the first row. In a text that is `by_blanks`, a name may
    have been cut in two.
    """

    def __init__(
        self,
        names: list[str] | None,
        rows: list[list[str]],
        lines: tuple[int | None, int | None] = (None, None),
        by_blanks: bool = False,
    ) -> None:
        self.names = names
        self.rows = rows
        self.lines = lines
        self.by_blanks = by_blanks
        self.width = len(names) if names else max([2, *map(len, rows)])
        self.cells = [[r[i] for r in rows if i < len(r) and r[i]] for i in range(self.width)]

    @cached_property
    def values(self) -> list[set[str]]:
        return [{re.sub(r"^(-?\d+)\.0*$", r"\1", cell) for cell in cells} for cells in self.cells]

    @cached_property
    def is_numeric(self) -> list[bool]:
        return [is_numeric(cells) for cells in self.cells]

    def name(self, column: int) -> str | int:
        return (
            (self.names or [])[column]
            if (self.names or [])[column : column + 1] > [""]
            else column + 1
        )

    def pairs(self, first: int, second: int) -> list[tuple[str, str]]:
        return [(r[first], r[second]) for r in self.rows if max(first, second) < len(r)]

    def share(self, first: int, second: int) -> bool:
        return not self.values[first].isdisjoint(self.values[second])

    def is_key(self, column: int) -> bool:
        return len(self.values[column]) == len(self.rows) > 1

    def is_measure(self, column: int) -> bool:
        """Whether it holds fractions, as weights and coordinates do."""
        fraction = r"-?\d*[.,]\d*[1-9]\d*(e[-+]0+|e-\d+)?"
        return self.is_numeric[column] and any(
            re.fullmatch(fraction, c) for c in self.values[column]
        )


def is_numeric(cells: Iterable[str]) -> bool:
    return all(NUMBER.fullmatch(cell) for cell in cells)


def counts_up(cells: Sequence[str]) -> bool:
    """Return whether these are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(cells == [str(n) for n in range(start, start + len(cells))] for start in (0, 1))


def shown(text: str) -> str:
    """Quote a piece of input for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
