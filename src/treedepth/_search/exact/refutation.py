"""Refute one less than the best depth, on the whole graph."""

import math

from treedepth._search.exact.decision import Decision, shares_for
from treedepth._work.technique import Setting, Technique


class Refutation(Technique):
    """Bottom-up and top-down, on the same reduced graph. It takes what work the others leave."""

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._outlook.given_up_from = math.inf

    @property
    def is_open(self) -> bool:
        outlook = self._outlook
        is_open = not outlook.is_out_of_reach
        if outlook.attempt and not (is_open and outlook.attempt.k == self._interval.target):
            outlook.attempt = None
        return is_open

    def advance(self, work: float, spare: int = 0) -> float:
        graph, outlook, setup = self._interval.graph, self._outlook, 0
        if not isinstance(decision := outlook.attempt, Decision):
            decision = Decision(graph, self._interval.target, self._budget, shares_for(graph))
            outlook.attempt, setup = decision, decision.setup_work
        before = decision.work
        decision.advance(work)
        decision.report_to(self._interval)
        outlook.direct_work += decision.work - before
        outlook.is_cramped |= decision.out_of_memory
        if not decision.is_open:
            outlook.attempt, outlook.given_up_from = None, decision.k
        return setup + decision.work - before
