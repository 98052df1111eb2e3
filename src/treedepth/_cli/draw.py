"""`treedepth draw`."""

import math
import os
from argparse import Namespace
from dataclasses import replace

from treedepth._api.solving import solve
from treedepth._cli.common import read_input
from treedepth._cli.console import DONE, Console
from treedepth._cli.saving import OutputFile
from treedepth._io.drawing.picture import draw
from treedepth._io.saved.opening import read_saved
from treedepth._model.graph import Graph
from treedepth._model.options import PICTURES
from treedepth._model.result import Result

_SECONDS_TO_SOLVE = 10
_SECONDS_TO_PROVE = 3


def run(arguments: Namespace, console: Console) -> int:
    format = os.path.splitext(arguments.output)[1][1:].lower()
    if format not in PICTURES:
        raise ValueError(f"{arguments.output}: a picture's name ends in .svg, .png or .pdf")
    output = OutputFile(arguments.output, inputs=[arguments.graph])
    graph = read_input(arguments, console)
    console.abort_after(math.inf)
    if arguments.result is None:
        seconds = _SECONDS_TO_SOLVE if arguments.time_limit is None else arguments.time_limit
        result = solve(graph, time_limit=seconds, stop=console.stop)
    else:
        result = _with_proved_bound(arguments, graph, console)
    console.forget()
    console.abort_after(0)
    output.write(draw(result).encoded(format))
    output.finish_aloud(arguments.quiet)
    return DONE


def _with_proved_bound(arguments: Namespace, graph: Graph, console: Console) -> Result:
    """Return the saved tree, with as much of a lower bound as can be proved again now."""
    saved = read_saved(arguments.result, graph)
    seconds = _SECONDS_TO_PROVE if arguments.time_limit is None else arguments.time_limit
    again = solve(graph, initial=saved, time_limit=seconds, stop=console.stop)
    return replace(again, forest=saved.forest)
