"""Turn the arguments that commands share into what they name."""

import sys
from argparse import Namespace
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from treedepth._cli.console import Console, say
from treedepth._io.readers import read_graph
from treedepth._model.graph import Graph


def reading_options(arguments: Namespace) -> dict[str, Any]:
    names = "format", "encoding", "delimiter", "header", "columns"
    return {name: getattr(arguments, name) for name in names}


def search_options(arguments: Namespace) -> dict[str, Any]:
    names = "method", "time_limit", "memory_limit", "threads", "seed", "epsilon", "at_most"
    return {name: getattr(arguments, name) for name in names}


def read_input(arguments: Namespace, console: Console) -> Graph:
    if arguments.graph == "-" and sys.stdin.isatty():
        say("reading a graph from the terminal; end it with Ctrl-D")
        console.abort_after(0)
    return read_graph(arguments.graph, **reading_options(arguments))


def scheduler(arguments: Namespace) -> AbstractContextManager[Any]:
    if arguments.scheduler is None:
        return nullcontext()
    from treedepth._run.cluster.executors import connect

    return connect(arguments.scheduler)
