"""Formats that give a vertex and then its neighbours: adjacency lists, arrows, SIF, LGL and TGF."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from treedepth._io.options import ReadOptions
from treedepth._io.readers import fields
from treedepth._io.readers.rows import BLANKS, rows
from treedepth._io.readers.source import Source
from treedepth._io.shapes import is_symmetric, named_ends
from treedepth._io.table_rules.graphs import doubt_labels
from treedepth._io.table_rules.model import NUMBER
from treedepth._model.graph import Graph

ARROW = re.compile(
    r"[ \t]*+(?:<?--?>|<--?|=>|[\u2192\u2194\u27f6])[ \t]*+"
    r"|[ \t]++(?:--?|[\u2013\u2014])[ \t]++|(?<=\d)--(?=\d)"
)
#: A vertex and a colon. What has a colon inside, such as a time or a CURIE, is no such head,
#: and nor is an edge with the dict of its attributes, as networkx writes it.
HEAD = re.compile(
    r"""\s*+("[^"]*+"|'[^']*+'|(?![^:]*\{')[^:,;\t]*?[^:,;\s])[ \t]*+:(?![^\s\[{(])"""
    r"|\s*+(\d++):(?=[\d, ]*+$)"
)
_ITEM = re.compile(r""""([^"]*+)"|'([^']*+)'|([^ \t]++)""")
_WEIGHT = re.compile(r"[ \t]*+(?:\[[^\[\]]*+\]|\([^()]*+\)|:[ \t]++[-\d.]++)$")

Lists = Iterable[tuple[str, list[str]]]


def graph_of_lists(lists: Lists, format: str, is_mirrored: bool = False) -> Graph:
    position: dict[str, int] = {}
    lists = list(lists)
    for head, _ in lists:
        position.setdefault(head, len(position))
    ends = [
        end
        for head, others in lists
        for other in others
        for end in (position[head], position.setdefault(other, len(position)))
    ]
    graph = Graph._from_positions(tuple(fields.as_integers(list(position))), ends)
    return graph._read_as(format, is_mirrored=is_mirrored)


