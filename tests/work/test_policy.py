import math

import pytest

from treedepth._work.ledger import Account, next_turn, note_estimate, settle
from treedepth._work.policy import Policy, Report
from treedepth._work.ticks import SECOND


def trees(seconds=1, weight=1, **facts):
    return Report(False, weight, seconds * SECOND, **facts)


def steady(seconds=1, turns=10, **facts):
    return trees(seconds, turns=turns, gains_steadily=True, **facts)


def bound(seconds=1, finish=math.inf, due=math.inf, turns=10, **facts):
    facts |= {"to_finish": finish * SECOND, "due": due * SECOND, "turns": turns}
    return Report(True, 1, seconds * SECOND, **facts)


# For each situation, the reports, and the least and the greatest share of the first.
SITUATIONS = {
    "alone": ([trees()], 1, 1),
    "nobody gains, so the trees get most": ([trees(), bound()], 2 / 3, 2 / 3),
    "weights decide among equals": ([trees(weight=3), trees()], 0.75, 0.75),
    "a proof is in reach": ([bound(finish=1), trees()], 7 / 8, 7 / 8),
    "a proof is out of reach": ([bound(finish=1e6), trees()], 0.33, 0.34),
    "a proof is a little late": ([bound(2, finish=2, due=1), trees()], 7 / 8, 7 / 8),
    "a proof is long overdue": ([bound(100, finish=1, due=1), trees(100)], 0.33, 0.35),
    "the trees gain, though a proof is near": ([trees(gain=0.05), bound(finish=4)], 0.35, 0.45),
    "the nearer of two proofs": ([bound(finish=1), bound(finish=3)], 0.9, 0.95),
    "two proofs are as near": ([bound(finish=5), bound(finish=5)], 0.5, 0.5),
    "the bound is rising fast": ([bound(gain=0.7), trees(3)], 0.7, 0.75),
    "both sides gain fast": ([bound(gain=9), trees(gain=9)], 0.45, 0.5),
    "only the trees gain": ([bound(), trees(gain=9)], 1 / 7, 1 / 7),
    "only one raises the bound": ([bound(gain=0.05), bound(), bound()], 0.9, 0.95),
    "the same gain for less work": ([trees(1, gain=0.01), trees(4, gain=0.01)], 0.6, 0.7),
    "one has hardly been tried": ([bound(0.01), bound(finish=1)], 0.5, 0.5),
    "one has only set up": ([bound(turns=1), trees(gain=9)], 0.45, 0.5),
    "one that never gains keeps a floor": ([bound(), bound(gain=9), trees(gain=9)], 0.01, 0.02),
    "so do the trees": ([trees(), bound(finish=0)], 1 / 8, 1 / 8),
    "rare gains say little": ([trees(), trees(gain=9)], 0.25, 0.25),
    "steady gains say more": ([steady(), steady(gain=9)], 0.11, 0.12),
    "short turns do not show rare gains": ([trees(0.001, turns=10), trees(gain=9)], 0.5, 0.5),
    "short turns show steady gains": ([steady(0.001), steady(gain=9)], 0.11, 0.12),
    "so does one long turn": ([steady(turns=1), steady(gain=9)], 0.11, 0.12),
    "one short turn does not": ([steady(0.001, turns=1), steady(gain=9)], 0.5, 0.5),
}


@pytest.mark.parametrize("name", SITUATIONS)
def test_shares(name):
    reports, least, most = SITUATIONS[name]
    shares = Policy.current().shares(reports)
    assert least - 1e-9 <= shares[0] <= most + 1e-9
    assert sum(shares) == pytest.approx(1) and min(shares) > 0
    assert Policy.current().shares(reports[::-1]) == pytest.approx(shares[::-1])


def test_a_narrow_interval_leaves_the_trees_less():
    shares = [Policy.current().shares([trees(), bound()], gap)[0] for gap in (1, 4, 8, 100)]
    assert shares == pytest.approx([1 / 5, 1 / 2, 2 / 3, 2 / 3])


def test_a_proof_takes_nearly_all_only_once_a_single_level_is_open():
    shares = [Policy.current().shares([trees(), bound(finish=0)], gap)[0] for gap in (1, 2, 100)]
    assert shares == pytest.approx([0.03, 1 / 8, 1 / 8])


def test_an_account_is_held_to_its_earliest_estimate_until_it_gains():
    account = Account("", bound(1))
    for to_finish, has_gained, due in (5, False, 6), (2, False, 3), (9, False, 3), (9, True, 10):
        note_estimate(account, to_finish * SECOND, has_gained)
        assert account.report.due == due * SECOND


def test_turns_favour_what_pays_and_starve_nothing():
    accounts = [Account(name, trees()) for name in ("pays", "idle")]
    turns = []
    for _ in range(200):
        turns.append((account := next_turn(accounts)).name)
        settle(accounts, account, SECOND, gain=0.01 * (account.name == "pays"))
    assert 30 < turns.count("idle") < 70
