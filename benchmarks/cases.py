"""What the benchmark runs: graphs of every kind, each on the tracks that suit it."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from files import graph_name


class Track(NamedTuple):
    """`figure` is what counts: the depth, the lower bound, or the seconds for a proof."""

    title: str
    figure: str
    seconds: float
    #: The peers that take part, and their time.
    peers: str = ""
    peer_seconds: float = 0
    flags: str = ""


TRACKS = {
    "first": Track("Depth in METIS's time + 0.5 s", "depth", 0.5, "metis", 600),
    "depth": Track("Depth in 3 s, and the peers' in 2 s", "depth", 3, "heuristic", 2),
    "heuristic": Track("The heuristic in 10 s", "depth", 10, "heuristic", 10, "--method heuristic"),
    "proof": Track("Seconds for a proof, up to 20", "seconds", 20, "exact", 20),
    "bound": Track("Lower bound in 60 s", "bound", 60),
}

# For each pattern of files, the tracks, and the kind of the graphs. The first that fits counts.
_LARGE = "first depth"
_MEDIUM = "depth proof"
_KINDS = [
    ("real/road_*", "roads", f"{_LARGE} bound"),
    ("real/transit_*", "roads", f"{_LARGE} bound"),
    ("real/memplus*", "circuit", f"{_LARGE} bound"),
    ("real/*", "mesh", f"{_LARGE} bound"),
    ("field/large/mesh_*", "mesh", _LARGE),
    ("field/large/solid_*", "mesh", _LARGE),
    ("field/large/bricks_*", "stiffness", _LARGE),
    ("field/large/elastic_*", "stiffness", _LARGE),
    ("field/large/kkt_*", "KKT", _LARGE),
    ("field/large/circuit_*", "circuit", _LARGE),
    ("field/large/netlist_*", "circuit", _LARGE),
    ("field/large/*", "network", _LARGE),
    ("field/medium/*.cnf*", "SAT", _MEDIUM),
    ("field/medium/cfg_*", "control flow", _MEDIUM),
    ("field/medium/ex*", "PACE 2017", _MEDIUM),
    ("field/medium/*", "graphical model", _MEDIUM),
    ("field/minors/*", "minor", "depth"),
    ("named/*", "symmetric", "proof"),
    ("pace/exact/*", "PACE 2020 exact", "proof"),
    ("pace/heur/*", "PACE 2020 heuristic", "depth heuristic"),
]


class Case(NamedTuple):
    track: str
    kind: str
    name: str
    path: Path
    seconds: float
    #: The published tree-depth, or the best depth known.
    known: int | None = None


def cases_in(data: Path) -> Iterator[Case]:
    """Of PACE 2020, only the instances with a published depth and the heuristic sample run."""
    known = _published(data / "pace/exact.csv") | _published(data / "pace/peers-heur.csv")
    seen = set()
    for pattern, kind, tracks in _KINDS:
        for path in sorted(set(data.glob(pattern)) - seen):
            seen.add(path)
            name = graph_name(path)
            for track in tracks.split() if name in known or "pace/" not in pattern else []:
                yield Case(track, kind, name, path, TRACKS[track].seconds, known.get(name))


def _published(path: Path) -> dict[str, int]:
    if not path.exists():
        return {}
    with path.open(newline="", encoding="utf-8") as file:
        pairs = [
            (r["instance"], r.get("treedepth", r.get("best_known"))) for r in csv.DictReader(file)
        ]
    return {name: int(depth) for name, depth in pairs if depth}
