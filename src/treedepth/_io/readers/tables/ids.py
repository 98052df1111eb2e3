"""The ids at the ends of a table's edges: numbers or names, and what cannot be either."""

import re
import unicodedata
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treedepth._io.readers import fields
from treedepth._io.readers.rows import rows
from treedepth._io.readers.source import Source

_MISSING = re.compile(r"nan|null|none|#?n/a|<na>|\\n|-?inf(inity)?|#[a-z/0]+[!?]", re.I)
# Half of a bracket, or a mark alone, is left over from a layout that is no table.
_SYNTAX = re.compile(r"[(\[{][^)\]}]*|[^(\[{]*[)\]}],?|[-<=>:;,|]{2,}|[:;,|=]|\d+[:,;]")
# A spreadsheet or numpy.savetxt may write the id 12 as 12.0 or 1.2e+01.
_WHOLE = re.compile(r"-?(0|[1-9]\d{0,17})(\.0*)?|-?\d(\.\d{1,18})?[eE]\+(0?\d|1[0-5])", re.A)


def checked_ids(source: Source, delimiter: str, ends: list[str]) -> NDArray[Any]:
    """Return the edges as an m x 2 array: of integers if every label is a whole number."""
    labels = dict.fromkeys(ends)
    words = [label for label in labels if not _WHOLE.fullmatch(label)]

    def refuse(label: str, cause: str) -> Exception:
        line = next(row.line for row in rows(source, delimiter) if label in row.cells)
        return source.error(cause.format(fields.shown(label)), line)

    if words and len(words) < len(labels) and all(map(_MISSING.fullmatch, words)):
        raise refuse(words[0], "an end is missing: {} is no id")
    if 3 * len(stray := list(filter(_SYNTAX.fullmatch, words))) > len(labels):
        raise refuse(
            stray[0], "{} is no name: if it is part of a pair or a list, all lines must be"
        )
    if 0 < 4 * len(words) < len(labels):
        source.warn(f"the ids are numbers, but {fields.shown(min(words))} is read as a vertex too")
    _warn_of_near_twins(source, words)
    if not words:
        values = {label: Decimal(label) for label in labels}
        if all(value == int(value) for value in values.values()):
            number = {label: int(value) for label, value in values.items()}
            return np.array([number[end] for end in ends], dtype=np.int64).reshape(-1, 2)
    return np.array(ends, dtype=object).reshape(-1, 2)


def _warn_of_near_twins(source: Source, words: list[str]) -> None:
    """Names that differ only in case, spacing or a full stop stay apart, but may be a slip."""
    seen: dict[str, str] = {}
    for name in words:
        plain = name if name.isascii() else unicodedata.normalize("NFKC", name)
        other = seen.setdefault(plain.lower().rstrip("."), name)
        if other != name and len(name) > 1:
            source.warn(f"{fields.shown(other)} and {fields.shown(name)} are read as two vertices")
            return
