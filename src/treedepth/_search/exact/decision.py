"""One question, "is the tree-depth at most k?", put to one native search."""

import math
from dataclasses import dataclass

import numpy as np

from treedepth._native import Csr, Ints, kernels
from treedepth._search.exact.group import bottom_up
from treedepth._search.exact.obstacles import ObstacleSearch
from treedepth._search.exact.symmetry import some_elements
from treedepth._search.reductions.for_depth import Reduced
from treedepth._work.interval import Interval, Tree
from treedepth._work.parameters import Parameters
from treedepth._work.question import Origin, Question, Search
from treedepth._work.ticks import SECOND
from treedepth._work.worker import Worker

BOTTOM_UP = "bottom-up"
TOP_DOWN = "top-down"
WITH_OBSTACLES = "top-down with obstacles"
#: A refutation costs about this many times the one for the depth before.
GROWTH = 4


def growth_over(depths: int) -> float:
    """Return how many times as much a refutation costs so many depths further up."""
    return math.pow(GROWTH, min(depths, 100))  # much more would overflow


@dataclass(frozen=True)
class CentroidRule(Parameters):
    """Loads are for each vertex of the graph. `native/exact/heavy_parts.hpp` explains them."""

    #: A block may have this many times the load of the heaviest that is known.
    load_margin: float = 1.03
    #: The proof allows no lower limit than this.
    least_load: float = 1
    #: From this limit on, it drops too little.
    useless_load: float = 1.4
    #: In a search with less work than this, its tests cost more than they save.
    least_work: float = SECOND / 2
    #: Where there is a tree, each guess at the load may reveal only one more heavy block. So after
    #: this many, the search does without the rule.
    guesses: int = 4


class Decision:
    """One that `may_last` is worth saving and sharing out. `origin` says what it is a minor of.

    All its work is charged to `worker`.
    `load` is that of the heaviest block in a like search, for each vertex. The centroid rule
    starts from it, if enough work is `expected`. After a MemoryError it must be dropped.
    """

    def __init__(
        self,
        graph: Csr,
        k: int,
        worker: Worker,
        search: str = BOTTOM_UP,
        *,
        may_last: bool = False,
        origin: Origin | None = None,
        load: float = 1,
        expected: float = math.inf,
    ) -> None:
        self.k = k
        self.source = search
        self._worker = worker
        self.load = load
        self._rule = CentroidRule.current()
        self._guesses = self._rule.guesses if expected >= self._rule.least_work else 0
        #: The work of the search alone.
        self.work = 0
        #: The answer once it is known, and for yes a tree.
        self.answer: bool | None = None
        self.tree: Tree | None = None
        self._search: Search | None = None
        self._reduced = Reduced(graph, max(k, 1), worker)
        #: Whether more work may still give an answer: not if the graph is too large.
        self.is_open = self.graph.size <= kernels.MAX_SEARCH_VERTICES
        #: Whether it has a group.
        self.is_symmetric = False
        self._question = Question(self.graph, k, np.empty((0, self.graph.size), np.int32), origin)
        self._supervisor = worker.budget.supervisor if may_last else None

    @property
    def graph(self) -> Csr:
        """The graph that is searched, after the reductions."""
        return self._reduced.graph

    def use_group(self, generators: Ints) -> None:
        """Keep one set for each orbit of `graph`. This must come before any work."""
        self._question = self._question._replace(generators=generators)
        self.is_symmetric = bool(len(generators))

    def advance(self, work: float) -> bool | None:
        """Give the search about this much more work for each thread."""
        pause_at = self.work + work
        while self.is_open and self.work < pause_at:
            self._step(pause_at - self.work + 1)
        return self.answer

    def _step(self, work: float) -> None:
        search = self._search or self._started()
        self._search = search
        is_overloaded = False
        with self._worker.meter(self.graph, work) as meter:
            try:
                self.answer = search.advance(meter, self._worker.threads)
            except kernels.HeavyBlock:
                is_overloaded = True
        self.work += meter.work + 1
        if self.answer:
            self.tree = self._reduced.lift(search.order())
        elif self.answer is False or is_overloaded:
            self.load = search.heaviest / self.graph.size
        self.is_open = self.answer is None
        if is_overloaded or not self.is_open:
            self._search = None

    def report_to(self, interval: Interval) -> None:
        if self.tree:
            if self.tree.depth > self.k:
                raise RuntimeError(f"bug in treedepth: the {self.source} search broke its bound")
            interval.offer(self.tree, self.source)
        elif self.answer is False:
            interval.prove(self.k + 1, self.source)

    def _started(self) -> Search:
        question = self._question
        budget = self._worker.budget
        if self.source == WITH_OBSTACLES:
            self._worker.charge(question.graph, 4)
            return ObstacleSearch(question.graph, self.k, budget)
        if self.source == TOP_DOWN:
            assert not question.graph.has_floors
            elements = some_elements(question.generators, budget).ravel()
            return kernels.top_down_search(question.graph, self.k, elements, budget.limits)
        load = max(self._rule.least_load, self._rule.load_margin * self.load)
        if self._guesses and load < self._rule.useless_load:
            self._guesses -= 1
            question = question._replace(most_load=int(load * question.graph.size) + 1)
        return self._supervisor.start(question) if self._supervisor else bottom_up(question, budget)
