"""Never lose a saved result, or a new one, to one that is not better in every way."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import count
from operator import le

from treedepth._check.trees import Saved
from treedepth._cli.saving import OutputFile
from treedepth._io.saved.opening import read_saved
from treedepth._io.writers import pieces_of
from treedepth._model.fill import flops_of
from treedepth._model.forest import Forest
from treedepth._model.graph import Graph
from treedepth._model.options import FILL, MEAN_DEPTH, OBJECTIVES
from treedepth._model.result import Result
from treedepth._model.witness import Claim

_BLOCK = 1 << 20


class Keeper:
    """Holds what the output file had before the run. Its bound stays a claim: it is not proved.

    The file gets the tree that is better for the objective. If the other tree is better by
    another measure, it goes to a file beside it that is named after that measure.
    """

    def __init__(
        self, output: OutputFile | None, format: str, graph: Graph, objective: str
    ) -> None:
        self._format, self._graph = format, graph
        self._name = output.name if output and output.is_replaceable else ""
        self._saved = self._opened(self._name)
        self._measures = list(dict.fromkeys([objective, *OBJECTIVES]))
        self._is_intact = True
        #: Where the trees went that the output file does not hold, for the user.
        self.notes: list[str] = []

    def merged(self, result: Result) -> Result | None:
        """Return the result with all that was better in the file, or None to leave the file."""
        if not (saved := self._saved):
            return result
        if self._format != ("json" if saved.claim else "pace"):
            self._copy_aside("depth")
            return result
        old, new = self._saved_costs, self._costs(result.forest)
        if new < old and (
            lost := [m for m, a, b in zip(self._measures, old, new, strict=True) if a < b]
        ):
            self._copy_aside(lost[0])
        forest = saved.forest if old < new else result.forest
        stated = saved.claim.lower_bound if saved.claim else result.lower_bound
        if self._is_intact and old <= new and stated >= result.lower_bound:
            is_better = old < new or stated > result.lower_bound
            if is_better or (saved.claim and saved.claim.witness and not result.witness):
                return None
        self._is_intact = False
        claims = filter(None, [saved.claim, saved.earlier_claim, result._earlier_claim])
        pending = [
            claim for claim in claims if result.lower_bound < claim.lower_bound <= forest.depth
        ]
        return replace(_with_forest(result, forest), _earlier_claim=_strongest(pending))

    def keep_if_shallower(self, result: Result, kept: Result | None) -> None:
        """A run for another objective may lose to the file, and yet have the shallower tree."""
        if not self._saved or result.depth >= (kept or self._saved.forest).depth:
            return
        name = self._place_for(result.forest, result.lower_bound, "depth")
        OutputFile(name, []).write(pieces_of(result, self._format))
        self.notes.append(f"the new tree of depth {result.depth} is in {name}")

    def _copy_aside(self, measure: str) -> None:
        """Save the file's own result, before anything takes its place."""
        saved = self._saved
        assert saved
        if self.notes:
            return
        bound = saved.claim.lower_bound if saved.claim else 0
        name, forest = self._place_for(saved.forest, bound, measure), saved.forest
        OutputFile(name, []).write(self._text_of(saved))
        figures = f"depth {forest.depth} and mean depth {forest.mean_depth:.2f}"
        self.notes.append(f"the earlier tree, of {figures}, is now in {name}")

    def _text_of(self, saved: Saved) -> Iterator[str]:
        """The file as it is, or if that has been replaced by now, its tree and its claims."""
        if self._is_intact:
            with open(self._name, encoding="utf-8", errors="replace") as file:
                yield from iter(lambda: file.read(_BLOCK), "")
            return
        claim = saved.claim or Claim(0)
        earlier = Result(
            graph=self._graph,
            forest=saved.forest,
            lower_bound=claim.lower_bound,
            witness=claim.witness,
            stop_reason="optimal" if claim.lower_bound == saved.forest.depth else "finished",
            method="saved",
            seconds=0,
            _earlier_claim=saved.earlier_claim,
        )
        yield from pieces_of(earlier, self._format)

    def _place_for(self, forest: Forest, bound: int, measure: str) -> str:
        """Return a name that is free, or whose result is in no way better than this one."""
        stem, extension = os.path.splitext(self._name)
        names = (f"{stem}.{measure}{f'-{n}' * (n > 1)}{extension}" for n in count(1))
        while os.path.lexists(name := next(names)):
            if (there := self._opened(name)) and forest.depth <= there.forest.depth:
                claims = filter(None, [there.claim, there.earlier_claim])
                is_weaker = all(claim.lower_bound <= bound for claim in claims)
                if is_weaker and all(map(le, self._costs(forest), self._costs(there.forest))):
                    break
        return name

    def _opened(self, name: str) -> Saved | None:
        with suppress(OSError, ValueError):  # no file yet, or no result for this graph
            if os.path.isfile(name):
                with open(name, "rb") as file:
                    is_json = file.read(_BLOCK).lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")
                if is_json or self._format in ("json", "pace"):
                    return read_saved(name, self._graph)
        return None

    @cached_property
    def _saved_costs(self) -> list[float]:
        assert self._saved
        return self._costs(self._saved.forest)

    def _costs(self, forest: Forest) -> list[float]:
        flops = flops_of(self._graph._csr, forest.permutation())
        costs = {"depth": forest.depth, MEAN_DEPTH: forest.mean_depth, FILL: flops}
        return [costs[measure] for measure in self._measures]


def _with_forest(result: Result, forest: Forest) -> Result:
    reason = "finished" if result.optimal else result.stop_reason
    is_optimal = result.lower_bound == forest.depth
    return replace(result, forest=forest, stop_reason="optimal" if is_optimal else reason)


def _strongest(claims: list[Claim]) -> Claim | None:
    return max(claims, key=lambda claim: (claim.lower_bound, bool(claim.witness)), default=None)
