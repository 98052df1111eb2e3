"""A stream of random draws and an account of work, for one thread."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from random import Random

from treedepth._native import Csr, Meter
from treedepth._work.budget import Budget
from treedepth._work.ticks import cache_factor, pass_work


@dataclass
class Worker:
    budget: Budget
    random: Random
    #: How many threads a kernel may start. Work is counted for one of them.
    threads: int = 1
    #: The ranges into which it may cut a graph, if the result must not depend on the threads.
    fixed_lanes: int | None = None
    work: float = 0
    #: The work at which its slice is used up.
    pause_at: float = math.inf
    #: The share of its work that the run pays for. It is less if others work at the same time.
    billed: float = 1
    #: The share of the run that is its own, as long as nothing changes.
    share: float = 1
    #: The work with which another closes the run. For this one, the run ends so much earlier.
    closing_work: float = 0

    @property
    def left(self) -> float:
        """The work until it is to pause."""
        return max(1, self.pause_at - self.work)

    @property
    def affordable(self) -> float:
        """The work until its run ends. No step should plan for more."""
        return max(0, self.budget.allowance.left - self.closing_work)

    @property
    def prospect(self) -> float:
        """The part of that work which it can expect to get."""
        return self.share * self.affordable if self.share else 0

    @property
    def lanes(self) -> int:
        return self.fixed_lanes or self.threads

    @contextmanager
    def meter(
        self, graph: Csr, work: float = math.inf, scatter: float = 1, passes: float = 1
    ) -> Iterator[Meter]:
        """Charge a kernel's work, and the passes over its graph. What it found by a stop is kept.

        A kernel counts as if the graph were in the cache. Its `scatter` says how much it suffers
        where that is not so: 0 if it works on small copies, 1 as a rule, more if it jumps about.
        """
        self.budget.check()
        self.budget.prepare_kernel(graph)
        factor = cache_factor(graph) ** scatter
        meter = self.budget.meter(work, factor)
        try:
            yield meter
        finally:
            self.spend(factor * meter.work + passes * pass_work(graph))

    def charge(self, graph: Csr, passes: float = 1) -> None:
        self.budget.check()
        self.spend(passes * pass_work(graph))

    def spend(self, work: float) -> None:
        self.work += work
        self.budget.spend(self.billed * work)

    def helper(self, share: float) -> "Worker":
        """Return one for a single thread, with draws and an account of its own."""
        return Worker(
            self.budget,
            Random(self.seed()),
            fixed_lanes=self.fixed_lanes,
            share=share,
            closing_work=self.closing_work,
        )

    def seed(self) -> int:
        return self.random.getrandbits(64)

    def about(self, value: float) -> float:
        """Return between half and twice the value: no one setting suits every graph."""
        return value * math.pow(2, self.random.uniform(-1, 1))
