"""Cut a table into rows of fields, and tell which delimiter it uses."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from treedepth._io.options import ReadOptions
from treedepth._io.readers import fields
from treedepth._io.readers.source import Source
from treedepth._io.table_rules.model import SAMPLE_ROWS
from treedepth._model.errors import GraphFormatError

#: As a delimiter, any run of spaces and tabs.
BLANKS = " "

_RULE = re.compile(r":?-{3,}:?")
_WORD = re.compile(
    r"""(?:"([^"]*+)"|'([^']*+)')(?![^ \t])|((?:[#%](?![^ \t])|\{['}]).*)|([^ \t]++)"""
)
_PADDING = " \t\0\xa0\u200b"
_SEP_LINE = re.compile(r'\s*+"?sep=([^\n"])"?\n', re.I)


class Row(NamedTuple):
    line: int
    cells: list[str]


def rows(source: Source, delimiter: str) -> Iterator[Row]:
    """Yield the rows that are neither empty nor comments, without empty cells at the end."""
    for line, cells in _blank_rows(source) if delimiter == BLANKS else _csv_rows(source, delimiter):
        while cells and not cells[-1]:
            cells.pop()
        if cells and not _RULE.fullmatch(cells[-1]):
            yield Row(line, cells[source.margin :] if source.margin and not cells[0] else cells)


def _blank_rows(source: Source) -> Iterator[tuple[int, list[str]]]:
    # Where a second field starts with #, as a hashtag does, a first one may too.
    has_tags = re.search(r"(?m)^[^\s#%/]++[ \t]++#\w", source.head)
    for number, text in source.lines():
        if not text.lstrip().startswith(("#", "%", "//")) or (has_tags and re.match(r"#\w", text)):
            # The third group is a comment, or the dict of attributes that networkx writes.
            words = _WORD.findall(text.strip(_PADDING))
            yield number, [fields.label(a or b or plain) for a, b, rest, plain in words if not rest]


def _csv_rows(source: Source, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    # csv's strict mode would refuse a space after a closing quote.
    padded = re.compile(rf'" +(?={re.escape(delimiter)}|$)')
    starts_row = True
    line = 0

    def lines() -> Iterator[str]:
        nonlocal starts_row, line
        for number, text in source.lines():
            if starts_row and _is_comment(text, delimiter):
                continue
            if starts_row:
                starts_row = False
                line = number
            yield (padded.sub('"', text) if '" ' in text else text) + "\n"

    try:
        for cells in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=True):
            yield line, [fields.label(cell.strip(_PADDING)) for cell in cells]
            starts_row = True
    except csv.Error as error:
        raise source.error(f"a quote is out of place or never closed ({error})", line) from None


def _is_comment(text: str, delimiter: str) -> bool:
    """A label may start with # too, so a comment needs a space after it, or no delimiter."""
    if text[:1] in ("#", "%"):
        return text[1:2] in (" ", "#", "%") or delimiter not in text
    return bool(_SEP_LINE.match(text + "\n"))


def choose_delimiter(source: Source, options: ReadOptions, is_header: re.Pattern[str]) -> str:
    if options.delimiter:
        return options.delimiter
    if stated := _SEP_LINE.match(source.text):
        return stated[1]
    by_blanks = _sample(source, BLANKS)
    numeric = sum(len(row) > 1 and all(map(fields.is_number, row[:2])) for row in by_blanks)
    agreement = {mark: _agreement(_sample(source, mark)) for mark in "\t;,|" if mark in source.head}
    best = max(agreement, key=agreement.__getitem__, default=BLANKS)
    if agreement.get(best, 0) < 0.3 * len(by_blanks) or not agreement.get(best):
        return BLANKS
    if best == "\t":
        # KONECT puts a space between the ends and a tab before the weight.
        mixed = numeric and any(re.fullmatch(r"\d+ +\d+", row[0]) for row in _sample(source, best))
        return BLANKS if mixed else best
    unquoted = re.sub(r'"[^"\n]*+"', "", source.head)
    is_data = any(best in "".join(row) for row in by_blanks) and best in unquoted
    if 2 * numeric > len(by_blanks) or not is_data:
        return BLANKS
    is_named = options.format in ("csv", "tsv") or source.suffix in (".csv", ".tsv")
    spaced = any(" " in cell for row in _sample(source, best) for cell in row[:2])
    if (
        spaced
        and not is_named
        and _agreement(by_blanks) == len(by_blanks)
        and not is_header.search(source.head)
    ):
        raise source.error(
            f"the fields could be parted by spaces or by {best!r}; choose with --delimiter"
        )
    return best


def _sample(source: Source, delimiter: str) -> list[list[str]]:
    sample: list[list[str]] = []
    with suppress(GraphFormatError):
        sample.extend(row.cells for row in islice(rows(source, delimiter), SAMPLE_ROWS))
    return sample


def _agreement(sample: list[list[str]]) -> int:
    """Return how many rows have the most common number of fields, if that is at least two."""
    return max(Counter(len(row) for row in sample if len(row) > 1).values(), default=0)
