"""Labels beside vertices: a font that has their letters, and a place where they hide nothing."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import product
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.ft2font import FT2Font
from numpy.typing import NDArray

FONT_SIZE = 7
_DIRECTIONS = (1, -1j, -1, 1j, 1 - 1j, -1 - 1j, 1 + 1j, -1 + 1j)
# In points beyond the rim of the vertex. A label that is not next to it gets a line.
_DISTANCES = (1.5, 10, 20, 32, 46)


class Label(NamedTuple):
    x: float
    y: float
    text: str
    #: Whether it is written within the vertex already.
    is_inside: bool


def text_style(texts: Iterable[str]) -> dict[str, Any]:
    """Return matplotlib's options for plain text, in fonts that have all the letters they can."""
    families = list(matplotlib.rcParams["font.family"])
    default = FT2Font(font_manager.findfont(font_manager.FontProperties()))
    missing = {ord(c) for text in texts for c in text if not default.get_char_index(ord(c))}
    if missing:
        # The manager's list is a cache, which lacks the fonts installed since it was made.
        known = {font.fname for font in font_manager.fontManager.ttflist}
        for path in set(font_manager.findSystemFonts()) - known:
            with suppress(OSError, RuntimeError):
                font_manager.fontManager.addfont(path)
    fonts = font_manager.fontManager.ttflist if missing else []
    for font in sorted(fonts, key=lambda f: (f.weight != 400, "Sans" not in f.name, f.name)):
        if missing and font.style == "normal" and "Last Resort" not in font.name:
            with suppress(OSError, RuntimeError):
                has = FT2Font(font.fname).get_char_index
                if covered := set(filter(has, missing)):
                    missing -= covered
                    families.append(font.name)
    return {"parse_math": False, "usetex": False, "fontsize": FONT_SIZE, "family": families}


def place_labels(axes: Axes, labels: list[Label], diameter: float, style: dict[str, Any]) -> None:
    """Put each label at the nearest free place. The layout of the figure must be final."""
    if all(label.is_inside for label in labels):
        return
    points_per_pixel = 72 / axes.figure.dpi
    centres = axes.transData.transform([label[:2] for label in labels]) * points_per_pixel
    frame = np.array(axes.get_window_extent().extents) * points_per_pixel
    taken = np.hstack([centres - diameter / 2, centres + diameter / 2])
    crowding = (np.abs(centres[:, None] - centres).max(axis=2) < 40).sum(axis=1)
    for index in np.argsort(-crowding, kind="stable"):
        x, y, text, is_inside = labels[index]
        if is_inside:
            continue
        probe = axes.text(0, 0, text, **style)
        half = np.array(probe.get_window_extent().size) * points_per_pixel / 2 + 1
        probe.remove()
        shift, distance = _free_place(centres[index], half, diameter / 2, taken, frame)
        taken = np.vstack(
            [taken, [*(centres[index] + shift - half), *(centres[index] + shift + half)]]
        )
        line = {"arrowstyle": "-", "lw": 0.4, "shrinkA": 0, "shrinkB": diameter / 2}
        axes.annotate(
            text,
            (x, y),
            tuple(shift),
            textcoords="offset points",
            ha="center",
            va="center",
            arrowprops=line if distance > _DISTANCES[0] else None,
            bbox={"boxstyle": "square,pad=0.05", "fc": "white", "lw": 0, "alpha": 0.7},
            **style,
        )


def _free_place(
    centre: NDArray[Any],
    half: NDArray[Any],
    radius: float,
    taken: NDArray[Any],
    frame: NDArray[Any],
) -> tuple[NDArray[Any], float]:
    """Return the shift of a box that covers the least of what is taken or outside the frame."""

    def covered(box: NDArray[Any], others: NDArray[Any]) -> float:
        sides = np.minimum(box[2:], others[:, 2:]) - np.maximum(box[:2], others[:, :2])
        return float(sides.clip(0).prod(axis=1).sum())

    options = []
    for distance, direction in product(_DISTANCES, _DIRECTIONS):
        shift = np.array([direction.real, direction.imag]) * (
            half + (radius + distance) / abs(direction)
        )
        box = np.concatenate([centre + shift - half, centre + shift + half])
        outside = 4 * half.prod() - covered(box, frame[None])
        options.append((round(covered(box, taken) + outside, 3), shift, distance))
    return min(options, key=lambda option: option[0])[1:]
