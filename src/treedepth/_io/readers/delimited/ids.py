"""The ids at the ends of a table's edges: numbers or names, and what cannot be either."""

import re
from collections.abc import Iterable
from decimal import Decimal

from treedepth._io.readers import fields
from treedepth._io.readers.rows import rows
from treedepth._io.readers.source import Source
from treedepth._io.table_rules.graphs import doubt_labels

_MISSING = re.compile(r"nan|null|none|#?n/a|<na>|\\n|-?inf(inity)?|#[a-z/0]+[!?]", re.I)
# Half of a bracket, or a mark alone, is left over from a layout that is no table.
_SYNTAX = re.compile(
    r"\w*[(\[{][^)\]}]*|[^(\[{]*[)\]}](?:[,.]|\s.*)?|[-<=>:;,|]{2,}|[:;,|=]|\d+[:,;]"
)
# A spreadsheet or numpy.savetxt may write the id 12 as 12.0 or 1.2e+01.
_WHOLE = re.compile(r"-?(0|[1-9]\d{0,17})(\.0*)?|-?\d(\.\d{1,18})?[eE]\+(0?\d|1[0-5])", re.A)


def numbers_of(source: Source, delimiter: str, ids: Iterable[str]) -> dict[str, int] | None:
    """Check the ids. Return the number that each stands for, if all are whole numbers."""
    labels = dict.fromkeys(ids)
    words = [label for label in labels if not _WHOLE.fullmatch(label)]

    def refuse(label: str, cause: str) -> Exception:
        line = next(row.line for row in rows(source, delimiter) if label in row.cells)
        return source.error(cause.format(fields.shown(label)), line)

    if words and len(words) < len(labels) and all(map(_MISSING.fullmatch, words)):
        raise refuse(words[0], "an end is missing: {} is no id")
    if rounded := [label for label in words if re.fullmatch(r"\d\.\d{1,5}[eE]\+\d\d", label)]:
        raise refuse(rounded[0], "{} is an id that a spreadsheet has rounded; save the ids as text")
    if 3 * len(stray := list(filter(_SYNTAX.fullmatch, words))) > len(labels):
        raise refuse(
            stray[0], "{} is no name: if it is part of a pair or a list, all lines must be"
        )
    if len(words) > 2 and all(re.fullmatch(r"\d+-\d+,?|\(.*,.*\)", label) for label in words[:3]):
        source.warn(f"{fields.shown(words[0])} is read as one vertex; give each end its own column")
    if 0 < 4 * len(words) < len(labels):
        source.warn(f"the ids are numbers, but {fields.shown(min(words))} is read as a vertex too")
    doubt_labels(labels if words else (), source)
    if not words:
        values = {label: Decimal(label) for label in labels}
        if all(value == int(value) for value in values.values()):
            return {label: int(value) for label, value in values.items()}
    return None
