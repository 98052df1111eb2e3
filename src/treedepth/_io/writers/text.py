"""A result for people to read."""

from collections.abc import Hashable

from treedepth._model.forest import Forest
from treedepth._model.printable import printable, spelled
from treedepth._model.result import Result

_SHOW_TREE_UP_TO = 60
_WHY_NOT_PROVED = {
    "time_limit": "time limit reached",
    "work_limit": "work limit reached",
    "memory_limit": "memory limit reached",
    "interrupted": "interrupted",
    "finished": "search finished",
}


def write_text(result: Result) -> str:
    graph = result.graph
    lines = [
        headline(result),
        f"{graph.num_vertices} vertices, {graph.num_edges} edges; "
        f"method {result.method}, {result.seconds:.2f} s",
        printable(graph.reading),
    ]
    if len(graph) > _SHOW_TREE_UP_TO:
        lines.append("The tree is too large to show; write it with -o FILE.json or --to pace.")
    elif len(graph):
        lines += ["", *_outline(result.forest, result.forest.roots, "", top=True)]
    return "\n".join(lines) + "\n"


def headline(result: Result) -> str:
    if result.optimal:
        return f"tree-depth {result.depth} (proved optimal)"
    return (
        f"tree-depth between {result.lower_bound} and {result.depth} "
        f"(not proved: {_WHY_NOT_PROVED[result.stop_reason]})"
    )


def _outline(forest: Forest, siblings: list[Hashable], indent: str, top: bool = False) -> list[str]:
    """Draw subtrees, each chain of only children on one line."""
    lines = []
    for index, vertex in enumerate(siblings, start=1):
        chain = [vertex]
        while len(children := forest.children[chain[-1]]) == 1:
            chain += children
        branch, below = (
            ("", "") if top else ("`- ", "   ") if index == len(siblings) else ("|- ", "|  ")
        )
        lines.append(indent + branch + " > ".join(map(spelled, chain)))
        lines += _outline(forest, children, indent + below)
    return lines
