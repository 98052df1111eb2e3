"""Which exact question to work on next, for one irreducible graph."""

import math
from contextlib import suppress

from treedepth._bounds.climb import Climb
from treedepth._budget import SECOND, Budget
from treedepth._exact.decision import Decision, is_dense, shares_for
from treedepth._exact.tables import solve_by_table, table_costs
from treedepth._interval import Interval
from treedepth._native import kernels

# The refutation has this head start, and then gives the climb a small share of the work.
_HEAD_START = SECOND // 5
_SMALL_SHARE, _EVEN_SHARE = 0.12, 0.5
# The share is even once the refutation has taken long, and on a sparse graph while the gap between
# the bounds is wide, or is fair and the work no longer quick.
_LONG, _QUICK = 20 * SECOND, 2 * SECOND
_WIDE_GAP, _FAIR_GAP = 7, 3
# If even the minors, being slow already, promise this much work, the refutation is given up.
_SLOW, _OUT_OF_REACH = SECOND, 250 * SECOND
# With a gap like this the climb goes first: it narrows the gap at once if a proof is in reach.
_HUGE_GAP = 14
# From this gap on, a refutation that is slow or out of reach is not to be expected at all.
_FAR_GAP = 4


class Prover:
    """Refutes the target on the whole graph, and climbs towards it on minors.

    The climb is often the faster way there, but not reliably, so the two share the work.
    """

    def __init__(
        self, interval: Interval, budget: Budget, climb: Climb | None, direct: bool
    ) -> None:
        self._interval, self._budget, self._climb = interval, budget, climb
        self._tables = table_costs(interval.graph, budget) if direct else {"dp": math.inf}
        self._decision: Decision | None = None
        # Targets from this one up are not refuted directly.
        self._given_up_from = math.inf if direct else 0
        self._waits_for_climb = False
        self._owed_to_climb = -_SMALL_SHARE * _HEAD_START
        self.work = 0.0
        #: Whether a search has given way at the memory limit.
        self.is_cramped = False

    @property
    def is_far_off(self) -> bool:
        """Whether a proof of optimality is not to be expected soon."""
        return self._gap >= _FAR_GAP and (self._is_out_of_reach or self._has_taken_long)

    @property
    def is_in_doubt(self) -> bool:
        """Whether the proof is slow to come, and the target may well have a tree."""
        is_slow = self.work > _QUICK
        return is_slow and self._gap >= _FAIR_GAP and not is_dense(self._interval.graph)

    @property
    def is_serial(self) -> bool:
        """Whether the next slice will leave the other threads idle."""
        climb = self._climb
        return bool(climb and climb.is_open and climb.is_serial and self._is_climbs_turn)

    def advance(self, work: float) -> bool:
        """Return whether there was anything left to try."""
        if self._decision and (self._is_out_of_reach or self._decision.k != self._interval.target):
            self._decision = None  # which frees its memory
        table = min(self._tables, key=self._tables.__getitem__)
        if self._tables[table] <= self.work:
            # The searches have had as long as the table is sure to take.
            self._decision, self._tables[table] = None, math.inf
            with suppress(MemoryError):
                solve_by_table(self._interval, table, self._budget)
        elif self._climb and self._climb.is_open and self._is_climbs_turn:
            self._advance_climb(self._climb, work)
        elif not self._is_out_of_reach:
            self._advance_decision(work)
        elif self._tables[table] < math.inf:
            self.work = self._tables[table]
        else:
            return False
        return True

    def _advance_decision(self, work: float) -> None:
        graph, k = self._interval.graph, self._interval.target
        if not self._decision:
            self._decision = Decision(graph, k, self._budget, shares_for(graph))
            self.work += self._decision.setup_work
        decision, before = self._decision, self._decision.work
        decision.advance(work)
        decision.report_to(self._interval)
        self.work += decision.work - before
        self._owed_to_climb += self._share * (decision.work - before)
        self.is_cramped |= decision.out_of_memory
        if not decision.is_open:
            self._decision, self._given_up_from = None, k

    def _advance_climb(self, climb: Climb, work: float) -> None:
        before = climb.work
        try:
            climb.advance(work)
        except MemoryError:
            self.is_cramped = True
            if self._decision:
                # The climb needs less, so it gets all the memory and tries again.
                self._decision, self._waits_for_climb = None, True
                climb.restart()
        self.work += climb.work - before
        if not self._is_out_of_reach:
            self._owed_to_climb -= (1 - self._share) * (climb.work - before)

    @property
    def _gap(self) -> int:
        return self._interval.target - self._interval.good_enough

    @property
    def _has_taken_long(self) -> bool:
        return bool(self._decision and self._decision.work > _LONG)

    @property
    def _is_climbs_turn(self) -> bool:
        return self._owed_to_climb > 0 or self._is_out_of_reach

    @property
    def _share(self) -> float:
        is_wide = self._gap >= _WIDE_GAP and not is_dense(self._interval.graph)
        return _EVEN_SHARE if is_wide or self.is_in_doubt or self._has_taken_long else _SMALL_SHARE

    @property
    def _is_out_of_reach(self) -> bool:
        """Whether it is useless to work on the target directly."""
        graph, climb = self._interval.graph, self._climb
        if self._interval.target >= self._given_up_from:
            return True
        if not climb:
            return False
        is_too_large = graph.size > kernels.MAX_SEARCH_VERTICES and self._gap >= _FAR_GAP
        if climb.is_open and (is_too_large or self._waits_for_climb):
            return True
        # The minors say nothing about top-down, which is the faster search on a dense graph.
        if is_dense(graph):
            return False
        if climb.is_open and self._gap >= _HUGE_GAP:
            return True
        return climb.expected(0) > _SLOW and climb.expected(self._gap) > _OUT_OF_REACH
