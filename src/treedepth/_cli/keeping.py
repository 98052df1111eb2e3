"""Never lose a saved result, or a new one, to one that is not better in every way."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from operator import le

from treedepth._check.trees import Saved
from treedepth._cli.files import Content, Version
from treedepth._cli.saving import OutputFile
from treedepth._io.saved.opening import read_saved
from treedepth._io.writers import pieces_of
from treedepth._model.errors import GraphWarning
from treedepth._model.fill import flops_of
from treedepth._model.forest import Forest
from treedepth._model.graph import Graph
from treedepth._model.options import FILL, MEAN_DEPTH, OBJECTIVES
from treedepth._model.result import Result
from treedepth._model.witness import Claim
from treedepth._work import machine

_BLOCK = 1 << 20
# Opening a result takes up to this much memory for each byte of it.
_MEMORY_PER_BYTE = 14
#: The formats that can be opened again, and so be merged.
_READABLE = "json", "pace"


@dataclass
class _Held:
    """What one version of the file holds. Its bound stays a claim: it is not proved."""

    version: Version | None
    #: None if there is no result that can be judged.
    saved: Saved | None
    #: Whether this run has written the file, and whether it has found the tree in it too.
    is_written_here: bool = False
    has_own_tree: bool = False
    costs: list[float] | None = None


class Keeper:
    """Writes the results of one solve. Each time, it first looks at what the file holds by now.

    The file gets the tree that is better for the objective. If the other tree is better by
    another measure, it goes to a file beside it that is named after that measure.
    """

    def __init__(
        self,
        output: OutputFile,
        format: str,
        graph: Graph,
        objective: str,
        memory_limit: int | None = None,
    ) -> None:
        self.output = output
        self._format = format
        self._graph = graph
        self._memory_limit = memory_limit
        self._measures = list(dict.fromkeys([objective, *OBJECTIVES]))
        self._held = _Held(None, None)
        #: Where the trees went that the output file does not hold, for the user.
        self.notes: list[str] = []
        self._look()  # now, while the search leaves time and memory for it

    def save(self, result: Result, encode: Callable[[Result], Content]) -> Result | None:
        """Return what was written, or None if the file is better as it is."""
        held = self._look()
        merged = self._merged(result, held)
        if merged is None:
            return None
        self.output.write(encode(merged), held.version if held.saved else None)
        claim = Claim(merged.lower_bound, merged.witness) if self._format == "json" else None
        saved = Saved(merged.forest, claim, merged._earlier_claim if claim else None)
        has_own_tree = merged.forest is result.forest
        costs = None if has_own_tree else held.costs
        self._held = _Held(self.output.written, saved, True, has_own_tree, costs)
        return merged

    def keep_if_shallower(self, result: Result) -> None:
        """A run for another objective may lose to the file, and yet have the shallower tree."""
        saved = self._held.saved
        if not saved or result.depth >= saved.forest.depth:
            return
        place, judged = self._place_for(result.forest, result.lower_bound, "depth")
        place.write(pieces_of(result, self._format), judged)
        self.notes += [f"the new tree of depth {result.depth} is in {place.name}", *place.finish()]

    def _look(self) -> _Held:
        version = self.output.version()
        if version != self._held.version:
            self._held = _Held(version, self._opened(self.output))
        return self._held

    def _merged(self, result: Result, held: _Held) -> Result | None:
        """Return the result with all that was better in the file, or None to leave the file."""
        saved = held.saved
        if not saved or (held.is_written_here and self._format not in _READABLE):
            return result
        if self._format != ("json" if saved.claim else "pace"):
            self._copy_aside(saved, "depth")
            return result
        forest = result.forest
        if not held.has_own_tree:
            held.costs = held.costs or self._costs(saved.forest)
            old = held.costs
            new = self._costs(result.forest)
            if not held.is_written_here and _is_better_as_it_is(saved, old, result, new):
                return None
            lost = [
                measure for measure, a, b in zip(self._measures, old, new, strict=True) if a < b
            ]
            if old <= new:
                forest = saved.forest
            elif lost:
                self._copy_aside(saved, lost[0])
        claims = filter(None, [saved.claim, saved.earlier_claim, result._earlier_claim])
        pending = [
            claim for claim in claims if result.lower_bound < claim.lower_bound <= forest.depth
        ]
        return replace(_with_forest(result, forest), _earlier_claim=_strongest(pending))

    def _copy_aside(self, saved: Saved, measure: str) -> None:
        """Save the file's own result, before anything takes its place."""
        forest = saved.forest
        place, judged = self._place_for(forest, _highest_claim(saved), measure)
        place.write(_blocks_of(self.output.name), judged)
        figures = f"depth {forest.depth} and mean depth {forest.mean_depth:.2f}"
        notes = [f"the earlier tree, of {figures}, is now in {place.name}", *place.finish()]
        self.notes += [note for note in notes if note not in self.notes]

    def _place_for(
        self, forest: Forest, bound: int, measure: str
    ) -> tuple[OutputFile, Version | None]:
        """Return a file that is new, or whose version is in no way better than this result."""
        names = self.output.names_beside(measure)
        while os.path.lexists(name := next(names)):
            with suppress(OSError):
                place = OutputFile(name, [])
                version = place.version()
                there = self._opened(place)
                if there and self._is_no_better(there, forest, bound):
                    return place, version
        return OutputFile(name, []), None

    def _is_no_better(self, saved: Saved, forest: Forest, bound: int) -> bool:
        is_weaker = _highest_claim(saved) <= bound
        return is_weaker and all(map(le, self._costs(forest), self._costs(saved.forest)))

    def _opened(self, file: OutputFile) -> Saved | None:
        """Return None for a result that is newer, damaged, too large or for another graph."""
        version = file.version()
        room = machine.room_for_reading(self._memory_limit)
        if not version or (room and _MEMORY_PER_BYTE * version.size > room):
            return None
        with suppress(OSError, ValueError, MemoryError, ImportError, GraphWarning):
            return read_saved(file.name, self._graph) if file.may_hold_a_tree() else None
        return None

    def _costs(self, forest: Forest) -> list[float]:
        flops = flops_of(self._graph._csr, forest.permutation())
        costs = {"depth": forest.depth, MEAN_DEPTH: forest.mean_depth, FILL: flops}
        return [costs[measure] for measure in self._measures]


def _is_better_as_it_is(saved: Saved, old: list[float], result: Result, new: list[float]) -> bool:
    stated = saved.claim.lower_bound if saved.claim else result.lower_bound
    if old > new or stated < result.lower_bound:
        return False
    has_more_proof = bool(saved.claim and saved.claim.witness and not result.witness)
    return old < new or stated > result.lower_bound or has_more_proof


def _highest_claim(saved: Saved) -> int:
    claims = filter(None, [saved.claim, saved.earlier_claim])
    return max((claim.lower_bound for claim in claims), default=0)


def _blocks_of(name: str) -> Iterator[bytes]:
    with open(name, "rb") as file:
        yield from iter(lambda: file.read(_BLOCK), b"")


def _with_forest(result: Result, forest: Forest) -> Result:
    reason = "finished" if result.optimal else result.stop_reason
    is_optimal = result.lower_bound == forest.depth
    return replace(result, forest=forest, stop_reason="optimal" if is_optimal else reason)


def _strongest(claims: list[Claim]) -> Claim | None:
    return max(claims, key=lambda claim: (claim.lower_bound, bool(claim.witness)), default=None)
