"""Text that was printed from Python or NumPy: tuples, lists of them, a dict or an array."""

import ast
import re
import warnings
from collections.abc import Iterator
from typing import Any

from treedepth._io.objects.builtin import from_mapping, from_rows
from treedepth._io.options import ReadOptions
from treedepth._io.readers import fields
from treedepth._io.readers.source import Source
from treedepth._io.table_rules.model import OBJECT
from treedepth._model.graph import Graph

# Python's parser needs some hundred bytes for each character.
_MAX_CHARACTERS = 10 << 20
_WRAPPER = re.compile(
    r"\A\s*+(?:\w++\s*+=\s*+)?(?:[\w.]++\((.*?)(?:,\s*+dtype=[\w.]++)?\)\s*+\Z)?", re.S
)


def read(source: Source, options: ReadOptions) -> Iterator[Graph]:
    text = re.sub(r"(?m)^[ \t]*+#.*", "", source.text)
    if len(text) > _MAX_CHARACTERS:
        raise source.error("printed lists are read up to 10 MiB; save a plain edge list")
    wrapper = _WRAPPER.match(text)
    if wrapper:
        # The lines that are skipped still count in an error.
        skipped = wrapper[0][: wrapper.start(1)] if wrapper[1] else wrapper[0]
        body = wrapper[1] or text[wrapper.end() :]
        text = "\n" * skipped.count("\n") + body
    if "," not in text:  # as NumPy prints
        text = re.sub(r"""(?<=[\w.\])'"])(\s++)(?=[-\w.\[('"])""", r",\1", text)
    text = re.sub(r"(?<=[)\]}])[ \t]*+;?(\s*+)(?=[(\[{])", r",\1", text)
    try:
        with warnings.catch_warnings(action="ignore"):
            items = _value(ast.parse(f"[{text}\n]", mode="eval").body)
    except SyntaxError as error:
        line = min(error.lineno or 1, source.line_at(len(source.text) - 1))
        raise source.error(f"this looks like printed lists, but {error.msg}", line) from None
    except (ValueError, TypeError, RecursionError, MemoryError):
        raise source.error(
            "this looks like printed lists, but holds more than names and numbers"
        ) from None
    # One item is the whole graph, unless it is a single edge.
    is_whole = len(items) == 1 and (
        isinstance(items[0], dict)
        or (
            isinstance(items[0], list | tuple)
            and all(isinstance(x, list | tuple | dict) for x in items[0])
        )
    )
    yield graph_in(source, items[0] if is_whole else items, options)._read_as("python")


def graph_in(source: Source, value: Any, options: ReadOptions) -> Graph:
    """Convert plain values as the same objects in Python would be."""
    listening = OBJECT.listener.set(source.warn)
    try:
        return (
            from_mapping(value, options)
            if isinstance(value, dict)
            else from_rows(list(value), options)
        )
    except (TypeError, ValueError) as error:
        raise source.error(str(error)[:300]) from None
    finally:
        OBJECT.listener.reset(listening)


def _value(node: ast.expr | None) -> Any:
    """As `ast.literal_eval`, but a bare word is a name."""
    match node:
        case ast.Name():
            if node.id == "nan":
                raise ValueError
            return fields.label(node.id)
        case ast.Constant(value=str() as text):
            return fields.label(text)
        case ast.Constant(value=int() | float() | None):
            return node.value
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=int() | float() as number)):
            return -number
        case ast.Tuple() | ast.Set():
            return tuple(map(_value, node.elts))
        case ast.List():
            return list(map(_value, node.elts))
        case ast.Dict():
            return dict(zip(map(_value, node.keys), map(_value, node.values), strict=True))
        case ast.Call(func=ast.Attribute(value=ast.Name(id="np")), args=[argument]):
            return _value(argument)
    raise ValueError
