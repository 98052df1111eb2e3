"""The engine as a technique: how much of the work goes into looking for a shallower tree."""

import math
from collections.abc import Collection

from treedepth._search.upper.engine import Engine
from treedepth._work import tuning
from treedepth._work.budget import sweep_work
from treedepth._work.technique import Setting, Technique


class Heuristic(Technique):
    """`most_share` caps its work for each unit of proof. Alone, with None, it makes one pass."""

    proves = False

    def __init__(
        self, setting: Setting, most_share: float | None = None, without: Collection[str] = ()
    ) -> None:
        super().__init__(setting)
        self._engine = Engine(setting.interval, setting.budget, setting.random, without)
        self._sweep, self._most_share = sweep_work(setting.interval.graph), most_share
        self._earned = self._proof_work = 0.0

    @property
    def is_open(self) -> bool:
        return self._work_left > 0

    @property
    def is_due(self) -> bool:
        """It keeps the floor while it has improved lately, but never all of it."""
        engine, proof_work = self._engine, self._outlook.proof_work
        self._earned += self._share * (proof_work - self._proof_work)
        self._proof_work = proof_work
        due = tuning.OPENING_SWEEPS * self._sweep + tuning.PATIENCE * engine.work_at_last_gain
        cap = tuning.HEURISTIC_ALONE + (self._most_share or 0) * proof_work
        if self._outlook.is_bound_rising:
            cap = min(
                cap, tuning.HEURISTIC_BEFORE_ROUTING + tuning.SHARE_BESIDE_ROUTING * proof_work
            )
        return engine.work < min(due + self._earned, cap)

    def advance(self, work: float, spare: int = 0) -> float:
        before = self._engine.work
        if not self._outlook.can_prove:
            work = min(self._work_left, 4 * before + self._sweep)
        self._engine.advance(work, spare)
        return self._engine.work - before

    @property
    def _work_left(self) -> float:
        # With no search left a tree might still meet the bound, unless memory was what ended them.
        may_meet_bound = self._most_share is not None and not self._outlook.is_cramped
        if self._budget.has_deadline or self._outlook.can_prove or may_meet_bound:
            return math.inf
        return min(tuning.PASS_SWEEPS * self._sweep, tuning.LONGEST_PASS) - self._engine.work

    @property
    def _share(self) -> float:
        if self._outlook.is_far_off:
            return tuning.SHARE_FAR_OFF
        if self._outlook.is_in_doubt:
            return tuning.SHARE_IN_DOUBT
        is_early = self._outlook.proof_work < tuning.QUICK_PROOF
        return tuning.EARLY_SHARE if is_early else tuning.LATE_SHARE
