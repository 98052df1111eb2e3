"""The output format of `treedepth solve`, and the time and the memory that it will take."""

import os
from collections.abc import Iterable

from treedepth._io.writers import pieces_of
from treedepth._model.graph import Graph
from treedepth._model.options import OUTPUTS, PICTURES
from treedepth._model.result import Result
from treedepth._work import machine

# For stopping, verifying and writing. A label that is not just a position takes longer.
_SECONDS_PER_VERTEX = 6e-7
_SECONDS_PER_EDGE = 8e-8
_SECONDS_PER_LABEL = 3e-6
# Bags may take this share of a run and this much more.
_BAGS_SHARE = 0.1
_BAGS_SECONDS = 0.1
# A routing grows with the run that finds it and with the graph, and JSON holds it compressed.
_ROUTING_SHARE = 0.04
_ROUTING_SECONDS_PER_VERTEX = 9e-6
# Matplotlib's canvas, the distances to the pivots, and the lines.
_PICTURE_BYTES = 50 << 20
_PICTURE_BYTES_PER_PAIR = 100
_PICTURE_BYTES_PER_ITEM = 700
_PICTURE_SECONDS = 1
_PICTURE_SECONDS_PER_VERTEX = 5e-4


class Encoder:
    def __init__(self, format: str | None, path: str | None) -> None:
        extension = os.path.splitext(path or "")[1].lower()
        by_name = (name for name, extensions in OUTPUTS.items() if extension in extensions)
        self.format = format or (
            extension[1:] if extension[1:] in PICTURES else next(by_name, "text")
        )
        self.is_picture = self.format in PICTURES
        if self.is_picture:
            # Imported before the search, so that a missing extra costs no result.
            from treedepth._io.drawing.picture import draw

            self._draw = draw

    def require_room(self, graph: Graph, memory_limit: int | None) -> None:
        """Text is written a piece at a time, but a picture is made whole."""
        pairs = min(len(graph) ** 2, 100 * len(graph), max(2_000_000, 10 * len(graph)))
        items = len(graph) + min(graph.num_edges, 300_000)
        needed = _PICTURE_BYTES + _PICTURE_BYTES_PER_PAIR * pairs + _PICTURE_BYTES_PER_ITEM * items
        if (
            self.is_picture
            and memory_limit
            and (needed := needed + machine.resident()) > memory_limit
        ):
            raise ValueError(
                f"a picture of this graph takes about {machine.format_size(needed)}, "
                f"which is more than the memory limit of {machine.format_size(memory_limit)}"
            )

    def seconds_to_finish(self, graph: Graph, time_limit: float) -> float:
        size = len(graph)
        seconds = _SECONDS_PER_VERTEX * size + _SECONDS_PER_EDGE * graph.num_edges
        if not isinstance(graph.labels, range):
            seconds += _SECONDS_PER_LABEL * size
        if self.format == "td":
            seconds += min(_BAGS_SHARE * time_limit, 1e-8 * size**2)
        if self.format == "json":
            seconds += min(_ROUTING_SHARE * time_limit, _ROUTING_SECONDS_PER_VERTEX * size)
        if self.is_picture:
            drawing = _PICTURE_SECONDS + min(_PICTURE_SECONDS_PER_VERTEX * size, 8 + 2e-5 * size)
            seconds += min(drawing, time_limit / 2)
        return seconds

    def pieces(self, result: Result, run_seconds: float, is_draft: bool = False) -> Iterable[str]:
        return pieces_of(result, self.format, _BAGS_SECONDS + _BAGS_SHARE * run_seconds, is_draft)

    def picture(self, result: Result) -> bytes:
        return self._draw(result).encoded(self.format)
