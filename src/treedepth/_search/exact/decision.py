"""One question, "is the tree-depth at most k?", put to one native search."""

import math

import numpy as np

from treedepth._native import Csr, Ints, kernels
from treedepth._search.exact.group import bottom_up
from treedepth._search.exact.symmetry import some_elements
from treedepth._search.reductions.for_depth import Reduced
from treedepth._work.interval import Interval, Tree
from treedepth._work.question import Origin, Question, Search
from treedepth._work.ticks import SECOND
from treedepth._work.worker import Worker

BOTTOM_UP = "bottom-up"
TOP_DOWN = "top-down"
#: A refutation costs about this many times the one for the depth before.
GROWTH = 4
#: The centroid rule allows a block this much more load than the heaviest that is known, within
#: these limits for each vertex. Below them it fails too often, and above them it drops too little.
_LOAD_MARGIN = 1.07
_LOADS = (1.05, 1.4)
#: In a shorter search than this, its tests cost more than they save.
_WORTH_THE_RULE = SECOND / 2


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
        # Where there is a tree, each guess at the load may reveal only one more heavy block.
        self._guesses = 3 if expected >= _WORTH_THE_RULE else 0
        #: The work of the search alone.
        self.work = 0
        #: The answer once it is known, and for yes a tree.
        self.answer: bool | None = None
        self.tree: Tree | None = None
        self._search: Search | None = None
        self._reduced = Reduced(graph, max(k, 1), worker)
        #: Whether more work may still give an answer: not if the graph is too large.
        self.is_open = (graph := self._reduced.graph).size <= kernels.MAX_SEARCH_VERTICES
        #: Whether it has a group.
        self.is_symmetric = False
        self._question = Question(graph, k, np.empty((0, graph.size), np.int32), origin)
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
        goal = self.work + work
        worker = self._worker
        while self.is_open and self.work < goal:
            search = self._search = self._search or self._started()
            with worker.meter(self._reduced.graph, goal - self.work + 1) as meter:
                try:
                    self.answer = search.advance(meter, worker.threads)
                except kernels.HeavyBlock:
                    self._search = None
            self.work += meter.work + 1
            if self.answer is False or not self._search:
                self.load = search.heaviest / self._reduced.graph.size
            if self.answer is not None:
                self.tree = self._reduced.lift(search.order()) if self.answer else None
                self.is_open = False
                self._search = None
        return self.answer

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
        if self.source == TOP_DOWN:
            elements = some_elements(question.generators, budget).ravel()
            return kernels.top_down_search(question.graph, self.k, elements, budget.limits)
        if self._guesses and (load := max(_LOADS[0], _LOAD_MARGIN * self.load)) < _LOADS[1]:
            self._guesses -= 1
            question = question._replace(most_load=int(load * question.graph.size) + 1)
        return self._supervisor.start(question) if self._supervisor else bottom_up(question, budget)
