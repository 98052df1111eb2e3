"""Pajek's .net. networkx's reader skips the sections that list neighbours."""

import re
from collections.abc import Iterator

from treedepth._io.options import ReadOptions
from treedepth._io.readers import fields
from treedepth._io.readers.source import Source
from treedepth._model.graph import Graph

_WORD = re.compile(r'"([^"]*+)"|(\S++)')
_WITH_EDGES = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
# A project file has these beside its networks.
_WITHOUT_EDGES = ("partition", "vector", "permutation", "cluster", "hierarchy")

Lines = list[tuple[int, list[str]]]


def read(source: Source, options: ReadOptions) -> Iterator[Graph]:
    network: _Network | None = None
    is_skipped = False
    for line, name, arguments, body in _sections(source):
        if name == "network" or name in _WITHOUT_EDGES:
            is_skipped = name != "network"
        elif is_skipped:
            continue
        elif name == "vertices":
            if network:
                yield network.graph()
            network = _Network(source, line, arguments, body)
        elif name not in _WITH_EDGES:
            raise source.error(f"Pajek's section {fields.shown('*' + name)} is not supported", line)
        elif network:
            network.add(name, line, body)
        else:
            raise source.error("edges come before the line '*Vertices N'", line)
    if network:
        yield network.graph()


def _sections(source: Source) -> Iterator[tuple[int, str, list[str], Lines]]:
    section: tuple[int, str, list[str], Lines] | None = None
    for line, text in source.lines():
        words = [quoted or plain for quoted, plain in _WORD.findall(text)]
        if not words or text.lstrip().startswith(("%", "#")):
            continue
        if text.lstrip().startswith("*"):
            if section:
                yield section
            section = line, words[0][1:].lower(), words[1:], []
        elif section:
            section[3].append((line, words))
        elif fields.is_number(words[0]):
            raise source.error("data comes before the line '*Vertices N'", line)
    if section:
        yield section


class _Network:
    def __init__(self, source: Source, line: int, counts: list[str], body: Lines) -> None:
        self._source = source
        numbers = [
            fields.number(source, word, "the number of vertices", line)
            for word in counts[:2] or [""]
        ]
        #: In a two-mode network, a matrix has rows for the first mode and columns for the second.
        self._size = numbers[0]
        self._first_mode = sum(numbers[1:])
        fields.check_declared_size(source, self._size, 0, line)
        self._names = {
            self._vertex(words[0], at): fields.label(words[1]) for at, words in body if words[1:]
        }
        self._last_listed = max((self._vertex(w[0], at) + 1 for at, w in body[-1:]), default=0)
        self._ends: list[int] = []
        self._has_section = False
        self._is_mirrored = False
        self._line = line

    def add(self, section: str, line: int, body: Lines) -> None:
        self._has_section = True
        if section == "matrix":
            self._add_matrix(line, body)
            return
        for at, words in body:
            if words[0].endswith(":"):  # the number of a relation
                words = words[1:]
            if section.endswith("list"):  # a sign tells an edge from an arc
                words = [word.removeprefix("-") for word in words]
            if len(words) < (1 if section.endswith("list") else 2):
                raise self._source.error("expected the two ends of an edge", at)
            head = self._vertex(words[0], at)
            for word in words[1:] if section.endswith("list") else words[1:2]:
                self._ends += head, self._vertex(word, at)

    def _add_matrix(self, line: int, body: Lines) -> None:
        rows, columns = self._first_mode or self._size, self._size - self._first_mode
        values = [fields.value(self._source, word, at) for at, words in body for word in words]
        fields.check_entries(self._source, rows * columns, len(values), "matrix", line)
        for index in (index for index, value in enumerate(values) if value):
            self._ends += index // columns, self._first_mode + index % columns
        self._is_mirrored = True

    def _vertex(self, word: str, line: int) -> int:
        return fields.vertex(self._source, word, self._size, line)

    def graph(self) -> Graph:
        if not self._has_section:
            if 0 < self._last_listed < self._size:
                cause = f"the vertices end at {self._last_listed}, and no edges follow"
                raise self._source.error(f"{cause}: the file looks cut off", self._line)
            self._source.warn("no section of edges follows, so the graph has none", self._line)
        # Labels name the vertices only if they tell them all apart.
        labels = fields.as_integers([self._names[v] for v in sorted(self._names)])
        is_named = len(set(labels)) == self._size
        graph = Graph._from_positions(
            tuple(labels) if is_named else range(1, self._size + 1), self._ends
        )
        return graph._read_as("pajek", is_mirrored=self._is_mirrored)
