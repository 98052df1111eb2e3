"""The outputs `csv`, `order` and `dot`. In each, a label stays text."""

import csv
import io
from collections.abc import Callable, Hashable

from treedepth._io.writers.text import headline
from treedepth._model.printable import spelled
from treedepth._model.result import Result


def spreadsheet_safe(label: Hashable | None, spell: Callable[[object], str] = spelled) -> object:
    """Return a cell that a spreadsheet will not run as a formula."""
    if label is None or isinstance(label, int | float):
        return label
    text = spell(label)
    # A label that starts with an apostrophe gets one too, so that the change can be undone.
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@", "'")) else text


def write_csv(result: Result) -> str:
    forest, output = result.forest, io.StringIO()
    levels, ranks = forest.levels(), forest.ranking()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(["vertex", "parent", "level", "rank"])
    for vertex, parent in forest.parent.items():
        writer.writerow([*map(spreadsheet_safe, (vertex, parent)), levels[vertex], ranks[vertex]])
    return output.getvalue()


def write_order(result: Result) -> str:
    return "".join(f"{spelled(vertex)}\n" for vertex in result.forest.elimination_order())


def write_dot(result: Result) -> str:
    """Nodes are named by position, so that no label can be mistaken for syntax."""
    lines = ["digraph elimination_tree {", f"  label={_dot_text(headline(result))};"]
    lines += [f"  {i} [label={_dot_text(name)}];" for i, name in enumerate(result.graph.labels, 1)]
    parents = result.forest._parents.tolist()
    lines += [f"  {parent + 1} -> {i};" for i, parent in enumerate(parents, 1) if parent >= 0]
    return "\n".join([*lines, "}\n"])


def _dot_text(label: Hashable) -> str:
    text = spelled(label).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return f'"{text}"'
