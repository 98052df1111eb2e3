"""The command `treedepth` with some changes to its search, for `run.py --change`.

Changes are parted by commas. ``no:NAME`` leaves out a technique or a way to improve a tree, by the
name of its class. ``NAME.FIELD=VALUE`` changes a setting wherever it is used. NAME is a class of
`Parameters`, with or without that ending, and VALUE is written as in Python.
"""

import ast
import re
import sys
from typing import Any, get_origin, get_type_hints

import treedepth._search.lower.shrinking  # noqa: F401 (a solve alone would not load its settings)
from treedepth._cli import main
from treedepth._run.search_methods import LINEUPS
from treedepth._search.orders import goal
from treedepth._search.upper import least_depth
from treedepth._work.parameters import Parameters

_COMMA_OUTSIDE_A_TUPLE = re.compile(r",(?![^(]*\))")


def name_of(maker: object) -> str:
    """A search on the whole graph goes by its own name, such as top-down."""
    keywords = getattr(maker, "keywords", {})
    if keywords.get("is_symmetric"):
        return "symmetry"
    return keywords.get("search") or getattr(maker, "func", maker).__name__


def apply(changes: str) -> None:
    for change in _COMMA_OUTSIDE_A_TUPLE.split(changes):
        if change.startswith("no:"):
            _leave_out(change.removeprefix("no:"))
        elif match := re.fullmatch(r"(\w+)\.(\w+)=(.+)", change):
            _override(*match.groups())
        else:
            raise SystemExit(f"{change!r} is neither no:NAME nor NAME.FIELD=VALUE")


def _leave_out(name: str) -> None:
    lists = [least_depth.IMPROVERS, goal.IMPROVERS, *LINEUPS.values()]
    if not any(name_of(each) == name for members in lists for each in members):
        raise SystemExit(f"there is nothing called {name}")
    for members in lists:
        members[:] = [each for each in members if name_of(each) != name]


def _override(name: str, field: str, text: str) -> None:
    kinds = {kind.__name__: kind for kind in Parameters.__subclasses__()}
    kind = kinds.get(name) or kinds.get(f"{name}Parameters")
    if not kind:
        raise SystemExit(f"there are no settings called {name}; choose from {', '.join(kinds)}")
    settings = vars(kind.current())
    if field not in settings:
        raise SystemExit(f"{name} has no setting {field}; choose from {', '.join(settings)}")
    wanted = get_type_hints(kind)[field]
    kind.override(**{field: _value_of(text, get_origin(wanted) or wanted)})


def _value_of(text: str, wanted: type) -> Any:
    try:
        value = ast.literal_eval(text)
    except (ValueError, SyntaxError):
        value = None
    if type(value) is wanted or (type(value) is int and wanted is float):
        return value
    raise SystemExit(f"{text} is no {wanted.__name__}")


if __name__ == "__main__":
    apply(sys.argv[1])
    sys.exit(main(sys.argv[2:]))
