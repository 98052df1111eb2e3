"""Save the best result while the search goes on."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterable, Iterator

from treedepth._cli.console import say
from treedepth._cli.keeping import Keeper
from treedepth._model.progress import Progress
from treedepth._model.result import Result
from treedepth._work.threads import started

_LEAST_PAUSE = 0.25
# Saving a large result may take this share of the time.
_SAVING_SHARE = 0.05


class _Overtaken(Exception):
    """The search is over, and its last result need not wait for an earlier one."""


class Autosave:
    """Writes the newest result in the background, so that even kill -9 loses little."""

    def __init__(self, keeper: Keeper, encode: Callable[[Result], Iterable[str]]) -> None:
        self._keeper = keeper
        self._encode = encode
        self._newest: Progress | None = None
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._keep_saving, name="treedepth-save")

    def __enter__(self) -> Autosave:
        started(self._thread)  # without it, the result is still written at the end
        return self

    def __exit__(self, *error: object) -> None:
        self._closed.set()
        if self._thread.is_alive():
            self._thread.join()

    def update(self, progress: Progress) -> None:
        if progress.fraction is None or not self._newest:  # a stage of the work is no news
            self._newest = progress

    def _until_closed(self, result: Result) -> Iterator[str]:
        for piece in self._encode(result):
            if self._closed.is_set():
                raise _Overtaken
            yield piece

    def _keep_saving(self) -> None:
        pause = _LEAST_PAUSE
        saved = None
        warned = False
        while not self._closed.wait(pause):
            pause = _LEAST_PAUSE
            progress = self._newest
            if not progress or progress is saved:
                continue
            began = time.monotonic()
            try:
                self._keeper.save(progress.result(), self._until_closed)
                saved = progress
            except _Overtaken:
                return
            except (OSError, MemoryError) as error:
                if not warned:
                    cause = getattr(error, "strerror", "out of memory")
                    say(f"warning: {self._keeper.output.name}: {cause}; the search goes on")
                warned = True
            pause = max(_LEAST_PAUSE, (time.monotonic() - began) / _SAVING_SHARE)
