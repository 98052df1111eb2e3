import math

import networkx as nx

from treedepth._io.conversion import as_graph
from treedepth._native import kernels
from treedepth._run.job import Job
from treedepth._run.portfolio import portfolio_steps
from treedepth._run.search_methods import LINEUPS
from treedepth._work.budget import Budget
from treedepth._work.interval import Interval, Tree
from treedepth._work.technique import Technique
from treedepth._work.ticks import SECOND


def job_on(graph):
    csr = as_graph(graph)._csr
    return Job("auto", Interval(csr, Tree.by_degree(csr)), Budget(threads=1), 0, None)


def idle(name, **attributes):
    def steps(self):
        while True:
            self.worker.spend(self.worker.left)
            yield

    return type(name, (Technique,), {"name": name, "steps": steps} | attributes)


def test_the_work_follows_the_shares_and_is_reported():
    job = job_on(nx.petersen_graph())
    lineup = [idle("near", to_finish=SECOND), idle("far"), idle("trees", proves=False)]
    steps = portfolio_steps(lineup, job, job.interval)
    while job.budget.allowance.spent < 3 * SECOND:
        next(steps)
    steps.close()
    shares = {name: work / sum(job.work.values()) for name, work in job.work.items()}
    assert shares["near"] > 0.8 and min(shares.values()) > 0.02


def test_a_search_at_the_memory_limit_gives_way_to_another():
    job = job_on(nx.cycle_graph(200))
    job.budget.limits, job.interval.at_most = kernels.Limits(math.inf, 10_000), 8
    lineup = [LINEUPS["bottom-up"][0], LINEUPS["top-down"][0]]
    list(portfolio_steps(lineup, job, job.interval))
    assert (job.interval.lower, job.interval.bound.source) == (9, "top-down")


def test_whoever_holds_most_gives_way_and_the_needy_one_starts_again(monkeypatch):
    held, starts = [0], []

    class Hoarder(idle("hoarder")):
        def steps(self):
            held[0] += 1000
            yield from super().steps()

    class Needy(idle("needy")):
        def steps(self):
            starts.append(self)
            raise MemoryError
            yield

    job = job_on(nx.petersen_graph())
    monkeypatch.setattr(job.budget, "memory_held", lambda: held[0])
    steps = portfolio_steps([Hoarder, Needy], job, job.interval)
    for _ in range(20):
        next(steps)
    # The needy one fails even with room, so the hoarder has come back.
    assert (len(starts), held[0]) == (2, 2000)
