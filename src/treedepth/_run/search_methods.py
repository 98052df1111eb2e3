"""The methods that reduce the graph and search it: for each, its list of techniques."""

from functools import partial

from treedepth._model.arrays import renumbered
from treedepth._run.job import Job
from treedepth._run.plan import Plan
from treedepth._run.portfolio import Lineup, portfolio_steps
from treedepth._run.regain import with_regained_bound
from treedepth._search.exact.ascent import Ascent
from treedepth._search.exact.decision import BOTTOM_UP, TOP_DOWN
from treedepth._search.exact.refutation import Refutation
from treedepth._search.exact.tables import Tables
from treedepth._search.lower.cheap import prove_cheap_bounds
from treedepth._search.lower.minors import Minors
from treedepth._search.lower.routing import RoutingBound
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.first_tree import offer_first_tree
from treedepth._search.upper.heuristic import Heuristic
from treedepth._search.upper.mean_depth import MeanDepthSearch
from treedepth._search.upper.toolbox import Toolbox
from treedepth._work import tuning
from treedepth._work.interval import Interval, Tree
from treedepth._work.technique import Steps
from treedepth.fgp._ranked import dp

LINEUPS: dict[str, Lineup] = {
    "auto": [
        partial(Heuristic, most_share=tuning.MOST_SHARE),
        Tables,
        RoutingBound,
        Minors,
        Refutation,
    ],
    "minors": [partial(Heuristic, most_share=tuning.MOST_SHARE_BESIDE_MINORS), Minors],
    "heuristic": [Heuristic],
    BOTTOM_UP: [partial(Ascent, search=BOTTOM_UP)],
    TOP_DOWN: [partial(Ascent, search=TOP_DOWN)],
}


def run_search(job: Job, lineup: Lineup | None = None) -> None:
    def prepare(interval: Interval) -> None:
        if job.method not in (BOTTOM_UP, TOP_DOWN):
            offer_first_tree(interval, Toolbox(job.budget, job.random))
            job.budget.check()
        prove_cheap_bounds(interval, job.budget)

    def search(interval: Interval) -> Steps:
        if job.method == "auto" and interval.graph.size <= tuning.AT_ONCE:
            dp(interval.graph, job.budget).report_to(interval, "dp")
        elif not (job.remote and (yield from job.remote(job, interval))):
            yield from portfolio_steps(lineup or LINEUPS[job.method], job, interval)

    steps = Plan(job.budget, prepare, search).steps(job.interval)
    for _ in with_regained_bound(job, steps) if job.method in ("auto", "minors") else steps:
        pass


def run_mean_depth(job: Job) -> None:
    """The reductions keep only the depth, so this works on the whole graph."""
    whole = job.interval
    order = whole.graph.breadth_first_order()  # for the cache
    graph = whole.graph.induced(order)

    def report(found: Candidate, source: str) -> None:
        whole.replace(Tree.of(renumbered(found.tree.parents, order)), source)

    if graph.edge_count:
        start = Candidate(graph, Tree.from_ranks(graph, -whole.tree.levels[order]))
        search = MeanDepthSearch(start, job.budget, job.random, report)
        search.start()
        job.budget.check()
        prove_cheap_bounds(whole, job.budget)
        search.run()
