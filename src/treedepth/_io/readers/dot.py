"""Graphviz's DOT. Only nodes and edges count, and subgraphs nest without recursion."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from treedepth._io.options import ReadOptions
from treedepth._io.readers import fields
from treedepth._io.readers.source import Source
from treedepth._model.graph import Graph, check_size

_TOKEN = re.compile(
    r"""(?:\s++|//[^\n]*+|/\*.*?\*/|\#[^\n]*+)*+
    (?: "(?P<quoted>(?:[^"\\]++|\\.)*+)"
      | (?P<mark>--|->|[{}\[\];,=:+<])
      | (?P<word>-?[\w.\x80-\U0010ffff]++)
      | (?P<end>\Z)
      | (?P<stray>.) )""",
    re.S | re.X,
)
_START = re.compile(r"^[ \t]*+(?:/[/*]|(?:strict|graph|digraph)\b)", re.I | re.M)
_KEYWORDS = frozenset(["strict", "graph", "digraph", "subgraph", "node", "edge"])
_NAME = "a name"
_END = "the end of the file"


class _Token(NamedTuple):
    kind: str  # a mark, a keyword, _NAME or _END
    text: str
    offset: int


@dataclass
class _Scope:
    """The inside of a pair of braces."""

    members: dict[int, None]
    #: The vertices on the left of an edge whose right side is being read.
    tails: list[int] = field(default_factory=list)


def read(source: Source, options: ReadOptions) -> Iterator[Graph]:
    parser = _Parser(source)
    while parser.next.kind != _END:
        yield parser.graph()


def _tokens(source: Source) -> Iterator[_Token]:
    text = source.text
    start = _START.search(text)  # a title may stand above
    at = start.start() if start else 0
    while match := _TOKEN.match(text, at):
        kind = match.lastgroup or ""
        value = match[kind]
        offset = match.start(kind)
        at = match.end()
        if kind == "stray":
            cause = "a string is never closed" if value == '"' else f"unexpected {value!r}"
            raise source.error(cause, source.line_at(offset))
        if kind == "quoted":
            yield _Token(_NAME, value.replace("\\\n", "").replace('\\"', '"'), offset)
        elif kind == "word":
            yield _Token(value.lower() if value.lower() in _KEYWORDS else _NAME, value, offset)
        elif value == "<":
            at = _end_of_html(source, offset)
            yield _Token(_NAME, text[offset + 1 : at - 1], offset)
        else:
            yield _Token(value or _END, value, offset)


def _end_of_html(source: Source, start: int) -> int:
    depth = 0
    for bracket in re.compile("[<>]").finditer(source.text, start):
        depth += 1 if bracket[0] == "<" else -1
        if not depth:
            return bracket.end()
    raise source.error("a '<' is never closed", source.line_at(start))


class _Parser:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._tokens = _tokens(source)
        self.next = next(self._tokens)
        self._position: dict[str, int] = {}
        self._ends: list[int] = []

    def graph(self) -> Graph:
        self._accept("strict")
        self._expect("graph", "digraph")
        if self.next.kind == _NAME:
            self._name()
        self._expect("{")
        self._position = {}
        self._ends = []
        scopes = [_Scope({})]
        subgraphs: dict[str, dict[int, None]] = {}
        while scopes:
            scope = scopes[-1]
            if self.next.kind in ("subgraph", "{"):
                named = self._accept("subgraph") and self.next.kind == _NAME
                scopes.append(_Scope(subgraphs.setdefault(self._name(), {}) if named else {}))
                self._expect("{")
                if len(scopes) > fields.MAX_NESTING:
                    raise self._error(f"subgraphs are nested more than {fields.MAX_NESTING} deep")
            elif self.next.kind == _NAME:
                self._operand(scope, self._nodes())
            else:
                mark = self._expect(_NAME, "}", ";", "graph", "node", "edge").kind
                if mark == "}" and len(scopes) > 1:
                    self._operand(scopes[-2], list(scope.members))
                if mark == "}":
                    scopes.pop()
                self._skip_attributes()
        self._accept(";")
        return Graph._from_positions(
            tuple(self._position), np.array(self._ends, dtype=np.int32)
        )._read_as("dot")

    def _nodes(self) -> list[int]:
        """Read ``a:port, b``, or an assignment, which has no nodes."""
        vertices = []
        while True:
            name = self._name()
            if self._accept("="):
                self._name()
                return []
            vertices.append(self._position.setdefault(name, len(self._position)))
            while self._accept(":"):
                self._name()
            if not self._accept(","):
                return vertices

    def _operand(self, scope: _Scope, vertices: list[int]) -> None:
        check_size(0, len(self._ends) // 2 + len(scope.tails) * len(vertices))
        self._ends += [end for tail in scope.tails for head in vertices for end in (tail, head)]
        scope.members.update(dict.fromkeys(vertices))
        scope.tails = []
        if self._accept("--", "->"):
            scope.tails = vertices
            if self.next.kind not in ("subgraph", "{", _NAME):
                raise self._error("the edge has no other end")
        self._skip_attributes()

    def _skip_attributes(self) -> None:
        while self._accept("["):
            while self._expect("]", _NAME, "=", ",", ";", "+", *sorted(_KEYWORDS)).kind != "]":
                pass

    def _name(self) -> str:
        text = self._expect(_NAME).text
        while self._accept("+"):
            text += self._expect(_NAME).text
        return fields.label(text)

    def _accept(self, *kinds: str) -> bool:
        return self.next.kind in kinds and bool(self._expect(*kinds))

    def _expect(self, *kinds: str) -> _Token:
        token = self.next
        if token.kind == _END:
            raise self._error("the graph is not closed: the file looks cut off")
        if token.kind not in kinds:
            wanted = kinds[0] if kinds[0] == _NAME else repr(kinds[0])
            raise self._error(f"expected {wanted}, found {fields.shown(token.text)}")
        self.next = next(self._tokens)
        return token

    def _error(self, cause: str) -> Exception:
        return self._source.error(cause, self._source.line_at(self.next.offset))
