"""What is saved of one bottom-up search. Its names are those of files in the folder."""

from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np

from treedepth._native import Csr, Ints, Stamp, StampedRecords
from treedepth._run.checkpoint.floors import floor_arrays, floors_in
from treedepth._run.checkpoint.folder import Arrays, Folder
from treedepth._work.question import ANY_LOAD, Origin, Question

PROGRESS = "progress"


@dataclass(eq=False)
class SavedSearch:
    k: int
    vertices: int
    question: str
    is_refuted: bool = False
    seconds: float = 0
    #: The blocks of each complete height, from 1. The next height is being built.
    levels: list[list[str]] = field(default_factory=list)
    #: The logs of that height, and of the sets discarded at any.
    found: list[str] = field(default_factory=list)
    discarded: list[str] = field(default_factory=list)
    #: For each root, the first children whose blocks are all in those logs.
    progress: list[int] = field(default_factory=list)
    #: Once all are, the first pieces of that height, as cut by kernels with sets of so many words.
    sifted: list[str] = field(default_factory=list)
    words: int = 0
    #: The question's limit on the load of a block, and the greatest load in the complete heights.
    most_load: int = ANY_LOAD
    heaviest: int = 0
    #: What the kernel said of each file of records, and of the `PROGRESS`. It gets them back only
    #: with these. A search has none until it is first run by a release that has stamps.
    stamps: dict[str, Stamp] | None = None

    @property
    def height(self) -> int:
        """The height that was being built."""
        return len(self.levels) + 1

    @property
    def files(self) -> list[str]:
        return [self.question, *chain(*self.levels), *self.found, *self.discarded, *self.sifted]

    def stamped(self, fingerprint: int) -> "SavedSearch":
        """Return it with stamps. In an older index, the place of a file tells its height."""
        if self.stamps is not None:
            return self
        stamps = dict.fromkeys([*self.files[1:], PROGRESS], (fingerprint, self.height))
        for height, names in enumerate(self.levels, start=1):
            stamps |= dict.fromkeys(names, (fingerprint, height))
        # These are from this height or any before.
        stamps |= dict.fromkeys(self.discarded, (fingerprint, 1))
        return replace(self, stamps=stamps)

    def stamp_of(self, name: str) -> Stamp:
        assert self.stamps
        fingerprint, height = self.stamps[name]
        return fingerprint, height

    def records_in(self, names: list[str], folder: Folder) -> list[StampedRecords]:
        return [
            (self.stamp_of(name), records)
            for name in names
            for records in folder.get(name).values()
        ]

    def asks(self, question: Question, folder: Folder) -> bool:
        """Any group will do for a question that has one, and the search goes on with that.

        So will any limit on the load, unless it has failed and the question knows that.
        """
        if (self.k, self.vertices) != (question.k, question.graph.size):
            return False
        if self.most_load < min(self.heaviest, question.most_load):
            return False
        arrays = folder.get(self.question)
        is_alike = bool(len(arrays["generators"])) == bool(len(question.generators))
        if not is_alike and "sets" not in arrays:
            return False
        floors = arrays.get("floors", np.ones(self.vertices, dtype=np.int32))
        if not np.array_equal(floors, question.graph.floors()):
            return False
        return np.array_equal(arrays["edges"], _edges(question.graph))

    def minor_of(self, host: Csr, folder: Folder) -> Origin | None:
        arrays = folder.get(self.question)
        if "sets" not in arrays or len(arrays["sets"]) != host.size:
            return None
        is_ours = np.array_equal(arrays["host_edges"], host.ends())
        return Origin(host, np.array(arrays["sets"]), floors_in(arrays)) if is_ours else None

    def generators(self, folder: Folder) -> Ints:
        return np.array(folder.get(self.question)["generators"]).reshape(-1, self.vertices)


def question_arrays(question: Question) -> Arrays:
    arrays = {"edges": _edges(question.graph), "generators": question.generators}
    if question.graph.has_floors:
        arrays["floors"] = question.graph.floors()
    if origin := question.origin:
        arrays |= {"host_edges": origin.host.ends(), "sets": origin.sets}
        arrays |= floor_arrays(origin.floors)
    return arrays


def _edges(graph: Csr) -> Ints:
    return Csr.from_edges(graph.size, graph.ends()).ends()
