"""`treedepth order`."""

import math
from argparse import Namespace
from collections.abc import Hashable

from treedepth._api.ordering import order
from treedepth._cli.common import read_input
from treedepth._cli.console import DONE, INTERRUPTED, Console, require_output, say, show
from treedepth._cli.saving import OutputFile
from treedepth._io.writers.orderings import iperm_of
from treedepth._model.fill import column_counts, flops_by_vertex
from treedepth._model.graph import Graph
from treedepth._work.interval import Tree


def run(arguments: Namespace, console: Console) -> int:
    beside = "-" if arguments.graph == "-" else f"{arguments.graph}.iperm"
    output = OutputFile.named(arguments.output or beside, inputs=[arguments.graph])
    if not output:
        require_output()
    # A solver works on the stored pattern.
    arguments.stored_zeros = arguments.stored_zeros is not False
    graph = read_input(arguments, console)
    console.abort_after(math.inf)
    found = order(
        graph,
        last=_vertices(graph, arguments.last),
        time_limit=console.time_left(arguments.time_limit, 0),
        stop=console.stop,
        **{
            name: getattr(arguments, name)
            for name in ("objective", "work_limit", "memory_limit", "threads", "seed")
        },
    )
    has_end = arguments.time_limit is not None or arguments.work_limit is not None
    if console.stop.is_set() and not has_end:
        say("interrupted; no order is written")
        return INTERRUPTED
    console.forget()
    console.abort_after(math.inf if output and output.is_replaceable else 1)
    if not output:
        show(iperm_of(found))
        return DONE
    output.write(iperm_of(found))
    output.finish_aloud(arguments.quiet)
    if not arguments.quiet:
        counts = column_counts(graph._csr, found)
        say(
            f"height {Tree.from_order(graph._csr, found).depth}, "
            f"{counts.sum(dtype='int64'):,} entries in the factor, "
            f"{flops_by_vertex(graph._csr, counts).sum():.4g} flops; written to {output.name}"
        )
    return DONE


def _vertices(graph: Graph, names: list[str]) -> list[Hashable]:
    """A name that is no vertex stays as it is, and `order` refuses it."""
    if not names:
        return []
    wanted = set(names)
    by_name = {str(label): label for label in graph.labels if str(label) in wanted}
    return [by_name.get(name, name) for name in names]
