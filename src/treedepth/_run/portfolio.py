"""Take turns among a list of techniques on one connected graph. It knows none of them by name."""

from collections.abc import Callable, Sequence

from treedepth._run.job import Job
from treedepth._work import tuning
from treedepth._work.budget import sweep_work
from treedepth._work.interval import Interval
from treedepth._work.outlook import Outlook
from treedepth._work.technique import Setting, Steps, Technique
from treedepth._work.threads import run_on_threads

#: Makers of techniques. Of those that are due, the first in the list goes next.
Lineup = Sequence[Callable[[Setting], Technique]]


def portfolio_steps(lineup: Lineup, job: Job, interval: Interval) -> Steps:
    """Raises MemoryError if the techniques end without an answer for lack of memory."""
    outlook, budget = Outlook(interval), job.budget
    setting = Setting(interval, budget, outlook, job.random, job.seed)
    techniques = [make(setting) for make in lineup]
    first_slice = min(tuning.SLICE_SWEEPS * sweep_work(interval.graph), tuning.LONGEST_FIRST_SLICE)
    spent = dict.fromkeys(techniques, 0.0)

    def give(technique: Technique, work: float, spare: int = 0) -> None:
        done = technique.advance(work, spare)
        spent[technique] += done
        if technique.proves:
            outlook.proof_work += done

    while not interval.settled:
        provers = [each for each in techniques if each.proves and each.is_open]
        outlook.can_prove = bool(provers)
        others = [each for each in techniques if not each.proves and each.is_open]
        if not provers and not others:
            if outlook.is_cramped:
                raise MemoryError
            return
        due = (each for each in techniques if each in provers + others and each.is_due)
        chosen = next(due, (provers + others)[0])
        work = first_slice + tuning.SLICE_GROWTH * sum(spent.values())
        if chosen.is_serial and others and budget.threads_for(interval.graph) > 1:
            _side_by_side(give, [(chosen, work, 0), (others[0], work, 1)])
        else:
            give(chosen, work)
        yield


def _side_by_side(
    give: Callable[[Technique, float, int], None], slices: list[tuple[Technique, float, int]]
) -> None:
    """Each slice ends by itself. If a thread cannot start, its slice is left out."""
    run_on_threads(len(slices), lambda index: give(*slices[index]), abort=lambda: None)
