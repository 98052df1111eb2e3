"""From a square of numbers to the graph, and the doubts about the labels of any table."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treedepth._io.options import ReadOptions
from treedepth._io.shapes import word
from treedepth._io.table_rules.model import Voice, shown
from treedepth._model.graph import Graph

_TOTALS = ("all", "total", "totals", "sum", "grandtotal")


def doubt_labels(labels: Iterable[Hashable], voice: Voice) -> None:
    """Warn of the first name that seems to be another one misspelled, or a list of others."""
    seen: dict[str, Hashable] = {}
    texts = {label for label in labels if isinstance(label, str)}
    for label in labels if texts else ():
        text = unicodedata.normalize("NFKC", str(label))
        plain = re.sub(r"^[-*\u2022] +|\.0*$", "", text).lower()
        if (other := seen.setdefault(plain, label)) != label and (
            len(text) > 1 or text.isdecimal()
        ):
            return voice.warn(f"{other!r:.60} and {label!r:.60} are read as two vertices")
        parts = re.split(r" *[,;|] *", text.strip("[]{}")) if label in texts else []
        if len(parts) > 1 and sum(part.strip("'\"") in texts for part in parts) > 1:
            return voice.warn(f"{shown(text)} is read as one vertex; give each edge its own row")


def graph_of_square(
    values: NDArray[Any], labels: Sequence[Hashable], options: ReadOptions, voice: Voice
) -> Graph:
    """An entry is an edge unless it is 0, or what `no_edge` says."""
    if len(values) > 3 and values[-1].any() and _is_total(values):
        is_named = word(labels[-1]) in _TOTALS
        if is_named or _is_total(values.T):
            outcome = "they are left out" if is_named else "they are read as a vertex; remove them"
            voice.warn(f"the last row and column look like totals, and {outcome}")
            values, labels = (values[:-1, :-1], labels[:-1]) if is_named else (values, labels)
    is_edge = values != 0
    if options.no_edge is not None:
        is_edge &= ~np.isnan(values) if np.isnan(options.no_edge) else values != options.no_edge
    elif len(values) > 3 and values.dtype.kind in "iuf":
        apart = values[~np.eye(len(values), dtype=bool)]
        for mark in (apart.min(), apart.max()) if apart.all() and apart.min() < apart.max() else ():
            if (mark < 0 or mark > 9 * np.abs(apart[apart != mark]).mean()) and (
                apart == mark
            ).sum() > 2:
                voice.warn(
                    f"all pairs are read as edges; if {mark:g} means none, say --no-edge {mark:g}"
                )
                break
    return Graph._from_positions(labels, np.argwhere(is_edge))._read_as("matrix", is_mirrored=True)


def _is_total(values: NDArray[Any]) -> bool:
    """Whether the last row is the sum of the others. Entries come in any unit, however small."""
    return bool(
        np.allclose(values[:-1].sum(axis=0), values[-1], atol=1e-8 * abs(1.0 * values[-1]).max())
    )
