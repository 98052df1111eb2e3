"""What a solve returns."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from treedepth._forest import Forest
from treedepth._graph import Graph
from treedepth._witness import Claim, Witness

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHOW_ITSELF_UP_TO = 20_000

StopReason = Literal["optimal", "time_limit", "memory_limit", "interrupted", "finished"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """The best forest found, and how much of it is proved.

    Attributes
    ----------
    graph
        The graph that was solved.
    forest
        A verified tree-depth decomposition of it.
    lower_bound
        A proved lower bound on its tree-depth.
    witness
        The minor on which `lower_bound` was proved, or None if it was proved on the graph itself.
    stop_reason
        ``optimal``, ``time_limit``, ``memory_limit``, ``interrupted`` or ``finished``.
    method, seconds, stats
        What was asked for, how long it ran, and figures that depend on the method.
    """

    graph: Graph
    forest: Forest
    lower_bound: int
    stop_reason: StopReason
    method: str
    seconds: float
    stats: dict[str, Any] = field(default_factory=dict)
    witness: Witness | None = None
    # A higher bound from `initial` that is not proved again yet. Saving must not lose its witness.
    _earlier_claim: Claim | None = None

    @property
    def depth(self) -> int:
        """The depth of `forest`: an upper bound on the tree-depth."""
        return self.forest.depth

    @property
    def optimal(self) -> bool:
        """Whether `depth` is proved to be the tree-depth."""
        return self.lower_bound == self.depth

    def to_json(self) -> str:
        """Return the result in the JSON format that `verify` and `initial` read."""
        from treedepth._results.json_result import write_json

        return write_json(self)

    def draw(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Return a matplotlib figure of the graph, coloured by level, beside its tree.

        With `path`, also save it in the format of that extension. Needs the extra ``draw``.
        """
        from treedepth._drawing.picture import draw

        picture = draw(self)
        if path is not None:
            data = picture.encoded(os.path.splitext(path)[1][1:].lower() or "png")
            with open(path, "wb") as file:
                file.write(data)
        return picture

    def _repr_svg_(self) -> str | None:
        """The picture for a notebook, unless it would be slow or matplotlib is missing."""
        if len(self.graph) > _SHOW_ITSELF_UP_TO:
            return None
        try:
            from treedepth._drawing.picture import draw
        except ImportError:
            return None
        return draw(self)._repr_svg_()

    def __repr__(self) -> str:
        return (
            f"Result(depth={self.depth}, lower_bound={self.lower_bound}, optimal={self.optimal}, "
            f"stop_reason={self.stop_reason!r}, method={self.method!r}, seconds={self.seconds:.3g})"
        )
