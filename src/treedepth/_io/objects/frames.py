"""pandas DataFrames: an edge list, or an adjacency matrix with labels."""

from typing import Any

from treedepth._io.objects.arrays import from_array, from_matrix
from treedepth._io.shapes import ATTRIBUTE, named_ends, word
from treedepth._model.graph import Graph


def from_frame(frame: Any) -> Graph:
    names, index = frame.columns.tolist(), frame.index.tolist()
    if names == list(range(len(names))) and (len(names) != len(index) or index == names):
        return from_array(frame.to_numpy())  # nothing is named
    if len(names) == len(set(names)) == len(index) and set(names) == set(index):
        return from_matrix(
            frame.loc[names].to_numpy(dtype=float, na_value=float("nan")), tuple(names)
        )
    ends = named_ends(names) or _unnamed_ends(frame, names)
    first, second = (frame.iloc[:, end] for end in ends)
    if (missing := (first.isna() | second.isna()).to_numpy()).any():
        raise ValueError(f"row {index[missing.argmax()]!r} lacks an end: NaN cannot name a vertex")
    graph = Graph._from_pairs(zip(first.tolist(), second.tolist(), strict=True))
    return graph._read_as("DataFrame", columns=(str(names[ends[0]]), str(names[ends[1]])))


def _unnamed_ends(frame: Any, names: list[Any]) -> tuple[int, int]:
    """Two columns are left, and they do not just describe vertices or tick boxes."""
    others = [i for i, name in enumerate(names) if not ATTRIBUTE.fullmatch(word(name))]
    if len(others) == 2:
        first, second = (set(frame.iloc[:, i].tolist()) for i in others)
        is_keyed = len(first) == len(frame) > 1 and not first & second
        if not is_keyed and not (len(frame) > 2 and first | second <= {0, 1}):
            return others[0], others[1]
    raise ValueError(
        f"which two of the columns {names!r} are the ends? Name them 'source' and 'target'. "
        "For an adjacency matrix, the rows and the columns need the same labels"
    )
