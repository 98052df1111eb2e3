"""The best tree of one connected graph, and the ways to improve it, which take turns."""

import math
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from treedepth._search.upper.annealing import Annealing
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.flow_dissection import FlowDissection
from treedepth._search.upper.improver import Improver, ImproverKind
from treedepth._search.upper.multilevel_dissection import MultilevelDissection
from treedepth._search.upper.separator_annealing import SeparatorAnnealing
from treedepth._search.upper.subtrees import OnSubtrees
from treedepth._search.upper.top_path import reorder_top_path
from treedepth._work.bugs import heuristic
from treedepth._work.ledger import Account, next_turn, settle
from treedepth._work.parameters import Parameters
from treedepth._work.policy import Report
from treedepth._work.threads import run_on_threads
from treedepth._work.ticks import MOMENT, sweep_work
from treedepth._work.worker import Worker

#: They start with equal shares, and each also works on subtrees of every scale.
IMPROVERS: list[ImproverKind] = [
    Annealing,
    SeparatorAnnealing,
    FlowDissection,
    MultilevelDissection,
]


@dataclass(frozen=True)
class LocalSearchParameters(Parameters):
    #: Each scale of subtrees has this many times fewer vertices than the last.
    scale_ratio: float = 3
    #: It starts with this many times less of the work, since it can gain less.
    share_ratio: float = 2
    #: In subtrees with fewer vertices, the annealing of larger ones leaves nothing to gain.
    smallest_subtree: int = 25
    #: Short steps have found what they can, so a step gets this share of all work so far.
    patience: float = 0.1
    #: A first good tree gains hundreds of levels, which says nothing about the next one. So a gain
    #: counts for at most one level and this share of the depth.
    most_gain: float = 0.02


@dataclass
class _Attempt:
    """One use of a way to improve the tree, which may pause between its steps."""

    name: str
    worker: Worker
    stages: Iterator[float]
    next_step: float = 0


class LocalSearch:
    """`on_better` is given each tree that is shallower than all before, and what found it."""

    def __init__(
        self,
        start: Candidate,
        on_better: Callable[[Candidate, str], None] = lambda found, source: None,
    ) -> None:
        self._tuned = LocalSearchParameters.current()
        self.best = start
        self._on_better = on_better
        self._work = 0.0
        self._lock = threading.Lock()
        self._waiting: list[_Attempt] = []
        self._improvers: dict[Account, Improver] = {}
        for kind in IMPROVERS:
            self._open_accounts(kind.current())

    def _open_accounts(self, whole: Improver) -> None:
        """Open one for the whole tree, and one for each scale of subtrees."""
        tuned = self._tuned
        graph = self.best.graph
        scales = 1 + int(math.log(max(1, graph.size / tuned.smallest_subtree), tuned.scale_ratio))
        # A class of twins fills several levels, but moves as one vertex.
        depth = self.best.depth * graph.size / graph.total_weight
        for scale in range(scales):
            improver = OnSubtrees(whole, tuned.scale_ratio**-scale) if scale else whole
            if depth < improver.least_depth:
                return
            report = Report(proves=False, weight=tuned.share_ratio**-scale, work=0)
            account = Account(improver.name, report, improver.least_sweeps * sweep_work(graph))
            self._improvers[account] = improver

    @property
    def next_step(self) -> float:
        """The work of the longest step that waits for a slice."""
        return max((attempt.next_step for attempt in self._waiting), default=0)

    def advance(self, worker: Worker, work: float, target: Callable[[], int]) -> None:
        """Take steps until each thread has done this much, or the target is met.

        The steps that have waited go first. One that is longer than all this work must wait in its
        turn, and once there is one of those for each thread, the call ends.
        """
        threads = worker.threads if work >= MOMENT / 2 else 1
        began = self._work
        goal = self._work + work
        ready = self._waiting
        self._waiting = []
        in_time = set[int]()
        aborted = threading.Event()

        def keep_going(index: int) -> None:
            while self.best.depth > target() and not aborted.is_set():
                worker.budget.check()
                with self._lock:
                    is_due = self._work < goal and len(self._waiting) < threads
                    if is_due:
                        in_time.add(index)
                    elif not in_time:
                        return
                    is_resumed = is_due and ready
                    attempt = ready.pop() if is_resumed else self._begin(worker, target(), is_due)
                attempt.worker.billed = worker.billed / threads
                while self._step(attempt, threads):
                    if is_due and (attempt.next_step > work or self._work >= goal):
                        self._waiting.append(attempt)
                        break
                in_time.discard(index)

        try:
            run_on_threads(threads, keep_going, aborted.set)
        finally:
            self._waiting += ready
            worker.work += self._work - began

    def _begin(self, worker: Worker, target: int, is_due: bool) -> _Attempt:
        """A thread that is not due fills the wait for the others with the shortest way."""
        accounts = list(self._improvers)
        fitting = [account for account in accounts if account.step < worker.prospect and is_due]
        account = next_turn(fitting) if fitting else min(accounts, key=lambda each: each.step)
        account.running += 1
        work = min(self._tuned.patience * self._work, worker.prospect / 2) if is_due else 0
        helper = worker.helper()
        helper.share = worker.share if is_due else 0
        stages = self._stages(account, fitting, helper, work, target)
        return _Attempt(account.name, helper, stages)

    def _stages(
        self, account: Account, rivals: list[Account], worker: Worker, work: float, target: int
    ) -> Iterator[float]:
        """Use one way once, and keep what it finds. Yield the work of each step before it."""
        start = self.best
        found = start
        for found, next_step in self._improvers[account](start, worker, work, target):
            self._keep(found, account.name)
            if next_step:
                yield next_step
        gain = 0.0
        if found.key < start.key:
            found = reorder_top_path(found, worker)
            self._keep(found, "top path")
            most = 1 / found.depth + self._tuned.most_gain
            gain = min(max(0, math.log(start.score / found.score)), most)
        with self._lock:
            account.running -= 1
            account.step = worker.work
            settle(rivals, account, worker.work, gain)

    def _step(self, attempt: _Attempt, threads: int) -> bool:
        """Return whether another step follows."""
        began = attempt.worker.work
        try:
            with heuristic(attempt.name):
                attempt.next_step = next(attempt.stages, 0)
        finally:
            with self._lock:
                self._work += (attempt.worker.work - began) / threads
        return attempt.next_step > 0

    def _keep(self, found: Candidate, source: str) -> None:
        if found.depth < self.best.depth:
            found.verify()
        with self._lock:
            is_shallower = found.depth < self.best.depth
            self.best = min(found, self.best, key=lambda tree: tree.key)
        if is_shallower:
            self._on_better(found, source)
