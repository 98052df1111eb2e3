"""Tree-depth of graphs: a verified elimination tree and a proved lower bound.

>>> import treedepth as td
>>> td.treedepth([(1, 2), (2, 3), (3, 4)])
3
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

_HOMES = {
    "Forest": "_forest",
    "Graph": "_graph",
    "GraphFormatError": "_errors",
    "GraphTooLarge": "_errors",
    "Interrupted": "_errors",
    "InvalidDecomposition": "_errors",
    "LimitReached": "_errors",
    "Progress": "_progress",
    "Result": "_result",
    "Witness": "_witness",
    "decide": "_api",
    "read_graph": "_formats",
    "read_graphs": "_formats",
    "solve": "_api",
    "solve_many": "_batch.many",
    "treedepth": "_api",
    "verify": "_verify",
    "verify_lower_bound": "_bounds.recheck",
}

if TYPE_CHECKING:
    from treedepth import fgp as fgp
    from treedepth._api import decide as decide
    from treedepth._api import solve as solve
    from treedepth._api import treedepth as treedepth
    from treedepth._batch.many import solve_many as solve_many
    from treedepth._bounds.recheck import verify_lower_bound as verify_lower_bound
    from treedepth._errors import GraphFormatError as GraphFormatError
    from treedepth._errors import GraphTooLarge as GraphTooLarge
    from treedepth._errors import Interrupted as Interrupted
    from treedepth._errors import InvalidDecomposition as InvalidDecomposition
    from treedepth._errors import LimitReached as LimitReached
    from treedepth._forest import Forest as Forest
    from treedepth._formats import read_graph as read_graph
    from treedepth._formats import read_graphs as read_graphs
    from treedepth._graph import Graph as Graph
    from treedepth._progress import Progress as Progress
    from treedepth._result import Result as Result
    from treedepth._verify import verify as verify
    from treedepth._witness import Witness as Witness
else:
    __all__ = [*_HOMES, "fgp"]

    # Names load on first use, so that the command can catch signals before NumPy is imported.
    def __getattr__(name):
        if name == "fgp":
            return import_module("treedepth.fgp")
        if name not in _HOMES:
            raise AttributeError(f"module 'treedepth' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"treedepth.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__():
        return [*__all__, "__version__"]
