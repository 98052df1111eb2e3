"""What a solve returns."""

import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, cast

from treedepth._model.conveniences import json_of, picture_of
from treedepth._model.fill import column_counts, flops_of
from treedepth._model.forest import Forest
from treedepth._model.graph import Graph
from treedepth._model.pickling import packed, public, unpacked
from treedepth._model.witness import Claim, Witness
from treedepth._native import Ints

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHOW_ITSELF_UP_TO = 20_000

StopReason = Literal[
    "optimal", "time_limit", "work_limit", "memory_limit", "interrupted", "finished"
]


@public
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """The best forest found, and how much of it is proved.

    The tree-depth lies between `lower_bound` and `depth`. In a notebook, a result for up to 20,000
    vertices shows its picture.

    Attributes
    ----------
    graph : Graph
        The graph that was solved.
    forest : Forest
        A verified tree-depth decomposition of it.
    lower_bound : int
        A proved lower bound on its tree-depth.
    witness : Witness or None
        The minor on which `lower_bound` was proved, or None if it was proved on the graph itself.
    lower_bound_source : str
        The argument that proves it, such as ``routing``, ``minor``, ``bottom-up`` or ``long path``.
    stop_reason : str
        ``optimal``, ``time_limit``, ``work_limit``, ``memory_limit``, ``interrupted`` or
        ``finished``. The last means that the heuristic's pass is over, or that ``at_most`` is
        answered.
    method : str
        The method that was asked for.
    seconds : float
        How long it ran.
    stats : dict
        Figures that depend on the method.

    Examples
    --------
    >>> from treedepth import solve
    >>> result = solve([(1, 2), (2, 3), (3, 4), (4, 1)])
    >>> result.lower_bound, result.depth, result.fill
    (3, 3, 1)
    """

    graph: Graph
    forest: Forest
    lower_bound: int
    stop_reason: StopReason
    method: str
    seconds: float
    stats: dict[str, Any] = field(default_factory=dict)
    witness: Witness | None = None
    lower_bound_source: str = ""
    # A higher bound from `initial` that is not proved again yet. Saving must not lose its witness.
    _earlier_claim: Claim | None = None
    # Automorphisms of the witness, or else of the graph, for the independent checker.
    _generators: Ints | None = None

    @property
    def depth(self) -> int:
        """The depth of `forest`: an upper bound on the tree-depth."""
        return self.forest.depth

    @property
    def optimal(self) -> bool:
        """Whether `depth` is proved to be the tree-depth."""
        return self.lower_bound == self.depth

    @property
    def mean_depth(self) -> float:
        """The mean level of a vertex in `forest`, where a root has level 1."""
        return self.forest.mean_depth

    @property
    def width(self) -> int:
        """The width of the elimination order: one less than the largest bag that it gives."""
        return int(self._column_counts().max(initial=0)) - 1

    @property
    def fill(self) -> int:
        """The number of edges that elimination adds to the graph.

        The Cholesky factor has this many entries beyond the graph's vertices and edges.
        """
        return (
            int(self._column_counts().sum(dtype="int64")) - len(self.graph) - self.graph.num_edges
        )

    @property
    def flops(self) -> float:
        """The work of the Cholesky factorisation: the sum of its squared column counts."""
        return flops_of(self.graph._csr, self.forest.permutation())

    def _column_counts(self) -> Ints:
        return column_counts(self.graph._csr, self.forest.permutation())

    def to_json(self) -> str:
        """Write the result as JSON.

        Returns
        -------
        str
            The text, which `verify` and ``initial`` read from a file. Every later release opens it.
        """
        return json_of(self)

    def draw(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """Draw the graph, coloured by level, beside its tree.

        Parameters
        ----------
        path : path, optional
            Also save the picture here, in the format of the extension.

        Returns
        -------
        matplotlib.figure.Figure
            The picture.

        Raises
        ------
        ImportError
            If the extra ``draw`` is not installed.
        """
        picture = picture_of(self)
        if path is not None:
            data = picture.encoded(os.path.splitext(path)[1][1:].lower() or "png")
            with open(path, "wb") as file:
                file.write(data)
        return cast("Figure", picture)

    def _repr_svg_(self) -> str | None:
        """The picture for a notebook, unless it would be slow or matplotlib is missing."""
        if len(self.graph) > _SHOW_ITSELF_UP_TO:
            return None
        try:
            return str(picture_of(self)._repr_svg_())
        except ImportError:
            return None

    def __getstate__(self) -> object:
        saved = {name.removeprefix("_"): value for name, value in vars(self).items()}
        return packed(**saved | {"earlier_claim": self._earlier_claim and self._earlier_claim[:2]})

    def __setstate__(self, state: object) -> None:
        saved = unpacked(state)
        claim = saved.pop("earlier_claim", None)
        vars(self)["_generators"] = saved.pop("generators", None)
        vars(self).update(saved, _earlier_claim=claim and Claim(*claim))
        if self.forest._labels == self.graph.labels:
            self.forest._graph = self.graph

    def __repr__(self) -> str:
        return (
            f"Result(depth={self.depth}, lower_bound={self.lower_bound}, optimal={self.optimal}, "
            f"stop_reason={self.stop_reason!r}, method={self.method!r}, seconds={self.seconds:.3g})"
        )
