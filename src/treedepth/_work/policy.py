"""Who gets how much of the work: one pure function of what the techniques report.

The work is first parted between trees and bounds, and then within each side. Both steps follow
the *promise* of a technique: what it would gain, at its recent rate, from as much work again as all
have had so far. A proof is worth most, so one that is in reach has a promise before any gain.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from treedepth._work.parameters import Parameters
from treedepth._work.ticks import MOMENT


class Report(NamedTuple):
    """`gain` is the logarithm of the factor by which it has lately moved its bound."""

    proves: bool
    #: Its share of its side while nobody gains.
    weight: float
    #: All its work so far, setting up included.
    work: float
    gain: float = 0
    #: The further work with which it expects to settle the interval.
    to_finish: float = math.inf
    #: The work by which it should have settled it, going by what it has said since it last gained.
    due: float = math.inf
    #: In how many turns it has done any work.
    turns: int = 0
    is_setting_up: bool = False
    #: Whether nearly every turn gains, so that a few show what it is worth, however short they are.
    gains_steadily: bool = False


@dataclass(frozen=True)
class Policy(Parameters):
    #: Each of these is a promise of 1: this gain in depth, this gain in the lower bound, and a
    #: proof that needs this many times the work so far.
    tree_gain: float = 0.01
    bound_gain: float = 0.1
    reach: float = 16
    #: The work on trees for each unit on bounds while neither promises anything.
    trees_per_bounds: float = 2
    #: With fewer levels than this between the bounds, the trees have less to gain.
    wide_gap: float = 8
    #: Gains raise the pull of a side up to these factors. Only a proof in reach raises it further.
    most_for_trees: float = 3
    most_for_bounds: float = 5
    #: The trees never get less than this. The limits above leave a seventh to the bounds.
    least_for_trees: float = 0.03
    #: Nor less than this, until only one level is open. The tree may still be too deep, and then a
    #: shallower one spares the proof its dearest question, which costs several times all before.
    least_while_in_doubt: float = 0.125
    #: What is left to a prover that promises nothing, as a share of what the best gets.
    prover_floor: float = 0.03
    #: The same among the trees. Gains in depth come rarely and by luck, so they say less.
    tree_floor: float = 0.5
    #: The same where nearly every turn gains.
    steady_floor: float = 0.15
    #: An estimate may be short by this factor before it counts as outlived.
    grace: float = 3
    #: Of two ways to a proof only the first to arrive counts, so the better one gets nearly all.
    sharpness: float = 3
    #: Until it has had this much work, a technique is taken to be as good as the best. On a large
    #: graph a prover spends that on setting up, so it also gets so many turns. Where gains are
    #: steady, either is enough.
    trial_work: float = 5 * MOMENT
    trial_turns: int = 3

    def shares(self, reports: Sequence[Report], gap: float = math.inf) -> list[float]:
        """Return positive shares that add up to 1. `gap` is the levels that are still open."""
        total = sum(report.work for report in reports)
        trees = [report for report in reports if not report.proves]
        provers = [report for report in reports if report.proves]
        if trees and provers:
            pull = self._pull_of_trees(trees, total, gap)
            least = self.least_while_in_doubt if gap > 1 else self.least_for_trees
            for_trees = max(pull / (pull + self._pull_of_bounds(provers, total)), least)
        else:
            for_trees = 1 if trees else 0
        of_trees = iter(self._parted(for_trees, trees, total))
        of_provers = iter(self._parted(1 - for_trees, provers, total))
        return [next(of_provers if report.proves else of_trees) for report in reports]

    def _pull_of_trees(self, side: Sequence[Report], total: float, gap: float) -> float:
        room = min(1, gap / self.wide_gap)
        gain = total * max(map(self._rate_of_gain, side))
        return self.trees_per_bounds * min(room + gain, self.most_for_trees)

    def _pull_of_bounds(self, side: Sequence[Report], total: float) -> float:
        gain = total * max(map(self._rate_of_gain, side))
        if any(map(self._is_untried, side)):
            gain = math.inf
        proof = total * max(map(self._rate_of_proof, side))
        return min(1 + gain, self.most_for_bounds) + proof

    def _parted(self, share: float, side: Sequence[Report], total: float) -> list[float]:
        """Part the share of one side among its members."""
        if not side:
            return []
        floor = self._floor_of(side[0])
        power = self.sharpness if side[0].proves else 1
        promises = [total * max(self._rate_of_gain(r), self._rate_of_proof(r)) for r in side]
        best = max(*promises, floor)
        appeals = []
        for report, promise in zip(side, promises, strict=True):
            merit = 1 if self._is_untried(report) else (promise / best) ** power
            appeals.append(report.weight * (floor + merit))
        return [share * appeal / sum(appeals) for appeal in appeals]

    def _floor_of(self, report: Report) -> float:
        if report.proves:
            return self.prover_floor
        return self.steady_floor if report.gains_steadily else self.tree_floor

    def _is_untried(self, report: Report) -> bool:
        has_little_work = report.work < self.trial_work
        has_few_turns = report.turns < self.trial_turns
        if report.gains_steadily:
            return has_little_work and has_few_turns
        return has_little_work or (report.proves and has_few_turns) or report.is_setting_up

    def _rate_of_gain(self, report: Report) -> float:
        unit = self.bound_gain if report.proves else self.tree_gain
        return report.gain / unit / (report.work + 1)

    def _rate_of_proof(self, report: Report) -> float:
        """An estimate that has been outlived loses its claim, the more the longer it is overdue."""
        overdue = max(1, report.work / (self.grace * report.due + 1))
        to_finish = max(report.to_finish, report.work - report.due)
        return self.reach / (to_finish + 1) / overdue**2
