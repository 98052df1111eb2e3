"""The best tree of one connected graph, and the ways to improve it, which take turns."""

import math
import threading
from collections.abc import Callable

from treedepth._search.upper.annealing import Annealing
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.flow_dissection import FlowDissection
from treedepth._search.upper.improver import Improver
from treedepth._search.upper.multilevel_dissection import MultilevelDissection
from treedepth._search.upper.subtrees import OnSubtrees
from treedepth._search.upper.top_path import reorder_top_path
from treedepth._work import policy
from treedepth._work.bugs import heuristic
from treedepth._work.ledger import Account, next_turn, settle
from treedepth._work.policy import Report
from treedepth._work.threads import run_on_threads
from treedepth._work.ticks import MOMENT, sweep_work
from treedepth._work.worker import Worker

#: They start with equal shares, and each also works on subtrees of every scale.
IMPROVERS: list[Improver] = [Annealing(), FlowDissection(), MultilevelDissection()]
#: Each scale of subtrees is this many times smaller than the last, and gets half its share.
SCALE_RATIO, SMALLEST_SUBTREE = 3, 25
#: Short steps have found what they can, so a step gets this share of all work so far.
_PATIENCE = 0.1


class Evolution:
    """`on_better` is given each tree that is shallower than all before, and what found it."""

    def __init__(self, start: Candidate, on_better: Callable[[Candidate, str], None]) -> None:
        self.best, self._on_better = start, on_better
        self._work, self._lock = 0.0, threading.Lock()
        self._improvers: dict[Account, Improver] = {}
        scales = 1 + int(math.log(max(1, start.graph.size / SMALLEST_SUBTREE), SCALE_RATIO))
        for way in IMPROVERS:
            for scale in range(scales):
                improver = OnSubtrees(way, SCALE_RATIO**-scale) if scale else way
                step = improver.sweeps * sweep_work(start.graph)
                account = Account(improver.name, Report(False, 2.0**-scale, 0), step)
                self._improvers[account] = improver

    def advance(self, worker: Worker, work: float, target: Callable[[], int]) -> None:
        """Take steps until each thread has done this much, or the target is met."""
        threads = worker.threads if work >= MOMENT / 2 else 1
        began, goal, in_time, aborted = self._work, self._work + work, set[int](), threading.Event()
        helpers = worker.helpers(threads)

        def keep_going(index: int) -> None:
            # A thread that is done fills the wait for the others with the shortest steps.
            while self.best.depth > target() and not aborted.is_set():
                if not (is_due := self._work < goal) and not in_time:
                    return
                in_time.update([index] * is_due)
                self._step(helpers[index], threads, target(), is_due)
                in_time.discard(index)

        try:
            run_on_threads(threads, keep_going, aborted.set)
        finally:
            worker.work += self._work - began

    def _step(self, worker: Worker, threads: int, target: int, is_due: bool) -> None:
        accounts, left = list(self._improvers), worker.affordable
        with self._lock:
            fitting = [account for account in accounts if account.step < left and is_due]
            account = next_turn(fitting) if fitting else min(accounts, key=lambda a: a.step)
            account.running += 1
            start, began = self.best, worker.work
        work = min(_PATIENCE * self._work * is_due, left / 2)
        with heuristic(account.name):
            found = self._improvers[account](start, worker, work, target)
            self._keep(found, account.name)
            if found.key < start.key:
                found = reorder_top_path(found, worker)
                self._keep(found, "top path")
        # A first good tree gains hundreds of levels, which says nothing about the next one.
        most = 1 / found.depth + 2 * policy.POLICY.tree_gain
        gain = min(max(0, math.log(start.score / found.score)), most) * (found.key < start.key)
        with self._lock:
            account.running, account.step = account.running - 1, worker.work - began
            settle(fitting, account, account.step, gain)
            self._work += account.step / threads

    def _keep(self, found: Candidate, source: str) -> None:
        if found.depth < self.best.depth:
            found.verify()
        with self._lock:
            is_shallower = found.depth < self.best.depth
            self.best = min(found, self.best, key=lambda tree: tree.key)
        if is_shallower:
            self._on_better(found, source)
