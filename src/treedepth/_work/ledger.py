"""Keep the accounts of some techniques, and say whose turn it is by the policy's shares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from treedepth._work.policy import Policy, Report


@dataclass(eq=False)
class Account:
    name: str
    report: Report
    #: About the work of its next step, if that cannot be cut short.
    step: float = 0
    #: The work that its shares have earned it, less what it has had.
    credit: float = 0
    share: float = 0
    #: How many threads are in one of its steps. It has yet to pay for those.
    running: int = 0


A = TypeVar("A", bound=Account)


def next_turn(accounts: Sequence[A], gap: float = math.inf) -> A:
    """Return the one that will first have earned half of its next step.

    Each side pools its credit. Otherwise a side with many members would wait until all could pay.
    """
    shares = Policy.current().shares([account.report for account in accounts], gap)
    for account, share in zip(accounts, shares, strict=True):
        account.share = share

    finders = [account for account in accounts if not account.report.proves]
    provers = [account for account in accounts if account.report.proves]
    sides = [side for side in (finders, provers) if side]
    side = min(sides, key=lambda side: _wait(_first_of(side), payers=side))
    return _first_of(side)


def _first_of(side: Sequence[A]) -> A:
    return min(side, key=lambda account: _wait(account, payers=[account]))


def _wait(account: Account, payers: Sequence[Account]) -> float:
    """Return the work that all must do until the payers have earned the account's turn."""
    price = account.step * (1 / 2 + account.running)
    credit = sum(each.credit for each in payers)
    return (price - credit) / sum(each.share for each in payers)


def settle(accounts: Sequence[Account], account: Account, work: float, gain: float) -> None:
    """A gain fades to a quarter whenever the account's work doubles.

    That of a prover only fades to a half: each of its steps takes a multiple of all before.
    """
    before = account.report
    fading = (before.work / (before.work + work + 1)) ** (1 if before.proves else 2)
    account.report = before._replace(
        work=before.work + work,
        gain=fading * before.gain + gain,
        turns=before.turns + 1 if work else before.turns,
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
    is_fresh = has_gained or report.work < Policy.current().trial_work
    due = report.work + to_finish
    if not is_fresh:
        due = min(due, report.due)
    account.report = report._replace(to_finish=to_finish, due=due)
