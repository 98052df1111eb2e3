"""Fortran's formats for a line of numbers, such as ``(16I5)`` or ``(4(1X,1PE15.8))``."""

import re
from itertools import accumulate

# One number, blanks, or a scale factor or a mode, which takes no room.
_ITEM = re.compile(
    r"(?P<count>\d{0,3})(?:E[SN]?|[IDFG])(?P<width>\d{1,3})(?:\.\d+(?:E\d+)?)?"
    r"|(?P<blanks>\d{0,3})X|[-+]?\d+P|B[NZ]|S[PS]?|[,:]"
    r"|(?P<repeats>\d{0,3})\(|(?P<end>\))"
)
_MOST_ITEMS = 10_000


def layouts(text: str) -> list[list[slice]]:
    """Return the columns of the numbers for each format in a row, until one is not understood."""
    text = "".join(text.upper().split())
    at = 0
    found: list[list[slice]] = []
    # For each open bracket, its repeats and the widths in it so far. Those of blanks are negative.
    groups: list[tuple[int, list[int]]] = []
    while item := _ITEM.match(text, at):
        at = item.end()
        widths: list[int] = []
        if item["repeats"] is not None:
            groups.append((int(item["repeats"] or 1), []))
        elif not groups:
            if item[0] != ",":
                break
            continue
        elif item["end"]:
            repeats, widths = groups.pop()
            widths = widths * repeats
        elif item["width"]:
            widths = [int(item["width"])] * int(item["count"] or 1)
        elif item["blanks"] is not None:
            widths = [-int(item["blanks"] or 1)]
        if not groups:
            ends = accumulate(map(abs, widths))
            found.append([slice(e - w, e) for e, w in zip(ends, widths, strict=True) if w > 0])
        elif len(groups[-1][1]) + len(widths) > _MOST_ITEMS:
            break
        else:
            groups[-1][1].extend(widths)
    return found
