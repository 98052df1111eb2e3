"""How an input was understood."""

from dataclasses import dataclass

from treedepth._model.pickling import packed, public, unpacked


@public
@dataclass(frozen=True, kw_only=True)
class Reading:
    """The facts that show whether a `Graph` is the one that was meant.

    Attributes
    ----------
    format : str
        A file's format, as `read_graph` names it, or the kind of object.
    columns : tuple or None
        For a table, the two columns with the ends: their names, or their numbers from 1.
    header : bool or None
        For a table, whether it had a header row.
    loops : int
        How many loops were dropped.
    repeats : int
        How many repeated edges were dropped. In a format that lists each edge at both ends, that
        is no repeat.
    """

    format: str
    columns: tuple[str | int, str | int] | None = None
    header: bool | None = None
    loops: int = 0
    repeats: int = 0

    def __str__(self) -> str:
        facts = [f"read as {self.format}"]
        if self.columns:
            facts.append(f"ends in columns {self.columns[0]} and {self.columns[1]}")
        if self.header is not None:
            facts.append("with a header" if self.header else "no header")
        loops = "1 loop" if self.loops == 1 else f"{self.loops} loops"
        repeats = "1 repeat" if self.repeats == 1 else f"{self.repeats} repeats"
        return f"{', '.join(facts)}; {loops} and {repeats} dropped"

    def __getstate__(self) -> object:
        return packed(**vars(self))

    def __setstate__(self, state: object) -> None:
        vars(self).update(unpacked(state))
