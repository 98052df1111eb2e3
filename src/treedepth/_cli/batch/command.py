"""`treedepth batch`."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, closing
from functools import partial
from typing import Any

from treedepth._api.many import settings_for
from treedepth._cli.batch.checkpoint import SUFFIX
from treedepth._cli.batch.pieces import OneGraph, Piece, Style, files_in, pieces_of
from treedepth._cli.batch.sink import Sink
from treedepth._cli.common import reading_options, scheduler, search_options
from treedepth._cli.console import DONE, NO, UNDECIDED, Console, require_output, say
from treedepth._cli.live import LiveLine
from treedepth._cli.saving import is_set_aside_from
from treedepth._io.options import ReadOptions
from treedepth._run.cluster.chunks import Task
from treedepth._run.cluster.ordered import in_order
from treedepth._work.machine import available_cores


def run(arguments: Namespace, console: Console) -> int:
    console.abort_after(0)
    options = reading_options(arguments)
    style = _style(arguments)
    files = files_in(arguments.inputs or ["-"], skip=partial(_belongs_to, arguments.output))
    if "-" in files and sys.stdin and sys.stdin.isatty():
        say("reading graphs from the terminal; end them with Ctrl-D")
    if arguments.output in (None, "-"):
        require_output()
    sink = Sink(arguments.output, files, style)
    try:
        _solve_all(files, options, style, sink, arguments)
        sink.finish()
    finally:
        sink.tell_of_earlier_results(arguments.quiet)
    return NO if sink.state.failed else UNDECIDED if sink.state.undecided else DONE


def _belongs_to(output: str | None, path: str) -> bool:
    """An output may lie in a folder of inputs, with its checkpoint and its earlier results."""
    if not output:
        return False
    own = [os.path.realpath(output + end) for end in ("", SUFFIX)]
    return os.path.realpath(path) in own or is_set_aside_from(output, path)


def _solve_all(
    files: list[str], options: ReadOptions, style: Style, sink: Sink, arguments: Namespace
) -> None:
    file_index = 0

    def pieces() -> Iterator[Piece | None]:
        nonlocal file_index
        for file_index, file in enumerate(files):  # noqa: B007
            yield from pieces_of(file, options, style)

    with ExitStack() as stack:
        executor = stack.enter_context(scheduler(arguments))
        stream = pieces()
        sink.begin(filter(None, stream))
        stack.callback(sink.save)
        # Rows on the same terminal would tear the bar, and show the progress anyway.
        rows_show = sys.stdout.isatty() and not arguments.output and style.format != "counts"
        shows_bar = sys.stderr.isatty() and not (arguments.quiet or arguments.verbose or rows_show)
        line = stack.enter_context(LiveLine()) if shows_bar else None
        tasks: Iterator[tuple[tuple[Piece, int], Task[Any]] | None] = (
            None if piece is None else ((piece, file_index), piece) for piece in stream
        )
        for (piece, index), outcome in stack.enter_context(
            closing(
                in_order(tasks, executor, arguments.jobs, sink.save, style.settings.process_limit)
            )
        ):
            output = outcome
            if isinstance(piece, OneGraph):
                output = style.output()
                piece.add_to(output, outcome)
            sink.add(piece, output)
            if line:
                fraction = (index + 1) / len(files) if len(files) > 1 else None
                line.show(f"{sink.state.graphs:,} graphs", fraction)


def _style(arguments: Namespace) -> Style:
    extension = os.path.splitext(arguments.output or "")[1].lower()
    default = "csv" if arguments.at_most is None else "lines"
    format = arguments.to or {".csv": "csv", ".jsonl": "jsonl"}.get(extension, default)
    options = search_options(arguments)
    if format == "counts":
        options["at_most"] = None  # a count needs the exact depth
    sharers = None if arguments.scheduler else arguments.jobs or available_cores()
    return Style(
        settings_for(sharers, **options), format, arguments.at_most, arguments.memory_limit
    )
