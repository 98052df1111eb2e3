"""`treedepth solve`."""

import math
import sys
import threading
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain

from treedepth._api.solving import solve
from treedepth._cli.autosave import Autosave
from treedepth._cli.common import read_input, scheduler, search_options
from treedepth._cli.console import DONE, NO, UNDECIDED, Console, require_output, say, show
from treedepth._cli.encoding import Encoder
from treedepth._cli.keeping import Keeper
from treedepth._cli.live import LiveLine
from treedepth._cli.saving import OutputFile
from treedepth._io.writers import render
from treedepth._io.writers.text import headline
from treedepth._model.graph import Graph
from treedepth._model.progress import Progress
from treedepth._model.result import Result
from treedepth._work.budget import Budget
from treedepth._work.threads import started

_HINT_AFTER_SECONDS = 5
_HINT = "no proof yet; Ctrl-C keeps the best result, and --time-limit sets an end"


def run(arguments: Namespace, console: Console) -> int:
    output = OutputFile.named(arguments.output, inputs=[arguments.graph])
    if not output:
        require_output()
    encoder = Encoder(arguments.to, arguments.output)
    graph = read_input(arguments, console)
    encoder.require_room(graph, arguments.memory_limit)
    keeper = output and Keeper(
        output, encoder.format, graph, arguments.objective, arguments.memory_limit
    )
    console.abort_after(math.inf)  # from here on there is a result to write
    saves = output and output.is_replaceable and not encoder.is_picture
    draft_of = partial(encoder.pieces, run_seconds=0, is_draft=True)
    autosave = Autosave(keeper, draft_of) if keeper and saves else None
    reserve = encoder.seconds_to_finish(graph, arguments.time_limit or 0)
    result = _search(graph, arguments, console, autosave, reserve)
    if arguments.shrink_witness and not console.stop.is_set():
        result = _with_smaller_witness(result, arguments, console)
    if arguments.verbose:
        factor = f"fill {result.fill:,}, {result.flops:.4g} flops"
        say(f"mean depth {result.mean_depth:.2f}, width {result.width}, {factor}")
    status, answer = _answer(result, arguments.at_most)
    # A further signal ends the wait for a reader that has stalled.
    console.forget()
    console.abort_after(math.inf if saves else 1)
    seconds = math.inf if arguments.time_limit is None else arguments.time_limit
    seconds = console.elapsed if console.stop.is_set() else seconds

    def text_of(kept: Result) -> Iterable[str]:
        pieces = encoder.pieces(kept, seconds)
        return chain([answer], pieces) if encoder.format == "text" else pieces

    if not keeper:
        show(text_of(result))
        return status
    try:
        kept = keeper.save(result, encoder.picture if encoder.is_picture else text_of)
        keeper.keep_if_shallower(result)
    except OSError:
        say(f"{arguments.output} lacks the last result, which is on standard output")
        show(render(result, "json") if encoder.is_picture else text_of(result))
        raise
    finally:
        notes = keeper.notes + keeper.output.finish()
    if not arguments.quiet:
        unchanged = f"{arguments.output} holds a better result, and is unchanged"
        place = f"written to {arguments.output}" if kept else unchanged
        say("; ".join([headline(kept or result), place, *notes]))
    return status


def _search(
    graph: Graph, arguments: Namespace, console: Console, autosave: Autosave | None, reserve: float
) -> Result:
    with ExitStack() as stack:
        executor = stack.enter_context(scheduler(arguments))
        watchers: list[LiveLine | Autosave] = [stack.enter_context(autosave)] if autosave else []
        if sys.stderr.isatty() and not arguments.quiet and not arguments.verbose:
            watchers.append(stack.enter_context(LiveLine()))
        has_end = arguments.time_limit is not None or arguments.work_limit is not None
        if not has_end and arguments.method != "heuristic" and not arguments.quiet:
            stack.enter_context(_hint())

        def on_progress(progress: Progress) -> None:
            for watcher in watchers:
                watcher.update(progress)

        options = search_options(arguments)
        options["time_limit"] = console.time_left(arguments.time_limit, reserve)
        return solve(
            graph,
            **options,
            objective=arguments.objective,
            initial=arguments.initial,
            checkpoint=arguments.checkpoint,
            on_progress=on_progress if watchers else None,
            executor=executor,
            stop=console.stop,
        )


def _with_smaller_witness(result: Result, arguments: Namespace, console: Console) -> Result:
    from treedepth._api.shrinking import with_smaller_witness

    budget = Budget(arguments.shrink_witness, arguments.memory_limit, arguments.threads)
    return with_smaller_witness(
        result, budget, lambda: budget.interrupt() if console.stop.is_set() else None
    )


@contextmanager
def _hint() -> Iterator[None]:
    timer = threading.Timer(_HINT_AFTER_SECONDS, say, [_HINT])
    started(timer)
    try:
        yield
    finally:
        timer.cancel()


def _answer(result: Result, at_most: int | None) -> tuple[int, str]:
    if at_most is None:
        return DONE, ""
    if result.depth <= at_most:
        return DONE, f"yes: the tree-depth is at most {at_most}\n"
    if result.lower_bound > at_most:
        return NO, f"no: the tree-depth is more than {at_most}\n"
    return UNDECIDED, f"undecided whether the tree-depth is at most {at_most}\n"
