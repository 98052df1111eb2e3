"""How far a batch with `-o` has come, so that the same command can go on from there."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field

SUFFIX = ".resume"
FORMAT_VERSION = 1


@dataclass(frozen=True)
class Checkpoint:
    """The state after a whole number of pieces. Output beyond `length` is cut off on resuming."""

    pieces: int = 0
    #: SHA-256 of the options and of the input so far. It guards against a mix-up, not a proof.
    digest: str = ""
    length: int = 0
    graphs: int = 0
    failed: int = 0
    undecided: int = 0
    counts: list[list[int]] = field(default_factory=list)

    def to_json(self) -> str:
        return json.dumps({"format_version": FORMAT_VERSION} | asdict(self))

    @classmethod
    def load(cls, path: str) -> Checkpoint:
        version = FORMAT_VERSION
        try:
            with open(path, encoding="utf-8") as file:
                members = dict(json.load(file))
            # A file without a version has the members of version 1.
            version = int(members.pop("format_version", 1))
            loaded = cls(**members)
            numbers = [loaded.pieces, loaded.length, loaded.graphs, loaded.failed, loaded.undecided]
            numbers += [number for depth, count in loaded.counts for number in (depth, count)]
            is_whole = all(type(number) is int and number >= 0 for number in numbers)
            if is_whole and version <= FORMAT_VERSION:
                return loaded
        except (ValueError, TypeError, OverflowError):
            pass
        if version > FORMAT_VERSION:
            raise ValueError(f"{path} has the newer format version {version}; upgrade treedepth")
        raise ValueError(f"{path} is damaged; delete it to start the batch again")
