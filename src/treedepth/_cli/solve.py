"""`treedepth solve`."""

import math
import os
import sys
from argparse import Namespace
from contextlib import ExitStack

from treedepth._api.solving import solve
from treedepth._cli.common import read_input, scheduler, search_options
from treedepth._cli.console import DONE, NO, UNDECIDED, Console, say
from treedepth._cli.live import LiveLine
from treedepth._cli.saving import Autosave, OutputFile
from treedepth._io.writers import render
from treedepth._io.writers.text import headline
from treedepth._model.options import OUTPUTS
from treedepth._model.progress import Progress
from treedepth._model.result import Result


def run(arguments: Namespace, console: Console) -> int:
    output = OutputFile.named(arguments.output, inputs=[arguments.graph])
    format = arguments.to or _format_of(arguments.output)
    graph = read_input(arguments, console)
    console.abort_after(math.inf)  # from here on there is a result to write

    with ExitStack() as stack:
        executor = stack.enter_context(scheduler(arguments))
        watchers: list[LiveLine | Autosave] = []
        if sys.stderr.isatty() and not arguments.quiet and not arguments.verbose:
            watchers.append(stack.enter_context(LiveLine()))
        if output and output.is_replaceable:
            watchers.append(stack.enter_context(Autosave(output, format)))

        def on_progress(progress: Progress) -> None:
            for watcher in watchers:
                watcher.update(progress)

        options = search_options(arguments)
        options["time_limit"] = console.time_left(arguments.time_limit)
        result = solve(
            graph,
            **options,
            initial=arguments.initial,
            on_progress=on_progress if watchers else None,
            executor=executor,
            stop=console.stop,
        )

    status, answer = _answer(result, arguments.at_most)
    text = (answer if format == "text" else "") + render(result, format)
    if not output:
        sys.stdout.write(text)
        return status
    try:
        output.write(text)
    except OSError:
        say(f"{arguments.output} is unchanged; the result is on standard output")
        sys.stdout.write(text)
        raise
    if not arguments.quiet:
        say(f"{headline(result)}; written to {arguments.output}")
    return status


def _format_of(path: str | None) -> str:
    extension = os.path.splitext(path or "")[1].lower()
    return next((name for name, extensions in OUTPUTS.items() if extension in extensions), "text")


def _answer(result: Result, at_most: int | None) -> tuple[int, str]:
    if at_most is None:
        return DONE, ""
    if result.depth <= at_most:
        return DONE, f"yes: the tree-depth is at most {at_most}\n"
    if result.lower_bound > at_most:
        return NO, f"no: the tree-depth is more than {at_most}\n"
    return UNDECIDED, f"undecided whether the tree-depth is at most {at_most}\n"
