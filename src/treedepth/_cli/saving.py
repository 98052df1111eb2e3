"""The one place through which every command writes its output. It destroys no result.

Just before a file is replaced, it is looked at. If it may hold a result that nobody has judged, it
is set aside under another name. `keeping.py` judges those that `solve` can compare with its own.
"""

from __future__ import annotations

import filecmp
import os
import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import count

from treedepth._cli.console import say
from treedepth._cli.files import AtomicFile, Content, Version
from treedepth._io.readers.source import open_source

_EARLIER = "earlier"
#: How our reports and pictures start, in any release. They only show a result.
_REPORT = re.compile(
    r"((yes:|no:|undecided whether) the )?tree-depth "
    r"|%PDF-|.PNG\n|(<\?xml[^>]*>\s*)?<(!DOCTYPE )?svg"
)
#: How a batch's rows start. Its JSON and its counts would pass for trees otherwise.
_ROWS = re.compile(r'\{"graph": .*?"depth"|(\d++ \d++\n)++\Z')
_TREE = re.compile(
    r'(?s:\{.*?"(format_version|lower_bound|parents|labels)")'
    r"|([cC].*+\n\s*+)*+(\d++[ \t]*+(\n|\Z)|s td )"
    r"|vertex,parent,level|digraph elimination_tree|treedepth-certificate"
)


def is_set_aside_from(output: str, path: str) -> bool:
    stem, extension = map(re.escape, os.path.splitext(os.path.abspath(output)))
    return bool(re.fullmatch(rf"{stem}\.{_EARLIER}(-\d+)?{extension}", os.path.abspath(path)))


class OutputFile:
    def __init__(self, name: str, inputs: Iterable[str]) -> None:
        self._file = AtomicFile(name, inputs)
        self.name = name
        self.is_replaceable = self._file.is_replaceable
        self._set_aside: list[str] = []

    @classmethod
    def named(cls, name: str | None, inputs: Iterable[str]) -> OutputFile | None:
        return None if name is None or name == "-" else cls(name, inputs)

    def version(self) -> Version | None:
        return self._file.version() if self.is_replaceable else None

    @property
    def written(self) -> Version | None:
        """The version that was last written from here."""
        return self._file.written

    def write(self, content: Content, judged: Version | None = None) -> None:
        """`judged` is a version of the file in which the caller knows that nothing is lost."""

        def look() -> None:
            if self.version() not in (judged, self.written) and self._may_hold_a_result():
                self._set_aside.append(self._linked_aside())

        self._file.write(content, look)

    def may_hold_a_tree(self) -> bool:
        head = self._head()
        if head is None:
            return True
        return bool(_TREE.match(head)) and not _ROWS.match(head)

    def names_beside(self, reason: str) -> Iterator[str]:
        """Yield names such as r.depth.json and r.depth-2.json."""
        stem, extension = os.path.splitext(self.name)
        yield f"{stem}.{reason}{extension}"
        yield from (f"{stem}.{reason}-{number}{extension}" for number in count(2))

    def finish(self) -> list[str]:
        """Return where the earlier results went. One that the run has only repeated is dropped."""
        notes = []
        for name in self._set_aside:
            with suppress(OSError):
                if filecmp.cmp(name, self._file.path, shallow=False):
                    os.remove(name)
                    continue
            notes.append(f"the earlier result is now in {name}")
        self._set_aside = []
        return notes

    def finish_aloud(self, is_quiet: bool) -> None:
        for note in self.finish():
            if not is_quiet:
                say(note)

    def _may_hold_a_result(self) -> bool:
        """An order lists labels, and a filter passes on file names. So any text may be a result."""
        head = self._head()
        if head is None:
            return True
        return bool(head) and not _REPORT.match(head)

    def _head(self) -> str | None:
        """Return how the file starts, or None if there is no telling."""
        try:
            with open_source(self._file.path) as source:
                return source.head.lstrip()
        except (OSError, ValueError, ImportError):
            return None if os.path.getsize(self._file.path) else ""

    def _linked_aside(self) -> str:
        """A link takes no room on a full disk, and neither way replaces another file."""
        names = self.names_beside(_EARLIER)
        while True:
            with suppress(FileExistsError):
                name = next(names)
                try:
                    os.link(self._file.path, name)
                except FileExistsError:
                    raise
                except OSError:
                    with open(self._file.path, "rb") as old, open(name, "xb") as copy:
                        shutil.copyfileobj(old, copy)
                        copy.flush()
                        os.fsync(copy.fileno())
                return name
