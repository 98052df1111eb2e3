"""The outputs `csv`, `order` and `dot`. In each, a label stays text."""

import csv
import io
import re
from collections.abc import Callable, Hashable, Iterator, Sequence

import numpy as np

from treedepth._io.pieces import spans
from treedepth._io.writers.text import headline
from treedepth._model.printable import spelled
from treedepth._model.result import Result
from treedepth._native import Ints, kernels

# Where the separator is a semicolon, one in a label starts a cell, quoted or not. An apostrophe
# gets another one too, so that the change can be undone.
_FORMULA_START = re.compile(r"""^(?=\s*[=+\-@'])|(?<=;)(?=[\s"]*[=+\-@'])""")


def spreadsheet_safe(label: Hashable | None, spell: Callable[[object], str] = spelled) -> object:
    """Return a cell that a spreadsheet will not run as a formula."""
    if label is None or isinstance(label, int | float):
        return label
    return _FORMULA_START.sub("'", spell(label))


def write_csv(result: Result) -> Iterator[str]:
    forest = result.forest
    labels = result.graph.labels
    ranks = kernels.heights(forest._parents)
    yield "vertex,parent,level,rank\n"
    for span in spans(len(labels)):
        above = _cells(labels, forest._parents[span], spreadsheet_safe)
        for root in np.flatnonzero(forest._parents[span] < 0).tolist():
            above[root] = None
        own = _cells(labels, np.arange(span.start, span.stop, dtype=np.int32), spreadsheet_safe)
        rows = zip(own, above, forest._levels[span].tolist(), ranks[span].tolist(), strict=True)
        output = io.StringIO()
        csv.writer(output, lineterminator="\n").writerows(rows)
        yield output.getvalue()


def write_order(result: Result) -> Iterator[str]:
    order = result.forest.permutation()
    for span in spans(len(order)):
        cells = _cells(result.graph.labels, order[span], spelled)
        yield "%s\n" * len(cells) % tuple(cells)


def write_dot(result: Result) -> Iterator[str]:
    """Nodes are named by position, so that no label can be mistaken for syntax."""
    parents = result.forest._parents
    yield f'digraph elimination_tree {{\n  label="{_dot_text(headline(result))}";\n'
    for span in spans(len(parents)):
        positions = np.arange(span.start, span.stop, dtype=np.int32)
        names = enumerate(_cells(result.graph.labels, positions, _dot_text), span.start + 1)
        yield "".join([f'  {number} [label="{name}"];\n' for number, name in names])
    for span in spans(len(parents)):
        arcs = enumerate(parents[span].tolist(), span.start + 1)
        yield "".join([f"  {parent + 1} -> {child};\n" for child, parent in arcs if parent >= 0])
    yield "}\n"


def _cells(
    labels: Sequence[Hashable], positions: Ints, spell: Callable[[Hashable], object]
) -> list[object]:
    """Numbers in a range need no spelling, which is what takes the time."""
    if isinstance(labels, range) and max(abs(labels.start), abs(labels.stop)) < 2**62:
        return list((labels.start + labels.step * positions.astype(np.int64)).tolist())
    return [spell(labels[position]) for position in positions.tolist()]


def _dot_text(label: Hashable) -> str:
    return spelled(label).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
