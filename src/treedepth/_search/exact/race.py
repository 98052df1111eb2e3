"""Put one question to bottom-up and to the top-down search with obstacles, until one answers.

On a sparse minor the second is several times as quick, and on a dense one far slower. The minors of
one graph are alike, so whichever has lately answered gets most of the work.
"""

from dataclasses import dataclass

from treedepth._native import Csr
from treedepth._search.exact.decision import BOTTOM_UP, WITH_OBSTACLES, Decision
from treedepth._work.interval import Tree
from treedepth._work.parameters import Parameters
from treedepth._work.question import Origin
from treedepth._work.ticks import MOMENT
from treedepth._work.worker import Worker


@dataclass(frozen=True)
class RaceParameters(Parameters):
    #: Each search gets this much work before the favourite counts, so that the other can win.
    even_work: float = 3 * MOMENT
    #: From then on the favourite gets this many times as much for each win by which it leads,
    lead_factor: float = 2.5
    #: up to so many wins.
    most_lead: int = 3


class Form:
    """By how many refutations the search with obstacles has lately led."""

    def __init__(self) -> None:
        self._tuned = RaceParameters.current()
        self._lead = 0

    def note_win(self, search: str) -> None:
        most = self._tuned.most_lead
        step = 1 if search == WITH_OBSTACLES else -1
        self._lead = max(-most, min(most, self._lead + step))

    def charge_for(self, decision: Decision) -> float:
        """Return its work, as it counts against that of the other."""
        lead = self._lead if decision.source == WITH_OBSTACLES else -self._lead
        beyond = max(0, decision.work - self._tuned.even_work)
        return decision.work - beyond + beyond * self._tuned.lead_factor ** max(0, -lead)


class Race:
    """It is used like a `Decision`. Only bottom-up is saved and shared out."""

    def __init__(
        self, graph: Csr, k: int, worker: Worker, form: Form, origin: Origin, expected: float
    ) -> None:
        self.k = k
        self.answer: bool | None = None
        self.tree: Tree | None = None
        self._form = form
        self._decisions = [
            Decision(graph, k, worker, WITH_OBSTACLES),
            Decision(graph, k, worker, BOTTOM_UP, may_last=True, origin=origin, expected=expected),
        ]

    @property
    def is_open(self) -> bool:
        return all(decision.is_open for decision in self._decisions)

    @property
    def work(self) -> float:
        return sum(decision.work for decision in self._decisions)

    def advance(self, work: float) -> bool | None:
        decision = min(self._decisions, key=self._form.charge_for)
        self.answer = decision.advance(work)
        self.tree = decision.tree
        if self.answer is False:
            self._form.note_win(decision.source)
        return self.answer
