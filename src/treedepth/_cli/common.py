"""Turn the arguments that commands share into what they name."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from treedepth._cli.console import Console, say
from treedepth._io.options import ReadOptions
from treedepth._io.readers import read_one
from treedepth._model.errors import GraphFormatError
from treedepth._model.graph import Graph
from treedepth._model.log import logger
from treedepth._work import machine


def reading_options(arguments: Namespace) -> ReadOptions:
    names = (
        "format",
        "encoding",
        "delimiter",
        "header",
        "columns",
        "stored_zeros",
        "two_mode",
        "no_edge",
    )
    room = machine.room_for_reading(getattr(arguments, "memory_limit", None))
    return ReadOptions(**{name: getattr(arguments, name) for name in names}, room=room)


def search_options(arguments: Namespace) -> dict[str, Any]:
    limits = "time_limit", "work_limit", "memory_limit", "threads"
    names = "method", *limits, "seed", "epsilon", "at_most"
    return {name: getattr(arguments, name) for name in names}


def read_input(arguments: Namespace, console: Console) -> Graph:
    if arguments.graph == "-" and sys.stdin and sys.stdin.isatty():
        say("reading a graph from the terminal; end it with Ctrl-D")
        console.abort_after(0)
    with within_memory_limit(getattr(arguments, "memory_limit", None), arguments.graph):
        graph = read_one(arguments.graph, reading_options(arguments))
    logger.info("%s", graph.reading)
    return graph


@contextmanager
def within_memory_limit(limit: int | None, file: str) -> Iterator[None]:
    """Refuse a file if reading it takes more."""
    try:
        with machine.capped(machine.room_for_reading(limit)):
            yield
    except MemoryError:
        if limit is None:
            raise
        cause = f"reading it takes more than the memory limit of {machine.format_size(limit)}"
        raise GraphFormatError(cause, file) from None


def scheduler(arguments: Namespace) -> AbstractContextManager[Any]:
    if arguments.scheduler is None:
        return nullcontext()
    from treedepth._run.cluster.executors import connect

    return connect(arguments.scheduler)
