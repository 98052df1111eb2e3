"""The paper's algorithms as a technique: their worst cost is known before they start."""

import math
from contextlib import suppress

from treedepth._model.options import DEFAULT_EPSILON
from treedepth._native import kernels
from treedepth._work import tuning
from treedepth._work.technique import Setting, Technique
from treedepth.fgp import _kernel, _ranked
from treedepth.fgp._states import Sizes


class Tables(Technique):
    """Runs `dp` or `fgp` once the searches have had as long as the cheaper is sure to take."""

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        graph, budget = setting.interval.graph, setting.budget
        self._sizes = sizes = Sizes(graph.size, DEFAULT_EPSILON)
        #: The work for each thread of those that fit in memory.
        self._costs: dict[str, float] = {}
        if graph.size <= kernels.MAX_TABLE_VERTICES:
            dp_entries = _ranked.dp_entries(graph.size)
            for name, entries, work in [
                ("dp", dp_entries, tuning.DP_TICKS * dp_entries),
                ("fgp", _ranked.fgp_entries(sizes), _ranked.fgp_work(graph, sizes)),
            ]:
                if entries < budget.limits.bytes_left:
                    self._costs[name] = work / budget.threads

    @property
    def is_open(self) -> bool:
        return bool(self._costs)

    @property
    def is_due(self) -> bool:
        return min(self._costs.values(), default=math.inf) <= self._outlook.proof_work

    def advance(self, work: float, spare: int = 0) -> float:
        name, graph = min(self._costs, key=self._costs.__getitem__), self._interval.graph
        del self._costs[name]
        self._outlook.attempt = None
        with suppress(MemoryError):
            if name == "dp":
                solution = _ranked.dp(graph, self._budget)
            else:
                solution = _kernel.fgp(graph, self._sizes, self._budget)
            solution.report_to(self._interval, name)
        return 0