def content_lines(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    for number, text in lines:
        if (text := text.strip(" \t")) and not re.match(r"(#|%|//)(\W|$)", text):
            yield number, text


def read_adjacency(source: Source, options: ReadOptions) -> Iterator[Graph]:
    lines = [line for line in content_lines(source.lines()) if line[1][0] != "#"]
    if not any(HEAD.match(text) for _, text in lines[:5]):
        delimiter = options.delimiter or next(
            (m for m in "\t,;" if any(m in text for _, text in lines)), BLANKS
        )
        if found := re.search(r"(?m)^[^#\n]*\{", source.text):
            cause = "networkx's multiline adjacency lists are not supported; use write_adjlist"
            raise source.error(cause, source.line_at(found.start()))
        table = list(rows(source, delimiter))[bool(options.header) :]
        yield graph_of_lists(
            ((cells[0], [c for c in cells[1:] if c]) for _, cells in table), "adjlist", True
        )
        return
    heads = []
    for number, text in lines[bool(options.header) :]:
        if not (head := HEAD.match(text)):
            raise source.error(f"expected 'VERTEX: NEIGHBOURS', found {fields.shown(text)}", number)
        heads.append((number, _unquoted(head[1] or head[2]), text[head.end() :].strip(" \t[]{};")))
    by_commas = any("," in rest or " " in head for _, head, rest in heads)
    lists = [
        (head, _items(source, number, rest.rstrip(",]}"), by_commas))
        for number, head, rest in heads
    ]
    if (
        not {head for head, _ in lists} & {o for _, others in lists for o in others}
        and not options.format
        and len(lists) > 1
    ):
        raise source.error(
            "no neighbour has a line of its own; if these are adjacency lists, use --format adjlist"
        )
    yield graph_of_lists(lists, "adjlist", is_mirrored=True)


def _items(source: Source, line: int, text: str, by_commas: bool) -> list[str]:
    items = [item.strip(" \t") for item in text.split(",")] if by_commas else _words(text)
    for item in items:
        if re.search(r"[()\[\]{}]|:\s*[\d.]+$|^\d+ +\d", item) or ARROW.search(item):
            raise source.error(
                f"expected a neighbour without a weight, found {fields.shown(item)}", line
            )
    return [_unquoted(item) for item in items if item]


def _words(text: str) -> list[str]:
    return [fields.label(a or b or plain) for a, b, plain in _ITEM.findall(text)]


def _unquoted(text: str) -> str:
    return fields.label(text[1:-1] if len(text) > 1 and text[0] == text[-1] in "\"'" else text)


def read_arrows(source: Source, options: ReadOptions) -> Iterator[Graph]:
    """``a -> b``, in chains or with several ends, and perhaps a weight behind."""
    lists: list[tuple[str, list[str]]] = []
    steps = [
        (number, ARROW.split(_WEIGHT.sub("", text.rstrip(";,"))))
        for number, text in content_lines(source.lines())
    ][bool(options.header) :]
    tails = {parts[0] for _, parts in steps}
    has_blanks = any(" " in tail for tail in tails)
    if steps and [part.lower() for part in steps[0][1]] in (["source", "target"], ["from", "to"]):
        others = {part for _, parts in steps[1:] for part in parts}
        steps = steps if others & set(steps[0][1]) else steps[1:]
    for number, parts in steps:
        if len(parts) < 2 or not parts[0] or "," in "".join(parts[:-1]):
            raise source.error(
                f"expected 'VERTEX -> VERTEX', found {fields.shown(' '.join(parts))}", number
            )
        last = [item.strip() for item in parts[-1].strip("[]{}").split(",")]
        if not has_blanks and len(last) == 1 and len(words := _words(last[0])) > 1:
            could_be_weight = len(words) == 2 and NUMBER.fullmatch(words[1])
            if not could_be_weight or (words[1] in tails and words[1].isdigit()):
                cause = (
                    f"{fields.shown(last[0])} could be one vertex or several; use commas or quotes"
                )
                raise source.error(cause, number)
            last = words[:1]
        names = [_unquoted(part) for part in parts[:-1]]
        lists += [(a, [b]) for a, b in pairwise(names)]
        lists.append((names[-1], [_unquoted(item) for item in last if item]))
    chains = [parts for _, parts in steps if len(parts) > 2]
    if len(chains) > 1 and is_symmetric([(parts[0], parts[1:]) for _, parts in steps]):
        source.warn(
            "the lines are read as paths, but could list neighbours; write those as 'a: b c'"
        )
    graph = graph_of_lists(lists, "arrows")
    if stray := [
        name for name in graph.labels if re.search(r"^[^\]]*\[|^[^[]*\]|^[^}]*\{", str(name))
    ]:
        source.warn(f"the brackets in {fields.shown(str(stray[0]))} are read as part of its name")
    doubt_labels(graph.labels, source)
    yield graph


def read_sif(source: Source, options: ReadOptions) -> Iterator[Graph]:
    """Cytoscape's rule: if the file has a tab, only tabs part the fields."""
    lists = []
    for line, cells in list(rows(source, "\t" if "\t" in source.text else BLANKS))[
        bool(options.header) :
    ]:
        if len(cells) == 2:
            raise source.error(
                "expected 'VERTEX RELATION VERTEX ...', but there are two fields", line
            )
        lists.append((cells[0], [cell for cell in cells[2:] if cell]))
    if (
        lists
        and options.header is None
        and named_ends([lists[0][0], *lists[0][1]], is_header=False)
    ):
        names = {lists[0][0], *lists[0][1]}
        lists = lists if any(names & {head, *others} for head, others in lists[1:]) else lists[1:]
    yield graph_of_lists(lists, "sif")


def read_lgl(source: Source, options: ReadOptions) -> Iterator[Graph]:
    lists: list[tuple[str, list[str]]] = []
    for number, text in source.lines():
        words = _words(text.strip().removeprefix("#"))
        has_weight = len(words) == 2 and NUMBER.fullmatch(words[1])
        if text.lstrip().startswith("#") and len(words) == 1:
            lists.append((words[0], []))
        elif lists and not text.startswith("#") and (len(words) == 1 or has_weight):
            lists[-1][1].append(words[0])
        elif text.strip():
            raise source.error(
                f"expected '# VERTEX' or 'NEIGHBOUR [WEIGHT]', found {fields.shown(text)}", number
            )
    yield graph_of_lists(lists, "lgl")


def read_tgf(source: Source, options: ReadOptions) -> Iterator[Graph]:
    """Trivial Graph Format: lines 'ID LABEL', a line '#', and lines 'ID ID LABEL'."""
    names: dict[str, str] = {}
    pairs: list[list[str]] | None = None
    for number, text in source.lines():
        words = [fields.label(word) for word in text.split(maxsplit=1 if pairs is None else 2)]
        if words == ["#"] and pairs is None:
            pairs = []
        elif words and pairs is None:
            if words[0] in names:
                raise source.error(f"two vertices have the id {fields.shown(words[0])}", number)
            names[words[0]] = words[-1].strip()
        elif words and pairs is not None:
            if len(words) < 2 or not all(word in names for word in words[:2]):
                raise source.error(
                    f"expected the ids of two vertices, found {fields.shown(text)}", number
                )
            pairs.append(words[:2])
    if pairs is None:
        raise source.error("there is no line '#' between the vertices and the edges")
    if len(set(names.values())) < len(names):
        names = {name: name for name in names}
    lists: list[tuple[str, list[str]]] = [(name, []) for name in names.values()]
    yield graph_of_lists(lists + [(names[u], [names[v]]) for u, v in pairs], "tgf")


READERS = {
    "adjlist": read_adjacency,
    "arrows": read_arrows,
    "sif": read_sif,
    "lgl": read_lgl,
    "tgf": read_tgf,
}
