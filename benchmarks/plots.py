"""The plots of the docs."""

from collections.abc import Iterator
from statistics import geometric_mean

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, StrMethodFormatter
from report import Row
from standings import US, depth_ratios, grouped, is_proof, peers

# Okabe and Ito's colours, which the colour-blind can tell apart. The first is ours.
_COLOURS = "#0072b2", "#d55e00", "#009e73", "#000000"
_MARKERS = "osD*"
# A first crude tree can be many times deeper than the best, and would flatten the rest.
_MOST_RATIO = 1.6


def plots(suites: dict[str, list[Row]]) -> Iterator[tuple[str, Figure]]:
    yield "proofs", proofs(suites["proofs"])
    yield "progress", progress(suites["progress"])
    kinds = grouped(suites["trees"], "kind")
    depths = {kind: depth_ratios(rows) for kind, rows in kinds.items()}
    yield "trees", spread(depths, "our depth over the best peer's")
    _, *names = suites["orders"][0]
    ratios = {name.replace("`", ""): [row[name] for row in suites["orders"]] for name in names}
    yield "orders", spread(ratios, "ours over METIS's", is_wide=True)
    yield "paper-scaling", paper(suites["paper"])


def proofs(rows: list[Row]) -> Figure:
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes = figure.subplots()
    limit = rows[0]["limit"]
    for (name, own), colour in zip(grouped(rows, "solver").items(), _COLOURS, strict=False):
        seconds = sorted(row["seconds"] for row in own if is_proof(row))
        counts = [0, *range(1, len(seconds) + 1), len(seconds)]
        axes.step([1e-3, *seconds, limit], counts, where="post", label=name, color=colour)
    axes.set(xscale="log", xlim=(0.01, limit), xlabel="seconds", ylabel="graphs proved")
    _finish(axes).legend(loc="lower right")
    return figure


def progress(rows: list[Row]) -> Figure:
    graphs = grouped(rows, "graph")
    solvers = [US, *peers(rows)]
    figure = Figure(figsize=(7, 7.5), layout="constrained")
    panels = figure.subplots((len(graphs) + 1) // 2, 2, sharex=True, squeeze=False)
    for axes, (graph, own) in zip(panels.flat, graphs.items(), strict=False):
        least = min(row["depth"] for row in own if row["depth"])
        top = least * _MOST_RATIO
        for name, colour, marker in zip(solvers, _COLOURS, _MARKERS, strict=False):
            found = [row for row in own if row["solver"] == name and row["depth"]]
            shown = [row for row in found if row["depth"] <= top]
            points = ([row[key] for row in shown] for key in ("seconds", "depth"))
            axes.plot(*points, marker=marker, color=colour, label=name)
            for seconds in (row["seconds"] for row in found if row["depth"] > top):
                axes.plot(seconds, top, "^", color=colour, fillstyle="none", clip_on=False)
        axes.set(xscale="log", ylim=(0.95 * least, top), xticks=[0.01, 0.1, 1, 10])
        axes.set_title(graph, pad=10)
        _finish(axes)
    figure.supxlabel("seconds; a hollow triangle stands for a tree that is deeper still", size=10)
    figure.supylabel("depth", size=10)
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure


def spread(groups: dict[str, list[float]], label: str, is_wide: bool = False) -> Figure:
    """A line for each group, with every ratio in it, their mean and the worst."""
    figure = Figure(figsize=(7, 1.2 + 0.3 * len(groups)), layout="constrained")
    axes = figure.subplots()
    places = range(len(groups))
    dots = [(ratio, place) for place, ratios in enumerate(groups.values()) for ratio in ratios]
    axes.plot(*zip(*dots, strict=True), ".", color="0.6", label="one graph")
    means, worsts = (list(map(summary, groups.values())) for summary in (geometric_mean, max))
    axes.plot(means, places, "o", color=_COLOURS[0], label="mean")
    axes.plot(worsts, places, "|", color=_COLOURS[1], ms=12, mew=2, label="worst")
    axes.axvline(1, color="black", linewidth=0.8)
    axes.set(yticks=places, yticklabels=list(groups), xlabel=f"{label} (less is better)")
    if is_wide:
        axes.set(xscale="log", xticks=[0.5, 0.75, 1, 1.5, 2, 3])
    axes.invert_yaxis()
    _finish(axes)
    figure.legend(loc="outside upper center", ncols=3)
    return figure


def paper(rows: list[Row]) -> Figure:
    figure = Figure(figsize=(7, 3.2), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for axes, (kind, own) in zip(panels, grouped(rows, "kind").items(), strict=True):
        for name, runs in grouped(own, "solver").items():
            colour = _COLOURS[name != "fgp"]
            for is_done, marker, label in (True, "o", name), (False, "x", f"{name}, no proof"):
                chosen = [(r["vertices"], r["seconds"]) for r in runs if r["finished"] == is_done]
                if chosen:
                    axes.plot(*zip(*chosen, strict=True), marker, color=colour, ms=4, label=label)
        axes.set(title=kind, xlabel="vertices", yscale="log")
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        _finish(axes)
    panels[0].set_ylabel("seconds")
    figure.legend(*panels[1].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure


def _finish(axes: Axes) -> Axes:
    axes.grid(alpha=0.3)
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    return axes
