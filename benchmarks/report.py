"""Tables in Markdown, and their places in the docs."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

#: One measurement, as it stands in the file of figures.
Row = dict[str, Any]


def markdown(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def filled(page: str, sections: dict[str, str]) -> str:
    """A section stands between ``<!-- NAME -->`` and ``<!-- end -->``."""

    def fill(place: re.Match[str]) -> str:
        name = place["name"]
        return (
            f"<!-- {name} -->\n\n{sections[name]}\n<!-- end -->" if name in sections else place[0]
        )

    return re.sub(r"<!-- (?!end)(?P<name>[\w-]+) -->\n.*?<!-- end -->", fill, page, flags=re.S)
