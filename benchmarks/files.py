"""The files of the benchmarks: the folder of public graphs, PACE's format, and lines of JSON."""

import argparse
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

PROJECT = Path(__file__).resolve().parent.parent


def parser_with_data(description: str | None) -> argparse.ArgumentParser:
    """Return the parser of a script whose first argument is the folder of public graphs."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the folder with pace/, real/, field/ and named/")
    return parser


def graph_name(path: Path | str) -> str:
    """The name may have dots of its own, and the file may be compressed."""
    return Path(path).name.partition(".gr")[0]


def write_pace(path: Path, vertices: int, edges: np.ndarray) -> Path:
    lines = "%d %d\n" * len(edges) % tuple((edges + 1).ravel().tolist())
    path.write_text(f"p tdp {vertices} {len(edges)}\n{lines}")
    return path


def write_networkx(path: Path, graph: nx.Graph) -> Path:
    """Write it in PACE's format, with the vertices in their order and without loops."""
    numbered = nx.convert_node_labels_to_integers(graph)
    edges = np.array([(u, v) for u, v in numbered.edges if u != v])
    return write_pace(path, len(numbered), edges)


def read_json_lines(path: Path) -> list[Any]:
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]


def write_json_lines(path: Path, values: Iterable[object]) -> None:
    path.write_text("".join(json.dumps(value) + "\n" for value in values), encoding="utf-8")
