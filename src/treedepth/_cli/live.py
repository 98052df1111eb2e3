"""The live line on a terminal."""

from __future__ import annotations

import threading
import time
from contextlib import suppress
from typing import TYPE_CHECKING

from treedepth._model.progress import Progress
from treedepth._work.threads import started

if TYPE_CHECKING:
    from rich.live import Live

# A shorter run shows nothing, and does not pay for importing Rich.
_DELAY_SECONDS = 0.4


class LiveLine:
    """Shows the time, a bar, and a status such as both bounds with what last improved them."""

    def __init__(self) -> None:
        self._status = "starting"
        self._fraction: float | None = None
        self._started = time.monotonic()
        self._live: Live | None = None
        self._timer = threading.Timer(_DELAY_SECONDS, self._start)

    def __enter__(self) -> LiveLine:
        started(self._timer)
        return self

    def __exit__(self, *error: object) -> None:
        self._timer.cancel()
        if self._timer.is_alive():
            self._timer.join()
        if self._live:
            with suppress(OSError):  # the terminal may be gone
                self._live.stop()

    def update(self, progress: Progress) -> None:
        bounds = f"{progress.lower_bound} <= tree-depth <= {progress.depth}"
        self.show(
            f"{bounds}  ({progress.source}; bound by {progress.lower_bound_source})",
            progress.fraction,
        )

    def show(self, status: str, fraction: float | None) -> None:
        self._status = status
        self._fraction = fraction

    def _start(self) -> None:
        from rich.console import Console, RenderableType
        from rich.live import Live
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        def render() -> RenderableType:
            line = Table.grid(padding=(0, 2))
            fraction = self._fraction
            bar = ProgressBar(
                total=None if fraction is None else 1, completed=fraction or 0, width=16
            )
            line.add_row(f"{time.monotonic() - self._started:6.1f} s", bar, Text(self._status))
            return line

        self._live = Live(
            get_renderable=render,
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        )
        with suppress(OSError, RuntimeError):  # no terminal, or no thread to refresh it
            self._live.start()
