"""`treedepth verify`."""

import sys
from argparse import Namespace
from contextlib import nullcontext

from treedepth._cli.common import read_input, within_memory_limit
from treedepth._cli.console import DONE, NO, UNDECIDED, Console, say, show
from treedepth._io.saved.opening import read_saved
from treedepth._model.errors import GraphTooLarge, InvalidDecomposition
from treedepth._model.forest import Forest
from treedepth._model.graph import Graph
from treedepth._model.stops import LimitReached
from treedepth._model.witness import Claim
from treedepth._work.budget import Budget


def run(arguments: Namespace, console: Console) -> int:
    console.abort_after(0)
    if arguments.graph == arguments.result == "-":
        raise ValueError("the graph and the result cannot both come from standard input")
    arguments.lower_bound |= arguments.independent
    graph = read_input(arguments, console)
    try:
        with within_memory_limit(arguments.memory_limit, arguments.result):
            forest, claim, *_ = read_saved(arguments.result, graph)
    except InvalidDecomposition as error:
        say(f"invalid: {error}")
        return NO
    if (arguments.lower_bound or arguments.certificate) and not claim:
        raise ValueError(f"{arguments.result}: a PACE .tree states no lower bound; JSON does")
    show(f"valid: a tree-depth decomposition of depth {forest.depth}\n")
    if claim and claim.witness:
        minor = claim.witness.minor
        floors = claim.witness.floors
        parts = f", in {len(floors)} parts with floors" if floors else ""
        size = f"{len(minor)} vertices and {minor.num_edges} edges"
        show(f"its witness is a minor with {size}{parts}\n")
    if not claim:
        return DONE
    try:
        is_done = not arguments.certificate or _write_certificate(
            graph, forest, claim, arguments, _budget(arguments, console)
        )
        verdict = "not checked"
        if arguments.lower_bound:
            verdict = _checked_bound(graph, forest, claim, arguments, _budget(arguments, console))
    except InvalidDecomposition as error:
        say(f"invalid: {arguments.result}: {error}")
        return NO
    except (GraphTooLarge, LimitReached) as error:
        show(f"its lower bound of {claim.lower_bound} is undecided: {_obstacle(error)}\n")
        return UNDECIDED
    show(f"its lower bound of {claim.lower_bound} is {verdict}\n")
    return DONE if is_done else UNDECIDED


def _budget(arguments: Namespace, console: Console) -> Budget:
    seconds = console.time_left(arguments.time_limit)
    return Budget(seconds, arguments.memory_limit, arguments.threads)


def _obstacle(error: GraphTooLarge | LimitReached) -> str:
    if isinstance(error, LimitReached):
        return f"{error.result.stop_reason.replace('_', ' ')} reached"
    return str(error)


def _write_certificate(
    graph: Graph, forest: Forest, claim: Claim, arguments: Namespace, budget: Budget
) -> bool:
    """Return False if there is none that the checker would take."""
    from treedepth._api.independent import IndependentCheck
    from treedepth._cli.saving import OutputFile
    from treedepth._io.writers.certificate import certificate_text, pace_text

    stem = arguments.certificate
    inputs = [arguments.graph, arguments.result]
    files = OutputFile(f"{stem}.gr", inputs), OutputFile(f"{stem}.cert", inputs)
    try:
        claim = IndependentCheck(graph, forest, claim, budget, None).claim_to_certify()
    except (GraphTooLarge, LimitReached) as error:
        show(f"no certificate is written: {_obstacle(error)}\n")
        return False
    files[0].write(pace_text(graph._csr))
    files[1].write(certificate_text(graph, forest, claim))
    for file in files:
        file.finish_aloud(arguments.quiet)
    show(f"{stem}.gr and {stem}.cert are written for the stand-alone checker\n")
    return True


def _checked_bound(
    graph: Graph, forest: Forest, claim: Claim, arguments: Namespace, budget: Budget
) -> str:
    from treedepth._api.lower_bound import confirm, prove_again
    from treedepth._cli.live import LiveLine

    if not arguments.independent:
        return f"proved again ({prove_again(graph, claim, budget)})"
    shows_line = sys.stderr.isatty() and not arguments.quiet and not arguments.verbose
    with LiveLine() if shows_line else nullcontext() as line:
        tell = (lambda news: line.show(news.source, news.fraction)) if line else None
        return f"confirmed by {confirm(graph, forest, claim, budget, tell)}"
