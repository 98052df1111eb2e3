"""A work limit ends every method, and what it gives does not depend on the clock."""

import ast
import json
import math
import time
from contextlib import suppress
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from oracle import checked_depth
from scoring import job_for

import treedepth as td
from treedepth._model.options import METHODS
from treedepth._run.runner import run_method
from treedepth._work.allowance import Allowance
from treedepth._work.budget import OutOfTime
from treedepth._work.worker import Worker

GRID = nx.grid_2d_graph(40, 40)
GRAPHS = {
    "grid": GRID,
    "thin": nx.grid_2d_graph(3, 70),
    "parts": nx.disjoint_union_all([nx.random_regular_graph(3, 120, seed=s) for s in range(3)]),
}


def too_hard_for(method):
    if method == "fgp":
        return nx.random_regular_graph(4, 64, seed=0)
    return nx.circulant_graph({"dp": 28, "fgp-reference": 20}.get(method, 200), [1, 7])


@pytest.fixture
def slow_down(monkeypatch):
    """Call it to make the machine seem busy, by fits and starts."""
    spend = Worker.spend
    calls = []

    def slowly(worker, work):
        calls.append(work)
        time.sleep(0.02 if len(calls) % 200 == 1 else 0)
        spend(worker, work)

    yield lambda: monkeypatch.setattr(Worker, "spend", slowly)
    assert calls


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("limit", [0, 0.05])
def test_it_ends_every_method(method, limit):
    graph = too_hard_for(method)
    result = td.solve(graph, method=method, work_limit=limit, threads=1)
    assert result.stop_reason == "work_limit"
    assert result.lower_bound < checked_depth(graph, result.forest.parent)


@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.parametrize("objective", ["depth", "fill"])
def test_a_busy_machine_gives_the_same_result(name, objective, slow_down):
    def solved(**limits):
        result = td.solve(GRAPHS[name], objective=objective, threads=1, seed=3, **limits)
        return json.loads(result.to_json()) | {"seconds": None}

    idle = solved(work_limit=0.3)
    slow_down()
    assert solved(work_limit=0.3) == idle
    assert solved(work_limit=0.3, time_limit=3600) == idle


def test_and_the_same_order(slow_down):
    idle = td.order(GRID, work_limit=0.2, threads=1)
    slow_down()
    assert np.array_equal(td.order(GRID, work_limit=0.2, threads=1), idle)
    assert not np.array_equal(td.order(GRID, work_limit=0.2, threads=1, seed=1), idle)


def test_each_of_many_graphs_has_the_limit_to_itself():
    graphs = list(GRAPHS.values())
    alone = [td.solve(graph, work_limit=0.1, threads=1) for graph in graphs]
    for one, other in zip(alone, td.solve_many(graphs, work_limit=0.1, threads=1), strict=True):
        assert (one.forest.parent, one.lower_bound) == (other.forest.parent, other.lower_bound)
        assert other.stop_reason == "work_limit"


def test_more_work_gives_more_and_a_proof_ends_the_run():
    little, much = (td.solve(GRID, work_limit=limit, threads=1) for limit in (0.001, 1))
    assert little.lower_bound < much.lower_bound and much.depth < little.depth
    assert td.solve(nx.grid_2d_graph(5, 6), work_limit=1e6).stop_reason == "optimal"


def test_the_limit_that_comes_first_is_named():
    assert td.solve(GRID, work_limit=1e6, time_limit=0.05).stop_reason == "time_limit"
    assert td.solve(GRID, work_limit=0.05, time_limit=1e6, threads=2).stop_reason == "work_limit"


@pytest.mark.parametrize("function", [td.solve, td.order])
@pytest.mark.parametrize(
    ("limit", "error"),
    [(-1, ValueError), (math.nan, ValueError), ("1", TypeError), (True, TypeError)],
)
def test_a_bad_limit(function, limit, error):
    with pytest.raises(error, match="work_limit must be"):
        function(GRID, work_limit=limit)


def test_the_flag(cli, gr, tmp_path):
    flags = gr(GRID), "--work-limit", 0.1, "--threads", 1
    first, second = (json.loads(cli("solve", *flags, "--to", "json").stdout) for _ in range(2))
    assert first | {"seconds": 0} == second | {"seconds": 0}
    assert first["stop_reason"] == "work_limit"
    cli("order", *flags, "-o", "grid.iperm")
    assert len(set((tmp_path / "grid.iperm").read_text().split())) == len(GRID)
    assert "work_limit" in cli("batch", *flags[:3]).stdout
    assert "--work-limit" in cli("solve", flags[0], "--work-limit", -1).stderr


def test_a_time_limit_becomes_work_at_the_pace_so_far():
    quick, slow, limited = Allowance(), Allowance(), Allowance(limit=2e11)
    for allowance, spent in (quick, 1e11), (slow, 1e10), (limited, 1e11):
        allowance.spent = spent
        allowance.fit_to_clock(seconds_worked=100, seconds_left=300)
    assert (quick.left, slow.left) == pytest.approx((3e11, 3e10), rel=0.05)
    assert limited.left == 1e11


def test_no_search_reads_the_clock():
    package = Path(td.__file__).parent
    files = [*(package / "_search").rglob("*.py"), *(package / "fgp").glob("*.py")]
    files += [package / "_run/portfolio.py", package / "_work/policy.py"]
    clocks = {"time", "datetime", "elapsed", "seconds", "seconds_left"}
    for file in files:
        nodes = list(ast.walk(ast.parse(file.read_text())))
        names = {getattr(n, field, None) for n in nodes for field in ("attr", "name", "module")}
        assert not names & clocks, file


def test_the_slack_keeps_its_share_when_the_pace_is_slower_than_expected(monkeypatch):
    def fit_to_slow_clock(allowance, seconds_worked, seconds_left):
        is_pace_known = allowance.spent > allowance.limit / 10
        allowance.end = allowance.limit * (1 if is_pace_known else 4)

    monkeypatch.setattr(Allowance, "fit_to_clock", fit_to_slow_clock)
    job = job_for(td.Graph(nx.grid_2d_graph(70, 70)), work_limit=1, seed=0)
    with suppress(OutOfTime):
        run_method(job)
    assert 0.05 < job.work["orders of subtrees"] < 0.15
