"""The suites of the full run that solve graphs of every kind, most of them beside the peers."""

import csv
import re
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

from cases import Case, cases_in
from comparison import Record
from files import PROJECT, graph_name
from fresh_graphs import write_fresh_graphs
from measure import Run, measure
from processes import OURS
from report import Row
from solvers import Instance, Solver

PROOF_SECONDS = 10
TREE_SECONDS = 5
BOUND_SECONDS = 30
HARD_SECONDS = 180
PROGRESS_SECONDS = 0.5, 1, 2, 4, 8
_PROGRESS_GRAPHS = "road_NY copter2 bricks_22 circuit_sqrt social_crocodile logistics.a.cnf"
# Of each kind in field/medium, one graph in so many runs, in the order of their names.
STRIDE = 12
_US = Solver("treedepth")


@dataclass(frozen=True)
class Contests:
    data: Path
    peers: list[Solver]

    def proofs(self) -> Iterator[Row]:
        for case in self._sample("proof"):
            yield from self._race(case, ["exact"], [PROOF_SECONDS])

    def trees(self) -> Iterator[Row]:
        with tempfile.TemporaryDirectory() as folder:
            fresh = (
                Case("depth", "not tuned on", path.stem, path, 0)
                for path in write_fresh_graphs(Path(folder))
            )
            for case in [*self._sample("depth"), *fresh]:
                if case.kind != "minor":
                    yield from self._race(case, ["heuristic", "metis"], [TREE_SECONDS])

    def progress(self) -> Iterator[Row]:
        """A peer shows its tree only when it is stopped, so each time is a run of its own."""
        for case in self._cases("depth"):
            if case.name in _PROGRESS_GRAPHS.split():
                yield from self._race(case, ["heuristic", "metis"], PROGRESS_SECONDS)

    def bounds(self) -> Iterator[Row]:
        for case in self._cases("bound"):
            yield from self._race(case, [], [BOUND_SECONDS])

    def hard_proofs(self) -> Iterator[Row]:
        """The symmetric graphs, and what PACE left open. Those with a known proof get more time."""
        with (self.data / "pace/exact.csv").open(encoding="utf-8") as file:
            left_open = [row["instance"] for row in csv.DictReader(file) if not row["treedepth"]]
        paths = [p for name in left_open for p in self.data.glob(f"pace/exact/{name}.gr*")]
        proved = set(re.findall(r"[\w-]+", (PROJECT / "results/table.csv").read_text()))
        for path in [*sorted(self.data.glob("named/*.gr")), *paths]:
            name = graph_name(path)
            instance = Instance(path)
            limit = HARD_SECONDS if name in proved else PROOF_SECONDS
            command = f"{OURS} --threads 2 --memory-limit 8G --time-limit {limit}"
            run = measure(instance.file, _US.name, command, limit + 1, instance.graph)
            kind = "left open" if path in paths else "symmetric"
            yield _row(Case("hard", kind, name, path, limit), instance, _US, run, limit)

    def _cases(self, track: str) -> list[Case]:
        return [case for case in cases_in(self.data) if case.track == track]

    def _sample(self, track: str) -> Iterator[Case]:
        seen: dict[str, int] = defaultdict(int)
        for case in self._cases(track):
            is_sampled = case.path.parent.name == "medium"
            if not is_sampled or seen[case.kind] % STRIDE == 0:
                yield case
            if is_sampled:
                seen[case.kind] += 1

    def _race(self, case: Case, roles: list[str], limits: Iterable[float]) -> Iterator[Row]:
        instance = Instance(case.path)
        for solver in [_US, *(peer for peer in self.peers if peer.role in roles)]:
            if solver.role == "metis":
                yield _row(case, instance, solver, instance.metis(solver.command), None)
                continue
            for limit in limits:
                yield _row(case, instance, solver, solver.timed(instance, limit), limit)


def _row(case: Case, instance: Instance, solver: Solver, run: Run, limit: float | None) -> Row:
    record = asdict(Record.of(case, solver, 0, run))
    # The cause names a temporary file.
    record["problem"] = record["problem"].partition(":")[0]
    return record | {"vertices": len(instance.graph), "limit": limit}
