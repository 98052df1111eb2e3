"""Compare the first solver with each other one: the worst cases, and then each kind of graph."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean, geometric_mean, variance

from cases import TRACKS, Case
from measure import Run
from report import markdown
from solvers import Solver

# A proof takes at least this long in the comparison, or the start of Python would decide it.
_LEAST_SECONDS = 1
# One graph is a loss by itself from this factor.
_MUCH_WORSE = 1.05


@dataclass(frozen=True)
class Record:
    track: str
    kind: str
    graph: str
    solver: str
    seed: int
    seconds: float
    megabytes: int
    #: 0 if there is none.
    depth: int
    lower_bound: int
    known: int
    problem: str

    @classmethod
    def of(cls, case: Case, solver: Solver, seed: int, run: Run) -> "Record":
        bound = run.depth if solver.role == "exact" and run.finished else run.lower_bound
        figures = run.seconds, round(run.megabytes), run.depth or 0, bound or 0, case.known or 0
        return cls(case.track, case.kind, case.name, solver.name, seed, *figures, run.problem)

    @classmethod
    def from_row(cls, row: dict[str, str]) -> "Record":
        return cls(**{name: kind(row[name]) for name, kind in cls.__annotations__.items()})

    @property
    def is_proof(self) -> bool:
        return 0 < self.depth == self.lower_bound

    @property
    def cost(self) -> float:
        """The logarithm of the track's figure, such that less is better.

        A run without a proof counts twice, and one without a tree has no finite cost.
        """
        track = TRACKS[self.track]
        if track.figure == "seconds":
            return math.log(max(self.seconds, _LEAST_SECONDS) * (1 if self.is_proof else 2))
        if track.figure == "bound":
            return -math.log(max(1, self.lower_bound))
        return math.log(self.depth) if self.depth else math.inf

    def __str__(self) -> str:
        if TRACKS[self.track].figure == "depth" or not self.depth:
            return str(self.depth or "-")
        return f"{self.seconds:.1f} s" if self.is_proof else f"{self.lower_bound}..{self.depth}"


def faults(records: Sequence[Record]) -> list[str]:
    """Return invalid trees, and claims that a published value or another tree contradicts."""
    best: dict[str, float] = defaultdict(lambda: math.inf)
    for r in records:
        best[r.graph] = min(best[r.graph], r.depth or math.inf, r.known or math.inf)
    found = []
    for r in records:
        if r.problem.startswith("invalid"):
            found.append(f"{r.solver} on {r.graph}: {r.problem}")
        elif r.lower_bound > best[r.graph]:
            found.append(
                f"{r.solver} on {r.graph}: claims {r.lower_bound}, but {best[r.graph]} is possible"
            )
        elif r.track == "proof" and 0 < r.depth < r.known:
            found.append(f"{r.solver} on {r.graph}: {r.depth} is below the optimum")
    return found


def losses(records: Sequence[Record], solvers: Sequence[str]) -> list[str]:
    """Return our runs without a tree, and where another solver is better beyond the noise."""
    ours = [r for r in records if r.solver == solvers[0]]
    found = [f"loss: no tree for {r.graph} on the track {r.track}" for r in ours if not r.depth]
    for name in TRACKS:
        if own := [r for r in records if r.track == name]:
            found += (f"loss on the track {name}: {x}" for x in Comparison(own, solvers).losses())
    return found


def report(records: Sequence[Record], solvers: Sequence[str], worst: int) -> dict[str, str]:
    """Return the tables of each track."""
    sections = {}
    for name, track in TRACKS.items():
        if own := [r for r in records if r.track == name]:
            sections[name] = f"**{track.title}**\n\n{Comparison(own, solvers).tables(worst)}"
    return sections


class Comparison:
    """One track. A ratio is ours over the other's, and is inverted for bounds: above 1 is worse."""

    def __init__(self, records: Sequence[Record], solvers: Sequence[str]) -> None:
        self._runs: dict[tuple[str, str], list[Record]] = defaultdict(list)
        for record in records:
            self._runs[record.graph, record.solver].append(record)
        self._kinds = {record.graph: record.kind for record in records}
        self._ours, *others = solvers
        self._others = [name for name in others if any(r.solver == name for r in records)]

    def tables(self, worst: int) -> str:
        graphs = list(self._kinds)
        pairs = [(g, other) for other in self._others for g in self._shared(graphs, other)]
        pairs.sort(key=lambda pair: -self.difference([pair[0]], pair[1])[0])
        cases = (
            [g, self._shown(g, self._ours), f"{o}: {self._shown(g, o)}", self._ratio([g], o)]
            for g, o in pairs[:worst]
        )
        groups = self._groups()
        kinds = (
            [kind, len(group), self._summary(group, self._ours)]
            + [self._against(group, other) for other in self._others]
            for kind, group in (groups | {"all": graphs} if len(groups) > 1 else groups).items()
        )
        header = ["kind", "graphs", self._ours, *(f"against {other}" for other in self._others)]
        by_kind = markdown(header, kinds)
        if not pairs:
            return by_kind
        return markdown(["worst cases", self._ours, "the other", "ratio"], cases) + "\n" + by_kind

    def losses(self) -> Iterator[str]:
        """Yield each kind that is worse beyond the noise, and each graph that is so by much."""
        single = {graph: [graph] for graph in self._kinds}
        for other in self._others:
            for groups, least in (self._groups(), 0), (single, math.log(_MUCH_WORSE)):
                for name, group in groups.items():
                    if shared := self._shared(group, other):
                        difference, noise = self.difference(shared, other)
                        if difference > max(noise, least):
                            yield f"{name} against {other}, by {math.exp(difference):.3f}"

    def _groups(self) -> dict[str, list[str]]:
        return {k: [g for g in self._kinds if self._kinds[g] == k] for k in self._kinds.values()}

    def difference(self, graphs: Sequence[str], other: str) -> tuple[float, float]:
        """Return the mean difference in cost, and twice its standard error from the seeds."""
        differences = []
        spread = 0.0
        for graph in graphs:
            ours, theirs = self._costs(graph, self._ours), self._costs(graph, other)
            if len(ours) < len(self._runs[graph, self._ours]):
                return math.inf, 0  # one of our runs gave no tree
            differences.append(fmean(ours) - fmean(theirs))
            spread += self._variance(graph) * (1 / len(ours) + 1 / len(theirs))
        return fmean(differences), 2 * math.sqrt(spread) / len(graphs)

    def _variance(self, graph: str) -> float:
        """A few seeds say little about one graph, so its whole kind counts as much."""
        kin = [g for g, kind in self._kinds.items() if kind == self._kinds[graph]]
        solvers = [self._ours, *self._others]
        samples = ([self._costs(g, s) for g in group for s in solvers] for group in ([graph], kin))
        return fmean(fmean([variance(c) for c in each if len(c) > 1] or [0]) for each in samples)

    def _costs(self, graph: str, solver: str) -> list[float]:
        return [r.cost for r in self._runs[graph, solver] if r.cost < math.inf]

    def _shared(self, graphs: Sequence[str], other: str) -> list[str]:
        """Return the graphs that we ran, with whatever result, and on which the other has one."""
        return [g for g in graphs if self._costs(g, other) and self._runs[g, self._ours]]

    def _ratio(self, graphs: Sequence[str], other: str) -> str:
        difference, noise = self.difference(graphs, other)
        ratio = f"{math.exp(difference):.3f}"
        return f"{ratio} (within noise)" if 0 < abs(difference) <= noise else ratio

    def _against(self, graphs: Sequence[str], other: str) -> str:
        if not (shared := self._shared(graphs, other)):
            return ""
        worst = math.exp(max(self.difference([graph], other)[0] for graph in shared))
        return f"{self._ratio(shared, other)}, worst {worst:.2f}; {self._summary(graphs, other)}"

    def _summary(self, graphs: Sequence[str], solver: str) -> str:
        """Proofs are counted in the mean over the seeds. The score is PACE's."""
        runs = [self._runs[graph, solver] for graph in graphs if self._runs[graph, solver]]
        if not runs:
            return ""
        figure = TRACKS[runs[0][0].track].figure
        flat = [r for each in runs for r in each]
        if figure == "seconds":
            return f"{sum(fmean(r.is_proof for r in each) for each in runs):g} proved"
        if figure == "bound":
            ratios = [r.depth / r.lower_bound for r in flat if r.depth and r.lower_bound]
            return f"depth / bound {geometric_mean(ratios or [math.inf]):.2f}"
        if all(r.known for r in flat):
            return f"score {fmean(100 * r.known / (r.depth or math.inf) for r in flat):.1f}"
        return f"depth {geometric_mean([r.depth for r in flat if r.depth] or [1]):.1f}"

    def _shown(self, graph: str, solver: str) -> str:
        return ", ".join(map(str, self._runs[graph, solver]))
