"""The graph coloured by level, beside its tree."""

import io
import warnings
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from treedepth._io.drawing.graph_layout import place_graph
from treedepth._io.drawing.tree_layout import Node, place_forest
from treedepth._model.forest import deepest_path
from treedepth._model.printable import printable
from treedepth._model.result import Result

_LABELS_UP_TO = 60
_LONGEST_LABEL = 14
_RASTER_FROM = 5000
_MAX_EDGES_DRAWN = 300_000
_MARK, _GREY = "#d62728", "#a0a0a0"


class Picture(Figure):
    """A figure that shows itself in a notebook, without pyplot."""

    def encoded(self, format: str) -> bytes:
        buffer = io.BytesIO()
        # Labels stay text in an SVG, where the viewer's fonts may have glyphs that ours lack.
        with (
            matplotlib.rc_context({"svg.fonttype": "none", "pdf.fonttype": 42}),
            warnings.catch_warnings(),
        ):
            warnings.filterwarnings("ignore", "Glyph")
            self.savefig(buffer, format=format, dpi=150)
        return buffer.getvalue()

    def _repr_svg_(self) -> str:
        return self.encoded("svg").decode()


def draw(result: Result) -> Picture:
    picture = Picture(figsize=(12, 5.6), layout="constrained")
    left, right = picture.subplots(1, 2)
    colours = ScalarMappable(Normalize(0.5, max(1, result.depth) + 0.5), "viridis")
    _draw_graph(left, result, colours)
    _draw_tree(right, result, colours)
    bar = picture.colorbar(
        colours,
        ax=right,
        label="level",
        ticks=MaxNLocator(integer=True, min_n_ticks=1),
        aspect=40,
        pad=0.01,
    )
    bar.ax.invert_yaxis()
    bounds = f"{result.lower_bound} ≤ tree-depth ≤ {result.depth}"
    picture.suptitle(
        f"tree-depth {result.depth}, proved optimal" if result.optimal else bounds, fontsize=14
    )
    key = Line2D([], [], color=_MARK, marker="o", markerfacecolor="white", label="a deepest path")
    left.legend(handles=[key], loc="upper center", bbox_to_anchor=(0.5, 0), frameon=False)
    return picture


def _draw_graph(axes: Axes, result: Result, colours: ScalarMappable) -> None:
    graph, forest = result.graph, result.forest
    points = place_graph(graph._csr)
    xy = np.column_stack([points.real, points.imag])
    ends = graph._csr.ends().reshape(-1, 2)
    ends = ends[:: 1 + len(ends) // _MAX_EDGES_DRAWN]
    is_large = len(graph) + len(ends) > _RASTER_FROM
    width = float(np.clip(12 / np.sqrt(1 + len(ends)), 0.15, 0.9))
    axes.add_collection(
        LineCollection(
            list(xy[ends]), colors=_GREY, linewidths=width, zorder=1, rasterized=is_large
        )
    )
    axes.set_title(f"{len(graph):,} vertices, {graph.num_edges:,} edges", fontsize=10)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()

    is_deepest = np.zeros(len(graph), dtype=bool)
    is_deepest[deepest_path(forest._parents, forest._levels)] = True
    if len(graph) <= _LABELS_UP_TO:
        for vertex, (x, y) in enumerate(xy):
            _draw_vertex(axes, x, y, result, vertex, is_deepest[vertex], colours)
        return
    # The few vertices near the root are the separators, so they are larger and drawn last.
    order = np.argsort(-forest._levels, kind="stable")
    above = np.searchsorted(np.sort(forest._levels), forest._levels[order], side="right")
    sizes = np.clip(2200 / np.sqrt(len(graph) * np.maximum(above, 10)) * 1.6, 0.6, 60)
    for chosen, edge in (~is_deepest[order], 0), (is_deepest[order], 0.9):
        axes.scatter(
            xy[order[chosen], 0],
            xy[order[chosen], 1],
            s=np.maximum(sizes[chosen], 16 * edge),
            c=colours.to_rgba(forest._levels[order[chosen]]),
            edgecolors=_MARK,
            linewidths=edge,
            rasterized=is_large and not edge,
        )


def _draw_tree(axes: Axes, result: Result, colours: ScalarMappable) -> None:
    fold = len(result.graph) > _LABELS_UP_TO
    nodes = place_forest(result.forest, fold)[1:]
    for node in nodes:
        for child in node.children:
            style: dict[str, Any] = (
                {"color": _MARK, "lw": 1.8, "zorder": 1.5}
                if child.is_deepest
                else {"color": _GREY, "lw": 0.9, "zorder": 1}
            )
            if fold:
                axes.plot([node.x, child.x], [node.bottom + 0.5] * 2, **style)
            else:
                axes.plot([node.x, child.x], [node.bottom, child.top], **style)
        if fold:
            _draw_chain(axes, node, colours)
        else:
            _draw_vertex(axes, node.x, node.top, result, node.vertex, node.is_deepest, colours)
    note = ": bars are chains, wedges are subtrees; twigs are left out" if fold else ""
    axes.set_title(f"elimination tree{note}", fontsize=10)
    axes.set_xlim(-1, max((node.x for node in nodes), default=0) + 1)
    margin = result.depth / 100
    axes.set_ylim(max(1, result.depth) + 0.5 + margin, 0.5 - margin)
    axes.set_axis_off()


def _draw_chain(axes: Axes, node: Node, colours: ScalarMappable) -> None:
    sides, top, bottom = [node.x - 0.33, node.x + 0.33], node.top - 0.5, node.bottom + 0.5
    steps = np.linspace(top, bottom, 1 + min(round(bottom - top), 32))
    middles = (steps[1:] + steps[:-1])[:, None] / 2
    axes.pcolormesh(sides, steps, colours.to_rgba(middles), zorder=2)
    if node.is_deepest:
        axes.fill_between(sides, top, bottom, facecolor="none", edgecolor=_MARK, lw=1.6, zorder=3)
    if node.hidden_to:
        lowest = node.hidden_to + 0.5
        colour = _MARK if node.is_deepest else colours.to_rgba(np.array((bottom + lowest) / 2))
        axes.fill([node.x, *sides], [bottom, lowest, lowest], color=colour, alpha=0.7, lw=0)


def _draw_vertex(
    axes: Axes,
    x: float,
    y: float,
    result: Result,
    vertex: int,
    is_deepest: bool,
    colours: ScalarMappable,
) -> None:
    level, text = result.forest._levels[vertex], printable(result.graph.labels[vertex])
    if len(text) > _LONGEST_LABEL:
        text = text[: _LONGEST_LABEL - 1] + "\N{HORIZONTAL ELLIPSIS}"
    diameter = min(15, 330 / result.depth)
    axes.plot(
        x,
        y,
        "o",
        markersize=diameter,
        color=colours.to_rgba(level),
        markeredgecolor=_MARK if is_deepest else "white",
        markeredgewidth=1.8 if is_deepest else 0.6,
        zorder=2,
    )
    plain: dict[str, Any] = {"parse_math": False, "usetex": False, "fontsize": 7}
    if len(text) <= 2:
        ink = "white" if level < 0.65 * result.depth + 0.5 else "black"
        axes.text(x, y, text, ha="center", va="center_baseline", color=ink, **plain)
    else:
        axes.annotate(
            text,
            (x, y),
            (6, -5),
            textcoords="offset points",
            rotation=-30,
            rotation_mode="anchor",
            va="top",
            **plain,
        )
