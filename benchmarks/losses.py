"""Say where new scores are worse than the committed ones.

Any change to a search acts like another seed. So a loss is only what the seeds do not explain.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean, variance
from typing import NamedTuple

from scoring import Score


class Measure(NamedTuple):
    #: One graph is much worse if it passes its worst seed by this factor, and by more than `unit`.
    much: float
    #: A difference that means little, however small the figure: a level, a megabyte, a moment.
    unit: float
    #: The noise of one run is taken to be at least this, since a few seeds may agree by chance.
    least_noise: float
    is_more_better: bool = False

    def cost(self, figure: float) -> float:
        """A logarithm, such that less is better."""
        return math.log(figure + self.unit) * (-1 if self.is_more_better else 1)


_DEPTH = Measure(much=1.05, unit=1, least_noise=0.004)
_MEGABYTES = Measure(much=2, unit=8, least_noise=0.05)
MEASURES = {
    "depth": _DEPTH,
    "lower_bound": Measure(much=1.15, unit=1, least_noise=0.02, is_more_better=True),
    "flops": Measure(much=1.5, unit=1, least_noise=0.02),
    "megabytes": _MEGABYTES,
    "work_to_proof": Measure(much=2, unit=0.3, least_noise=0.05),
    "order_height": _DEPTH._replace(much=1.15),
    "order_flops": Measure(much=1.25, unit=1, least_noise=0.01),
    "order_megabytes": _MEGABYTES,
    "order_work": Measure(much=1.5, unit=0.05, least_noise=0.02),
}
#: A kind is worse from so many standard errors. Each check makes about eighty such comparisons.
_STANDARD_ERRORS = 4


class Change(NamedTuple):
    """Of one measure on one kind, as differences in cost."""

    kind: str
    measure: str
    mean: float
    noise: float


def losses(new: Sequence[Score], committed: Sequence[Score]) -> list[str]:
    """Return a line for each loss, and for each run that is faulty or has no scores to meet."""
    found = [f"{score.graph}: {fault}" for score in new for fault in score.faults]
    known = {(score.graph, score.work_limit) for score in committed}
    unknown = [score for score in new if (score.graph, score.work_limit) not in known]
    found += [f"{score.graph}: no scores are recorded at this work limit" for score in unknown]
    found += _of_single_graphs(new, committed)
    for change in changes(new, committed):
        if change.mean > change.noise:
            worse = math.expm1(change.mean)
            noise = math.expm1(change.noise)
            found.append(
                f"{change.kind}: {change.measure} is {worse:.1%} worse; the noise is {noise:.1%}"
            )
    return found


def changes(new: Sequence[Score], committed: Sequence[Score]) -> Iterator[Change]:
    differences = defaultdict(list)
    variances = defaultdict(list)
    for score, name, ours, theirs in _figures(new, committed):
        measure = MEASURES[name]
        costs = [measure.cost(figure) for figure in theirs]
        spread = max(variance(costs) if len(costs) > 1 else 0, measure.least_noise**2)
        differences[score.kind, name].append(fmean(map(measure.cost, ours)) - fmean(costs))
        variances[score.kind, name].append(spread * (1 / len(ours) + 1 / len(costs)))
    for key, own in differences.items():
        standard_error = math.sqrt(sum(variances[key])) / len(own)
        yield Change(*key, fmean(own), _STANDARD_ERRORS * standard_error)


def _of_single_graphs(new: Sequence[Score], committed: Sequence[Score]) -> Iterator[str]:
    for score, name, ours, theirs in _figures(new, committed):
        measure = MEASURES[name]
        figure = max(ours, key=measure.cost)
        worst = max(theirs, key=measure.cost)
        is_much_worse = measure.cost(figure) - measure.cost(worst) > math.log(measure.much)
        if is_much_worse and abs(figure - worst) > measure.unit:
            yield f"{score.graph}: {name} is {figure:g}; the worst recorded is {worst:g}"


def _figures(
    new: Sequence[Score], committed: Sequence[Score]
) -> Iterator[tuple[Score, str, list[float], list[float]]]:
    """Yield each graph and measure, with its new and its committed figures for all seeds."""
    for first in {score.graph: score for score in new}.values():
        for name in MEASURES:
            ours, theirs = (_of_graph(scores, first, name) for scores in (new, committed))
            if ours and theirs:
                yield first, name, ours, theirs


def _of_graph(scores: Sequence[Score], like: Score, name: str) -> list[float]:
    own = (s for s in scores if (s.graph, s.work_limit) == (like.graph, like.work_limit))
    return [score.figures[name] for score in own if name in score.figures]
