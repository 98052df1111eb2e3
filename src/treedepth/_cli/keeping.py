"""Never replace a saved result by a worse one for the same graph."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from operator import attrgetter

from treedepth._check.trees import Saved
from treedepth._cli.saving import OutputFile
from treedepth._io.saved.opening import read_saved
from treedepth._model.forest import Forest
from treedepth._model.graph import Graph
from treedepth._model.options import MEAN_DEPTH
from treedepth._model.result import Result
from treedepth._model.witness import Claim


class Keeper:
    """Holds what the output file had before the run. Its bound stays a claim: it is not proved."""

    def __init__(
        self, output: OutputFile | None, format: str, graph: Graph, objective: str
    ) -> None:
        self._saved: Saved | None = None
        self._claims: list[Claim] = []
        if output and output.is_replaceable and format in ("json", "pace"):
            with suppress(OSError, ValueError):  # no file yet, or no result for this graph
                self._saved = saved = read_saved(output.name, graph)
                self._claims = [claim for claim in (saved.claim, saved.earlier_claim) if claim]
        self._format = format
        self._cost: Callable[[Forest], float] = attrgetter(
            "mean_depth" if objective == MEAN_DEPTH else "depth"
        )

    def merged(self, result: Result) -> Result | None:
        """Return the result with all that was better in the file, or None to leave the file."""
        if not (saved := self._saved) or bool(saved.claim) != (self._format == "json"):
            return result
        old, new = self._cost(saved.forest), self._cost(result.forest)
        forest = saved.forest if old < new else result.forest
        stated = saved.claim.lower_bound if saved.claim else result.lower_bound
        if old <= new and stated >= result.lower_bound:
            is_better = old < new or stated > result.lower_bound
            if is_better or (saved.claim and saved.claim.witness and not result.witness):
                return None
        claims = [*self._claims, *filter(None, [result._earlier_claim])]
        pending = [
            claim for claim in claims if result.lower_bound < claim.lower_bound <= forest.depth
        ]
        return replace(
            result,
            forest=forest,
            stop_reason="optimal" if result.lower_bound == forest.depth else result.stop_reason,
            _earlier_claim=max(
                pending, key=lambda c: (c.lower_bound, bool(c.witness)), default=None
            ),
        )
