"""What the site needs beyond Sphinx, so that the pages stay plain Markdown and work offline."""

import inspect
import re

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx.writers.html5 import HTML5Translator

import treedepth


def add_navigation(app: Sphinx, name: str, source: list[str]) -> None:
    """The sections of the front page, with the pages that they list, make the sidebar."""
    if name == app.config.root_doc:
        for section in source[0].split("\n## ")[1:]:
            caption = section.partition("\n")[0]
            pages = "\n".join(re.findall(r"^- \[.*?\]\((.*?)\.md\)", section, re.M))
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}\n```\n"


class PublicNames(SphinxDirective):
    """Document all that the package exports, so that no list of names can fall behind."""

    def run(self) -> list[nodes.Node]:
        things = {name: getattr(treedepth, name) for name in treedepth.__all__}
        classes = [name for name, thing in things.items() if inspect.isclass(thing)]
        errors = [name for name in classes if issubclass(things[name], BaseException)]
        functions = [name for name, thing in things.items() if inspect.isfunction(thing)]
        functions.sort(key=lambda name: name != "solve")  # the others refer to it
        lines = [".. module:: treedepth"]
        lines += _section("Functions", [f".. autofunction:: {name}" for name in functions])
        lines += _section(
            "Classes",
            [f".. autoclass:: {_head(n)}\n   :members:" for n in classes if n not in errors],
        )
        lines += _section("Errors and warnings", [_exception(name) for name in errors])
        lines += _section(
            "The paper's definitions", [".. automodule:: treedepth.fgp\n   :members:"]
        )
        return self.parse_text_to_nodes("\n\n".join(lines), allow_section_headings=True)


def _section(title: str, entries: list[str]) -> list[str]:
    return [f"{title}\n{'-' * len(title)}", *entries]


def _head(name: str) -> str:
    """A class that users do not construct shows no arguments."""
    return name if "Parameters\n" in getattr(treedepth, name).__doc__ else f"{name}()"


def _exception(name: str) -> str:
    ancestors = getattr(treedepth, name).__mro__
    base = next(kind.__name__ for kind in ancestors if kind.__module__ == "builtins")
    return f".. autoexception:: {name}()\n\n   It is a kind of ``{base}``."


def link_pictures(app: Sphinx, page: nodes.document) -> None:
    """A picture with a stated width leads to its full size, which a narrow screen needs."""
    for picture in page.findall(nodes.image):
        picture["width"] = "100%"


def visit_formula(writer: HTML5Translator, node: nodes.Element) -> None:
    """Browsers render MathML themselves, with no script to fetch."""
    is_block = isinstance(node, nodes.math_block)
    writer.body.append(convert(node.astext(), display="block" if is_block else "inline"))
    raise nodes.SkipNode


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", add_navigation)
    app.connect("doctree-read", link_pictures)
    app.add_directive("public-names", PublicNames)
    app.add_html_math_renderer("mathml", (visit_formula, None), (visit_formula, None))
    return {"parallel_read_safe": True}
