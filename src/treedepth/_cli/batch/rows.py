"""What `treedepth batch` writes for each graph."""

import csv
import io
import json
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from treedepth._io.writers.tables import spreadsheet_safe
from treedepth._model.printable import printable
from treedepth._model.result import Result

#: The only graph6 code that starts like a formula. By itself it is none, and it must read back.
_ONE_VERTEX = "@"


class Row(NamedTuple):
    graph: str
    vertices: int | None = None
    edges: int | None = None
    depth: int | None = None
    lower_bound: int | None = None
    optimal: bool | None = None
    stop_reason: str | None = None
    error: str | None = None


@dataclass
class Output:
    """The text and the tallies of some graphs. `format` is csv, jsonl, counts or lines."""

    format: str
    at_most: int | None
    pieces: list[str] = field(default_factory=list)
    counts: Counter[int] = field(default_factory=Counter)
    graphs: int = 0
    failed: int = 0
    undecided: int = 0
    #: For standard error, where the format has no place for them.
    messages: list[str] = field(default_factory=list)

    def add_error(self, name: str, error: str) -> None:
        self.graphs += 1
        self.failed += 1
        self._add_problem(Row(name, error=error))

    def add_result(self, name: str, line: str, result: Result) -> None:
        """`line` is what a filter passes on."""
        self.graphs += 1
        graph = result.graph
        limit = self.at_most
        row = Row(
            name,
            len(graph),
            graph.num_edges,
            result.depth,
            result.lower_bound,
            result.optimal,
            result.stop_reason,
        )
        bounds = f"{name}: the tree-depth is between {result.lower_bound} and {result.depth}"
        if limit is not None and result.lower_bound > limit:
            return
        if limit is not None and result.depth > limit:
            self.undecided += 1
            self._add_problem(row._replace(error=f"{bounds}, so it is undecided"))
        elif self.format != "counts":
            self.pieces.append(f"{line}\n" if self.format == "lines" else self._render(row))
        elif result.optimal:
            self.counts[result.depth] += 1
        else:
            self.failed += 1
            self._add_problem(row._replace(error=f"{bounds}, so it is not counted"))

    def add_small_graphs(self, codes: list[str], solved: NDArray[np.uint8]) -> None:
        """Add rows of (vertices, edges, depth) in bulk. Only the few distinct ones are rendered."""
        self.graphs += len(solved)
        kept = np.flatnonzero(
            solved[:, 2] <= min(255, 255 if self.at_most is None else self.at_most)
        )
        if self.format == "counts":
            self.counts += Counter(dict(enumerate(np.bincount(solved[kept, 2]).tolist())))
            return
        parts = np.full((len(kept), 3), "", dtype=object)
        parts[:, 1] = np.array(codes, dtype=object)[kept]
        parts[:, 2] = "\n"
        if self.format != "lines":
            keys, which = np.unique(
                solved[kept] @ np.array([1 << 16, 1 << 8, 1]), return_inverse=True
            )
            rows = [
                Row("CODE", k >> 16, k >> 8 & 255, k & 255, k & 255, True, "optimal")
                for k in keys.tolist()
            ]
            around = np.array([self._render(row).split("CODE") for row in rows], dtype=object)
            parts[:, ::2] = around.reshape(-1, 2)[which]
        text = "".join(parts.ravel().tolist())
        self.pieces.append(text.replace("\\", "\\\\") if self.format == "jsonl" else text)

    def _add_problem(self, row: Row) -> None:
        if self.format in ("csv", "jsonl"):
            self.pieces.append(self._render(row))
        else:
            self.messages.append(str(row.error))

    def _render(self, row: Row) -> str:
        if self.format == "jsonl":
            return json.dumps(row._asdict()) + "\n"
        cells = [
            str(cell).lower() if isinstance(cell, bool) else spreadsheet_safe(cell, printable)
            for cell in row
        ]
        if row.graph == _ONE_VERTEX:
            cells[0] = row.graph
        line = io.StringIO()
        csv.writer(line, lineterminator="\n").writerow(cells)
        return line.getvalue()


def header(format: str) -> str:
    return ",".join(Row._fields) + "\n" if format == "csv" else ""
