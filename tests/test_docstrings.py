"""Every public name has a docstring in NumPy's style that fits its signature."""

import ast
import inspect
import re
import textwrap
from dataclasses import fields, is_dataclass
from functools import cached_property

import pytest

import treedepth as td

TOP = {name: getattr(td, name) for name in td.__all__} | {
    f"fgp.{name}": getattr(td.fgp, name) for name in td.fgp.__all__
}
MEMBERS = {
    f"{name}.{member}": getattr(owner, member)
    for name, owner in TOP.items()
    if inspect.isclass(owner)
    for member, value in vars(owner).items()
    if not member.startswith("_")
    and (inspect.isroutine(value) or isinstance(value, property | cached_property))
}


def entries(doc, title):
    """The names at the left margin of one section."""
    found = re.search(rf"^{title}\n-{{{len(title)}}}\n(.*?)(?=^\w+\n---|\Z)", doc, re.S | re.M)
    heads = re.findall(r"^\S.*", found[1], re.M) if found else []
    return {name.strip(" *") for head in heads for name in head.partition(" : ")[0].split(",")}


def gaps(thing, needs_example):
    # A dataclass without a docstring gets its signature in its place.
    doc = inspect.cleandoc(thing.__doc__ or "")
    if not doc.partition("\n")[0].endswith("."):
        return ["a first sentence"]
    if is_dataclass(thing):
        public = {field.name for field in fields(thing) if not field.name.startswith("_")}
        return sorted(public ^ entries(doc, "Attributes"))
    if not inspect.isfunction(thing) and not inspect.ismethod(thing):
        return []
    missing = (set(inspect.signature(thing).parameters) - {"self"}) ^ entries(doc, "Parameters")
    raised = {
        node.exc.func.id
        for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(thing))))
        if isinstance(node, ast.Raise) and isinstance(getattr(node.exc, "func", None), ast.Name)
    }
    missing |= raised - entries(doc, "Raises")
    if not entries(doc, "Returns") | entries(doc, "Yields"):
        missing.add("Returns")
    if needs_example and not entries(doc, "Examples"):
        missing.add("Examples")
    return sorted(missing)


@pytest.mark.parametrize("name", TOP | MEMBERS)
def test_a_public_name_is_documented(name):
    assert not gaps((TOP | MEMBERS)[name], needs_example=name in TOP)


def test_gaps_are_noticed():
    def bare():
        pass

    def short(known, new):
        """Do it.

        Parameters
        ----------
        known, gone : int
            Two numbers.
        """
        raise KeyError(new)

    assert gaps(bare, False) == ["a first sentence"]
    assert gaps(short, True) == ["Examples", "KeyError", "Returns", "gone", "new"]
    assert {"Graph.from_csr", "Forest.parent", "Result.depth", "Result.draw"} <= set(MEMBERS)
