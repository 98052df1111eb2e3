"""The graph coloured by level, beside its tree."""

import io
import warnings
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from treedepth._io.drawing.graph_layout import place_graph, spread_out
from treedepth._io.drawing.labels import Label, place_labels, text_style
from treedepth._io.drawing.tree_layout import Node, place_forest
from treedepth._model.forest import deepest_path
from treedepth._model.printable import spelled
from treedepth._model.result import Result

_LABELS_UP_TO = 60
_LONGEST_LABEL = 14
_RASTER_FROM = 5000
_MAX_EDGES_DRAWN = 300_000
_MARK = "#d62728"
_GREY = "#a0a0a0"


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


class _Look(NamedTuple):
    colours: ScalarMappable
    #: The labels, if the graph is small enough to show them, and how to write them.
    texts: list[str]
    style: dict[str, Any]
    diameter: float


def draw(result: Result) -> Picture:
    is_small = len(result.graph) <= _LABELS_UP_TO
    texts = [_shortened(label) for label in result.graph.labels] if is_small else []
    # The labels get about the same share of the page, however many and long they are. A page
    # shrinks only as far as all the vertices still fit in one row of the tree.
    least = np.clip(len(result.graph) / 24, 0.65, 1)
    scale = float(np.clip(np.sqrt(sum(len(text) + 3 for text in texts) / 260), least, 1.9))
    picture = Picture(figsize=(12 * scale, 5.6 * scale), layout="constrained")
    left, right = picture.subplots(1, 2)
    colours = ScalarMappable(Normalize(0.5, max(1, result.depth) + 0.5), "viridis")
    look = _Look(colours, texts, text_style(texts), min(15, 330 * scale / max(1, result.depth)))
    labels = {left: _draw_graph(left, result, look), right: _draw_tree(right, result, look)}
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
    if texts:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph")
            picture.draw_without_rendering()
            picture.set_layout_engine("none")
            for axes in labels:
                place_labels(axes, labels[axes], look.diameter, look.style)
    return picture


def _draw_graph(axes: Axes, result: Result, look: _Look) -> list[Label]:
    graph = result.graph
    forest = result.forest
    colours = look.colours
    points = place_graph(graph._csr)
    points = spread_out(points) if look.texts else points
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
        axes.margins(0.08)
        return [
            _draw_vertex(axes, x, y, v, is_deepest[v], result, look) for v, (x, y) in enumerate(xy)
        ]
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
    return []


def _draw_tree(axes: Axes, result: Result, look: _Look) -> list[Label]:
    labels = []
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
            _draw_chain(axes, node, look.colours)
        else:
            labels.append(
                _draw_vertex(axes, node.x, node.top, node.vertex, node.is_deepest, result, look)
            )
    note = ": bars are chains, wedges are subtrees; twigs are left out" if fold else ""
    axes.set_title(f"elimination tree{note}", fontsize=10)
    axes.set_xlim(-1, max((node.x for node in nodes), default=0) + 1)
    margin = result.depth / 100
    axes.set_ylim(max(1, result.depth) + 0.5 + margin, 0.5 - margin)
    axes.set_axis_off()
    return labels


def _draw_chain(axes: Axes, node: Node, colours: ScalarMappable) -> None:
    sides = [node.x - 0.33, node.x + 0.33]
    top = node.top - 0.5
    bottom = node.bottom + 0.5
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
    axes: Axes, x: float, y: float, vertex: int, is_deepest: bool, result: Result, look: _Look
) -> Label:
    level = result.forest._levels[vertex]
    text = look.texts[vertex]
    axes.plot(
        x,
        y,
        "o",
        markersize=look.diameter,
        color=look.colours.to_rgba(level),
        markeredgecolor=_MARK if is_deepest else "white",
        markeredgewidth=1.8 if is_deepest else 0.6,
        zorder=2,
    )
    if is_inside := len(text) <= (2 if text.isascii() else 1):
        ink = "white" if level < 0.65 * result.depth + 0.5 else "black"
        axes.text(x, y, text, ha="center", va="center_baseline", color=ink, **look.style)
    return Label(x, y, text, is_inside)


def _shortened(label: object) -> str:
    text = spelled(label)
    is_long = len(text) > _LONGEST_LABEL
    return text[: _LONGEST_LABEL - 1] + "\N{HORIZONTAL ELLIPSIS}" if is_long else text
