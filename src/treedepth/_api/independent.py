"""Have a lower bound confirmed by the checker that shares no code with the searches.

They may still pick the minor that it gets. That needs no trust, since the minor is checked too.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import numpy as np

from treedepth._api.bearing import connected_claim
from treedepth._api.shrinking import smaller_witness
from treedepth._io.writers.certificate import certificate_text, pace_text
from treedepth._model.errors import GraphTooLarge, InvalidDecomposition
from treedepth._model.forest import Forest
from treedepth._model.graph import Graph
from treedepth._model.log import logger
from treedepth._model.progress import Progress
from treedepth._model.result import Result, StopReason
from treedepth._model.stops import LimitReached
from treedepth._model.witness import Claim
from treedepth._native import kernels
from treedepth._search.exact.claims import is_quicker_from_top
from treedepth._search.exact.permutations import orbit_representatives
from treedepth._work import machine
from treedepth._work.budget import Budget, OutOfTime
from treedepth._work.threads import run_watched

# A check that takes longer than the first is worth a smaller witness. That, and choosing the
# search, each have this cost at most.
_TRIAL_SECONDS = 2
_PREPARING_SECONDS = 30
_PREPARING_SHARE = 0.25
_REPORT_SECONDS = 0.05
# With at most so many orbits for each vertex, the group saves more than shrinking would.
_MOST_ORBITS = 0.3
_LARGEST_CRITICAL_MINOR = 400
#: The checker indexes all the images of its sets up to this number.
MOST_IMAGES = 3e7


def _name_of(claim: Claim) -> str:
    if not claim.witness:
        return "the graph itself"
    name = f"a minor with {len(claim.witness.minor):,} vertices"
    return f"{name} in {len(claim.witness.floors):,} parts" if claim.witness.floors else name


class IndependentCheck:
    def __init__(
        self,
        graph: Graph,
        forest: Forest,
        claim: Claim,
        budget: Budget,
        on_progress: Callable[[Progress], object] | None,
    ) -> None:
        self._graph = graph
        self._forest = forest
        self._claim = claim
        self._budget = budget
        self._on_progress = on_progress
        self._told_at = -math.inf
        self._most_resident = machine.resident() + budget.limits.bytes_left

    def run(self) -> str:
        """Return what confirmed the bound."""
        budget = self._budget
        with self._limits_told():
            claim = self._with_search(self._connected(self._claim))
            if not claim.from_top and self._is_worth_shrinking(claim):
                with suppress(OutOfTime, MemoryError, GraphTooLarge):
                    until = min(budget.seconds, budget.limits.elapsed + _TRIAL_SECONDS)
                    return self._check(claim, until)
                budget.check()
                claim = self._with_search(self._shrunk(claim))
            return self._check(claim, budget.seconds)

    def claim_to_certify(self) -> Claim:
        """Return the claim in a form that the checker takes, or raise as `run` does."""
        with self._limits_told():
            claim = self._connected(self._claim)
            if self._is_too_large(claim):
                claim = self._shrunk(claim)
            self._require_small(claim)
            return self._with_search(claim)

    @contextmanager
    def _limits_told(self) -> Iterator[None]:
        try:
            yield
        except OutOfTime:
            raise LimitReached(self._result("time_limit")) from None
        except MemoryError:
            raise LimitReached(self._result("memory_limit")) from None

    def _connected(self, claim: Claim) -> Claim:
        return connected_claim(self._graph, self._forest, claim, self._budget)

    def _preparing(self) -> Budget:
        budget = self._budget
        seconds = min(_PREPARING_SECONDS, _PREPARING_SHARE * budget.seconds, budget.seconds_left)
        return Budget(seconds, budget.stated_limit, budget.threads)

    def _with_search(self, claim: Claim) -> Claim:
        if self._is_too_large(claim) or claim.lower_bound <= 1:
            return claim
        witness = claim.witness
        graph = (witness.minor if witness else self._graph)._csr
        if witness and witness._floors:
            graph = witness._floors.minor_of(graph)
        racing = self._preparing()
        verdicts: list[bool] = []
        run_watched(
            lambda: verdicts.append(is_quicker_from_top(graph, claim.lower_bound - 1, racing)),
            lambda: self._tell("choosing a search"),
            racing.interrupt,
        )
        return claim._replace(from_top=verdicts[0])

    def _shrunk(self, claim: Claim) -> Claim:
        shrinking = self._preparing()
        witness = smaller_witness(
            self._graph, claim, shrinking, lambda: self._tell("shrinking the witness"), floors=True
        )
        return self._connected(Claim(claim.lower_bound, witness))

    def _size_of(self, claim: Claim) -> int:
        """Return the vertices of the largest graph that the checker would search."""
        if claim.witness and (floors := claim.witness._floors):
            return max(len(floors.heights), int(np.bincount(floors.parts).max()))
        return len(claim.witness.minor if claim.witness else self._graph)

    def _is_too_large(self, claim: Claim) -> bool:
        return self._size_of(claim) > kernels.MAX_REFUTER_VERTICES and claim.lower_bound > 1

    def _require_small(self, claim: Claim) -> None:
        if self._is_too_large(claim):
            raise GraphTooLarge(
                f"the independent checker takes at most {kernels.MAX_REFUTER_VERTICES} "
                f"vertices, and the smallest witness found has {self._size_of(claim):,}"
            )

    def _is_worth_shrinking(self, claim: Claim) -> bool:
        """A search's own minor is about as small as it can be, and shrinking costs the symmetry."""
        size = self._size_of(claim)
        if claim.generators is not None:
            orbits = np.unique(orbit_representatives(list(claim.generators), size))
            if len(orbits) <= _MOST_ORBITS * size:
                return False
        if size > _LARGEST_CRITICAL_MINOR or not (witness := self._claim.witness):
            return True
        # One in which nothing is contracted comes from a search on the graph itself.
        return not witness._floors and size == np.count_nonzero(witness._sets >= 0)

    def _check(self, claim: Claim, until: float) -> str:
        self._require_small(claim)
        name = _name_of(claim)
        try:
            sets = self._sets(claim, name, until)
        except ValueError as refusal:
            raise InvalidDecomposition(
                f"the lower bound {claim.lower_bound} does not hold: "
                f"the independent checker finds that {refusal}"
            ) from None
        return f"the independent checker, from {sets:,} sets of {name}"

    def _sets(self, claim: Claim, name: str, until: float) -> int:
        budget = self._budget
        logged = 0
        checker = kernels.Checker(budget.threads, budget.limits.bytes_left, MOST_IMAGES)
        texts = (
            "".join(pace_text(self._graph._csr)),
            "".join(certificate_text(self._graph, self._forest, claim)),
        )

        def watch() -> None:
            nonlocal logged
            if budget.limits.elapsed >= until:
                raise OutOfTime
            if machine.resident() > self._most_resident:
                raise MemoryError
            status = f"checking {name}: height {checker.height}, {checker.sets:,} sets so far"
            if logged != (logged := checker.height):
                logger.info("%.2f s: %s", budget.limits.elapsed, status)
            self._tell(status, checker.fraction)

        run_watched(lambda: checker.check(*texts), watch, checker.stop)
        return checker.sets

    def _tell(self, status: str, fraction: float | None = None) -> None:
        now = self._budget.limits.elapsed
        if self._on_progress and now >= self._told_at + _REPORT_SECONDS:
            self._told_at = now
            progress = Progress(
                seconds=now,
                depth=self._forest.depth,
                lower_bound=0,
                source=status,
                fraction=fraction,
                _make_result=lambda: self._result("interrupted"),
            )
            self._on_progress(progress)

    def _result(self, reason: StopReason) -> Result:
        """The tree is verified, but no bound is confirmed yet."""
        return Result(
            graph=self._graph,
            forest=self._forest,
            lower_bound=0,
            stop_reason=reason,
            method="independent",
            seconds=self._budget.limits.elapsed,
        )
