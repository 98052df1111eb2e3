"""The scoreboard tells a loss from noise. Its own run is a step of `.ci/run`."""

from dataclasses import replace

import generated
import pytest
import scoreboard
import scoring
from board import BOARD, Entry
from losses import losses
from scoring import Score

NOISE = -2, 1, 2, -1


def score(graph, seed=0, faults=(), **figures):
    usual = {"depth": 400, "lower_bound": 100, "megabytes": 50, "work_to_proof": 2}
    return Score("mesh", graph, seed, 1, usual | figures, faults=list(faults))


GRAPHS = "abcdef"
COMMITTED = [
    score(graph, seed, depth=400 + 2 * noise, lower_bound=100 + 2 * noise)
    for graph in GRAPHS
    for seed, noise in enumerate(NOISE)
]


@pytest.mark.parametrize(
    ("figures", "said"),
    [
        ({}, None),
        ({"depth": 404, "lower_bound": 96}, None),
        ({"depth": 300, "lower_bound": 200}, None),
        ({"depth": 412}, "mesh: depth is 3.0% worse"),
        ({"lower_bound": 90}, "mesh: lower_bound"),
        ({"megabytes": 70}, "mesh: megabytes"),
        ({"work_to_proof": 3}, "mesh: work_to_proof"),
    ],
)
def test_a_kind_is_worse_only_beyond_the_noise(figures, said):
    found = losses([score(graph, **figures) for graph in GRAPHS], COMMITTED)
    assert [line[: len(said)] for line in found] == [said] if said else not found


def test_gains_do_not_hide_one_graph_that_is_much_worse():
    new = [score("a", lower_bound=60), *(score(graph, lower_bound=150) for graph in GRAPHS[1:])]
    assert losses(new, COMMITTED) == ["a: lower_bound is 60; the worst recorded is 96"]


def test_one_level_is_not_much():
    assert not losses([score("a", depth=9)], [score("a", s, depth=8 + s % 2) for s in range(4)])
    assert losses([score("a", depth=10)], [score("a", seed, depth=8) for seed in range(4)])


def test_faults_and_graphs_without_scores_fail():
    assert losses([score("a", faults=["no tree"])], COMMITTED) == ["a: no tree"]
    for unknown in score("z"), replace(score("a"), work_limit=5):
        assert "no scores are recorded" in losses([unknown], COMMITTED)[0]


def test_a_run_that_raises_has_no_tree(monkeypatch, tmp_path):
    monkeypatch.setattr(scoring.Runner, "run", lambda runner: 1 / 0)
    found = scoring.score(Entry("mesh", "grid", 1, lambda: generated.lattice(9, 9)), 0, tmp_path)
    assert not found.figures and found.faults[0].startswith("no tree: ZeroDivisionError")


def test_every_graph_has_committed_scores():
    committed = {(s.kind, s.graph, s.work_limit) for s in scoreboard.read_scores(scoreboard.SCORES)}
    assert committed == {(entry.kind, entry.name, entry.work_limit) for entry in BOARD}


@pytest.mark.slow
def test_record_check_and_sign_without_the_public_graphs(tmp_path, capsys):
    def run(command, *flags):
        places = [str(tmp_path / "nowhere"), "--scores", str(tmp_path / "scores")]
        only = ["--only", "small-hubs", "exact_137", "--jobs", "2"]
        status = scoreboard.main([command, *places, *only, *flags])
        return status, capsys.readouterr().out

    assert run("check")[0] == run("record")[0] == 1
    assert run("record", "--accept")[0] == run("check")[0] == 0
    assert run("signature") == run("signature") != run("signature", "--seed", "1")
    weakened = [
        f"--change=no:{name}"
        for name in ("Lifting", "AlongSequence", "ThinAscent", "bottom-up", "top-down")
    ]
    status, printed = run("check", *weakened)
    assert status == 1 and "small-hubs: work_to_proof is 12" in printed
