"""The graphs of the scoreboard, each with its kind and its work limit."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import generated as g
import numpy as np
from files import graph_name

import treedepth as td
from treedepth._native import Csr

#: From this many vertices, a graph is also given to `order`.
ORDERED_FROM = 2000


@dataclass(frozen=True)
class Entry:
    kind: str
    name: str
    work_limit: float
    #: Its file within the folder of data, or else what makes its edges.
    source: str | Callable[[], g.Edges]

    def is_at_hand(self, data: Path) -> bool:
        return callable(self.source) or (data / self.source).exists()

    def graph(self, data: Path) -> td.Graph:
        if not callable(self.source):
            return td.read_graph(data / self.source)
        edges = self.source()
        ends = edges.astype(np.int32).ravel()
        return td.Graph._unlabelled(Csr.from_edges(int(edges.max()) + 1, ends))


def _public(kind: str, file: str, work_limit: float) -> Entry:
    return Entry(kind, graph_name(file), work_limit, file)


BOARD = [
    Entry("thin", "strip-3x90", 3, lambda: g.lattice(3, 90)),
    Entry("thin", "strip-2x400", 2, lambda: g.thinned(g.lattice(2, 400, diagonals=True), 0.8)),
    Entry("thin", "path-cubed", 2, lambda: g.path_power(500, 3)),
    Entry("thin", "poses", 2, lambda: g.pose_graph(900, 40)),
    Entry("thin", "pipes", 2, lambda: g.pipes(35, 150)),
    _public("thin", "field/thin/strip_3x100.gr", 3),
    _public("thin", "field/thin/water_KL.gr", 3),
    _public("thin", "field/thin/water_ky4.gr", 2),
    _public("thin", "field/thin/slam_MIT.gr", 2),
    _public("thin", "field/thin/slam_kitti_05.gr", 2),
    _public("thin", "field/thin/power_case1354pegase.gr", 2),
    Entry("mesh", "grid-70x70", 2, lambda: g.lattice(70, 70)),
    Entry("mesh", "triangles-250x250", 6, lambda: g.triangles(250, 250)),
    Entry("mesh", "tetrahedra-20", 3, lambda: g.triangles(20, 20, 20)),
    _public("mesh", "real/4elt.gr.xz", 3),
    _public("mesh", "real/fe_body.gr.xz", 4),
    _public("mesh", "real/copter2.gr.xz", 6),
    _public("mesh", "real/mdual.gr.xz", 10),
    Entry("roads", "streets-100", 2, lambda: g.thinned(g.lattice(100, 100), 0.7)),
    Entry("roads", "streets-500", 8, lambda: g.thinned(g.lattice(500, 500), 0.65)),
    _public("roads", "real/road_NY.gr.xz", 8),
    _public("roads", "real/transit_VBB.gr.xz", 2),
    Entry(
        "stiffness",
        "bricks-11",
        3,
        lambda: g.with_unknowns(g.lattice(11, 11, 11, diagonals=True), 3),
    ),
    Entry("stiffness", "shell-50x50", 3, lambda: g.with_unknowns(g.triangles(50, 50), 6)),
    _public("stiffness", "field/large/bricks_22.gr.xz", 5),
    _public("stiffness", "field/large/elastic_dolphin5K.gr.xz", 4),
    Entry("optimisation", "constraints", 2, lambda: g.with_constraints(g.lattice(50, 50), 300, 4)),
    Entry("optimisation", "dense-rows", 2, lambda: g.with_constraints(g.lattice(80, 80), 12, 1500)),
    Entry("optimisation", "stages", 2, lambda: g.clauses(3000, 1500, 6, 100)),
    _public("optimisation", "field/large/kkt_cvxqp3_m.gr.xz", 2),
    _public("optimisation", "field/large/kkt_aug3dcqp.gr.xz", 2),
    _public("optimisation", "field/lp/lp_dfl001.gr.xz", 2),
    Entry("network", "hubs", 2, lambda: g.with_hubs(8000, 2)),
    Entry("network", "expander", 2, lambda: g.expander(3000)),
    Entry("network", "islands", 2, lambda: g.copies(g.pipes(14, 60), 15)),
    _public("network", "field/large/social_crocodile.gr.xz", 3),
    _public("network", "field/large/power_case9241pegase.gr.xz", 2),
    _public("circuit", "field/large/circuit_sqrt.gr.xz", 3),
    _public("circuit", "field/large/netlist_ibm01.gr.xz", 3),
    _public("circuit", "real/memplus.gr.xz", 2),
    Entry("medium", "formula", 2, lambda: g.clauses(400, 700, 3, 40)),
    Entry("medium", "cubic-150", 2, lambda: g.expander(150)),
    Entry("medium", "kings-12x12", 2, lambda: g.lattice(12, 12, diagonals=True)),
    _public("medium", "field/medium/ex003.gr.xz", 2),
    _public("medium", "field/medium/Promedas_60.gr.xz", 2),
    _public("medium", "field/medium/logistics.a.cnf.gr.xz", 2),
    _public("medium", "pace/exact/exact_195.gr", 3),
    Entry("proof", "series-parallel", 6, lambda: g.series_parallel(300)),
    Entry("proof", "small-pipes", 6, lambda: g.pipes(13, 25)),
    Entry("proof", "few-poses", 6, lambda: g.pose_graph(130, 25)),
    Entry("proof", "strip-4x25", 6, lambda: g.lattice(4, 25)),
    Entry("proof", "small-hubs", 6, lambda: g.with_hubs(100, 2)),
    Entry("proof", "few-clauses", 6, lambda: g.clauses(120, 70, 3, 25)),
    _public("proof", "pace/exact/exact_137.gr", 6),
    _public("proof", "pace/exact/exact_141.gr", 6),
    _public("proof", "pace/exact/exact_165.gr", 6),
    _public("proof", "pace/exact/exact_193.gr", 6),
    _public("proof", "pace/exact/exact_179.gr", 20),
    _public("proof", "field/medium/ex096.gr.xz", 6),
    _public("proof", "named/higman-sims.gr", 8),
]
