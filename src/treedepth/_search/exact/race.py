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
    #: When the run holds this share of its memory, the one that has had less work gives way.
    most_memory: float = 0.6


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
        self, graph: Csr, k: int, worker: Worker, form: Form, origin: Origin | None, expected: float
    ) -> None:
        self.k = k
        self.answer: bool | None = None
        self.tree: Tree | None = None
        #: Of both searches together.
        self.work = 0
        self._form = form
        self._limits = worker.budget.limits
        self._tuned = RaceParameters.current()
        self._decisions = [
            Decision(graph, k, worker, WITH_OBSTACLES),
            Decision(graph, k, worker, BOTTOM_UP, may_last=True, origin=origin, expected=expected),
        ]

    @property
    def is_open(self) -> bool:
        return all(decision.is_open for decision in self._decisions)

    def advance(self, work: float) -> bool | None:
        if len(self._decisions) > 1 and self._is_cramped():
            self._decisions = [max(self._decisions, key=lambda decision: decision.work)]
        decision = min(self._decisions, key=self._form.charge_for)
        began = decision.work
        self.answer = decision.advance(work)
        self.work += decision.work - began
        self.tree = decision.tree
        if self.answer is False:
            self._form.note_win(decision.source)
        return self.answer

    def _is_cramped(self) -> bool:
        used = self._limits.bytes_used
        has_begun = all(decision.work > self._tuned.even_work for decision in self._decisions)
        return has_begun and used > self._tuned.most_memory * (used + self._limits.bytes_left)
