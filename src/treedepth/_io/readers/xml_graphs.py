"""GraphML and GEXF, through expat, which has no way to load a DTD or an external entity."""

import re
from collections.abc import Iterator
from xml.parsers import expat

from treedepth._io.options import ReadOptions
from treedepth._io.readers import fields
from treedepth._io.readers.source import Source
from treedepth._model.graph import Graph


def read(source: Source, options: ReadOptions) -> Iterator[Graph]:
    return iter(_Reader(source).graphs())


class _Reader:
    """A graph nested in a node is part of the graph around it."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._text = source.text.lstrip()
        self._skipped = source.line_at(len(source.text) - len(self._text)) - 1
        self._parser = expat.ParserCreate()
        self._open: list[str] = []
        self._in_data = 0
        self._nodes: list[str] = []
        self._edges: list[tuple[str, str]] = []
        self._graphs: list[Graph] = []

    def graphs(self) -> list[Graph]:
        parser = self._parser
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_NEVER)
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.EntityDeclHandler = self._refuse_entity
        parser.StartDoctypeDeclHandler = self._check_references
        try:
            parser.Parse(self._text, True)
        except expat.ExpatError as error:
            cause = f"not well-formed XML ({expat.ErrorString(error.code)})"
            raise self._source.error(cause, error.lineno + self._skipped) from None
        return self._graphs

    def _error(self, cause: str) -> Exception:
        return self._source.error(cause, self._parser.CurrentLineNumber + self._skipped)

    def _refuse_entity(self, name: str, *details: object) -> None:
        raise self._error(f"the entity {fields.shown(name)} is declared, and we expand none")

    def _check_references(self, *details: object) -> None:
        # Under a DTD that it has not read, expat drops unknown entities from ids without a word.
        pattern = r"""\b(id|source|target)\s*=\s*["'][^"'<>]*?&(?!#|(amp|lt|gt|quot|apos);)"""
        if found := re.search(pattern, self._source.text):
            cause = "an id uses an entity from the DTD, and we load no DTD"
            raise self._source.error(cause, self._source.line_at(found.start()))

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2].lower()
        if not self._open and name not in ("graphml", "gexf"):
            raise self._error(f"this XML is <{name}>, not GraphML or GEXF")
        self._open.append(name)
        if len(self._open) > fields.MAX_NESTING:
            raise self._error(f"elements are nested more than {fields.MAX_NESTING} deep")
        if name == "data":
            self._in_data += 1
        if self._in_data or name not in ("node", "edge", "hyperedge", "locator"):
            return
        if name in ("hyperedge", "locator") or self._open[-2] != self._home_of(name):
            raise self._error(f"a <{name}> in a <{self._open[-2]}> is not supported")
        values = {key.lower(): fields.label(value) for key, value in attributes.items()}
        try:
            if name == "node":
                self._nodes.append(values["id"])
            else:
                self._edges.append((values["source"], values["target"]))
        except KeyError as error:
            raise self._error(f"the <{name}> has no {error.args[0]!r}") from None

    def _home_of(self, name: str) -> str:
        return f"{name}s" if self._open[0] == "gexf" else "graph"

    def _end(self, name: str) -> None:
        name = self._open.pop()
        if name == "data":
            self._in_data -= 1
        if name == "graph" and len(self._open) == 1:
            self._graphs.append(Graph._from_pairs(self._edges, self._nodes)._read_as(self._open[0]))
            self._nodes = []
            self._edges = []
