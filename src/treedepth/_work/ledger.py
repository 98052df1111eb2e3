"""Keep the accounts of some techniques, and say whose turn it is by the policy's shares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from treedepth._work import policy
from treedepth._work.policy import Report


@dataclass(eq=False)
class Account:
    name: str
    report: Report
    #: About the work of its next step, if that cannot be cut short.
    step: float = 0
    #: The work that its shares have earned it, less what it has had.
    credit: float = 0
    share: float = 0
    running: int = 0


A = TypeVar("A", bound=Account)


def next_turn(accounts: Sequence[A], gap: float = math.inf) -> A:
    """Return the one that will first have earned half of its next step.

    Each side pools its credit. Otherwise a side with many members would wait until all could pay.
    """
    shares = policy.POLICY.shares([account.report for account in accounts], gap)
    for account, share in zip(accounts, shares, strict=True):
        account.share = share

    def wait(account: Account, payers: Sequence[Account]) -> float:
        price = account.step * (1 / 2 + account.running)
        return (price - sum(each.credit for each in payers)) / sum(each.share for each in payers)

    def first_of(side: Sequence[A]) -> A:
        return min(side, key=lambda account: wait(account, [account]))

    sides = ([a for a in accounts if a.report.proves == proves] for proves in (False, True))
    return first_of(min(filter(None, sides), key=lambda side: wait(first_of(side), side)))


def settle(accounts: Sequence[Account], account: Account, work: float, gain: float) -> None:
    """A gain fades to a quarter whenever the account's work doubles.

    That of a prover only fades to a half: each of its steps takes a multiple of all before.
    """
    before = account.report
    fading = (before.work / (before.work + work + 1)) ** (1 if before.proves else 2)
    account.report = before._replace(
        work=before.work + work, gain=fading * before.gain + gain, turns=before.turns + (work > 0)
    )
    account.credit -= work
    for each in accounts:
        each.credit += each.share * work


def fall_behind(account: Account, factor: float) -> None:
    """Another has gone past what this one gained, which now counts for less."""
    account.report = account.report._replace(gain=factor * account.report.gain)


def note_estimate(account: Account, to_finish: float, has_gained: bool) -> None:
    """Hold an account to the earliest end that it has named since it last gained."""
    report = account.report
    is_fresh = has_gained or report.work < policy.POLICY.trial
    due = min(math.inf if is_fresh else report.due, report.work + to_finish)
    account.report = report._replace(to_finish=to_finish, due=due)
