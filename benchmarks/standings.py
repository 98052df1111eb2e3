"""Who did how well in the full run: what its tables and its plots both need."""

import math
from collections import defaultdict
from collections.abc import Iterable

from report import Row

US = "treedepth"


def grouped(rows: Iterable[Row], key: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    return dict(groups)


def races(rows: Iterable[Row]) -> list[dict[str, Row]]:
    """For each graph, the row of each solver."""
    return [{row["solver"]: row for row in each} for each in grouped(rows, "graph").values()]


def peers(rows: Iterable[Row]) -> list[str]:
    return [name for name in grouped(rows, "solver") if name != US]


def is_proof(row: Row) -> bool:
    return 0 < row["depth"] == row["lower_bound"] and row["seconds"] <= row["limit"]


def best_peer(race: dict[str, Row]) -> Row:
    """The peer with the shallowest tree."""
    others = (row for name, row in race.items() if name != US and row["depth"])
    return min(others, key=lambda row: row["depth"])


def depth_ratios(rows: Iterable[Row], peer: str | None = None) -> list[float]:
    """Our depth over that of a peer, or of the best one, wherever it gave a tree.

    Where we gave none, the ratio is infinite.
    """
    pairs = ((race[US], race[peer] if peer else best_peer(race)) for race in races(rows))
    return [(ours["depth"] or math.inf) / other["depth"] for ours, other in pairs if other["depth"]]
