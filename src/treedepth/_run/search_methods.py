"""The methods that reduce the graph and search it: for each, its list of techniques."""

from contextlib import closing
from functools import partial

from treedepth._run.job import Job, is_tiny
from treedepth._run.plan import Plan
from treedepth._run.portfolio import portfolio_steps
from treedepth._run.warm_start import with_bound_proved_again
from treedepth._search.exact.ascent import BOTTOM_UP_ASCENTS, Ascent, Stepwise
from treedepth._search.exact.decision import BOTTOM_UP, TOP_DOWN
from treedepth._search.exact.thin_ascent import ThinAscent
from treedepth._search.lower.along_sequence import AlongSequence
from treedepth._search.lower.cheap import prove_cheap_bounds
from treedepth._search.lower.lifting import Lifting
from treedepth._search.lower.routing import RoutingBound
from treedepth._search.orders.search import SlackSearch
from treedepth._search.upper.first_tree import offer_first_tree, offer_lean_trees
from treedepth._search.upper.skeleton_search import SkeletonSearch
from treedepth._search.upper.tree_search import TreeSearch
from treedepth._work.bugs import despite_bugs
from treedepth._work.interval import Interval
from treedepth._work.technique import Context, Maker, Steps, without_pauses
from treedepth._work.worker import Worker
from treedepth.fgp._ranked import dp

_TREES: list[Maker] = [TreeSearch, SkeletonSearch]
_MINORS: list[Maker] = [AlongSequence, Lifting]
_EXACT: list[Maker] = [*BOTTOM_UP_ASCENTS, partial(Ascent, search=TOP_DOWN)]


def _stepwise(search: str) -> list[Maker]:
    return [partial(Stepwise, search=search, is_symmetric=s) for s in (False, True)]


LINEUPS: dict[str, list[Maker]] = {
    "auto": [*_TREES, *_EXACT, RoutingBound, *_MINORS, ThinAscent],
    "minors": [*_TREES, *_MINORS],
    "heuristic": _TREES,
    BOTTOM_UP: _stepwise(BOTTOM_UP),
    TOP_DOWN: [*_stepwise(TOP_DOWN), ThinAscent],
}


def _require_room(job: Job) -> None:
    """Without room for the reductions, there may still be enough for a fair tree."""
    if job.interval.settled:
        return
    job.budget.check()
    try:
        job.budget.threads_for_trees(job.interval.graph)
    except MemoryError:
        offer_lean_trees(job.interval, Worker(job.budget, job.random))
        raise


def run_search(job: Job) -> None:
    has_heuristics = job.method not in (BOTTOM_UP, TOP_DOWN)
    # Whichever part is searched when the end comes, these work on the whole graph.
    whole = Context(job.interval, job.budget, job.random)
    on_whole: list[Maker] = [lambda part: SlackSearch(whole)] if has_heuristics else []

    def prepare(interval: Interval) -> None:
        if has_heuristics:
            worker = Worker(job.budget, job.random)
            with job.working_on("first tree"):
                despite_bugs("first tree", job.budget, lambda: offer_first_tree(interval, worker))
        with job.working_on("cheap bounds"):
            prove_cheap_bounds(interval, job.budget)

    def search(interval: Interval) -> Steps:
        if job.method == "auto" and is_tiny(interval.graph):
            dp(interval.graph, job.budget).report_to(interval, "dp")
        elif not (job.remote and (yield from job.remote(job, interval, on_whole))):
            yield from portfolio_steps([*LINEUPS[job.method], *on_whole], job, interval)

    _require_room(job)
    with closing(Plan(job.budget, prepare, search).steps(job.interval)) as steps:
        without_pauses(
            with_bound_proved_again(job, steps) if job.method in ("auto", "minors") else steps
        )
    # If the searches have ended by themselves or run on workers, nobody has closed the run yet.
    without_pauses(portfolio_steps(on_whole, job, job.interval))
    if has_heuristics and job.interval.settled and (slack := SlackSearch(whole)).closing_work:
        with job.working_on(slack.name):
            despite_bugs(slack.name, job.budget, slack.run_alone)
