"""The command's grammar and help."""

import argparse
from collections.abc import Callable
from typing import TypeVar

from treedepth import __version__
from treedepth._cli.console import say
from treedepth._model.options import (
    FORMATS,
    METHODS,
    OBJECTIVES,
    ORDER_OBJECTIVES,
    OUTPUTS,
    parse_epsilon,
)
from treedepth._work.machine import parse_size

T = TypeVar("T")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="treedepth",
        description="Tree-depth of graphs: a verified elimination tree and a proved lower bound.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"treedepth {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary, status, add_arguments in _COMMANDS:
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary.capitalize()}.",
            epilog=f"Exit status: {status}; 2 bad usage or bad input.",
            # An abbreviation that works today would be a promise that new flags could break.
            allow_abbrev=False,
        )
        add_arguments(command)
        _add_reading(command)
        command.add_argument("-q", "--quiet", action="store_true", help="no progress, no warnings")
        command.add_argument("-v", "--verbose", action="store_true", help="log each improvement")
    return parser


def _add_solve(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "graph",
        nargs="?",
        default="-",
        metavar="GRAPH",
        help="a graph file (default: standard input)",
    )
    _add_search(parser, "search", threads="one for each core")
    add(
        "--initial",
        metavar="RESULT",
        help="start from the tree and the witness of a saved result (JSON or PACE .tree)",
    )
    add(
        "--at-most",
        type=_COUNT,
        metavar="K",
        help="only decide whether the tree-depth is at most K",
    )
    add(
        "--checkpoint",
        metavar="DIR",
        help="save the proof here as it goes; the same command goes on from there",
    )
    add(
        "--shrink-witness",
        type=_explained(_seconds),
        metavar="SECONDS",
        help="afterwards, spend up to this long on a smaller witness, which is quicker to check",
    )
    add("--objective", choices=OBJECTIVES, default="depth", help="what to lower (default: depth)")
    add("--to", choices=OUTPUTS, help="output format (default: by the extension of -o, else text)")
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="write here as the result improves; .svg, .png and .pdf get a picture",
    )


def _add_order(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("graph", metavar="GRAPH", help="a graph or matrix file, or - for standard input")
    add(
        "--objective",
        choices=ORDER_OBJECTIVES,
        default=ORDER_OBJECTIVES[0],
        help="what to lower (default: balanced, for both the height and the flops)",
    )
    add(
        "--last",
        type=_names,
        default=[],
        metavar="A,B",
        help="vertices that come last, in this order",
    )
    _add_seed(add)
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="write here, or - for standard output (default: GRAPH.iperm, as ndmetis names it)",
    )
    _add_limits(add, "spend this long on a better order", threads="one for each core")
    _add_work_limit(add)


def _add_verify(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("graph", metavar="GRAPH", help="a graph file, or - for standard input")
    parser.add_argument("result", metavar="RESULT", help="a JSON result or a PACE .tree, or -")
    add = parser.add_argument_group("the lower bound").add_argument
    add(
        "--lower-bound",
        action="store_true",
        help="prove the lower bound again, on its witness if it has one",
    )
    add(
        "--independent",
        action="store_true",
        help="confirm the lower bound with a checker in one file, and none of the searches",
    )
    add(
        "--certificate",
        metavar="NAME",
        help="write NAME.gr and NAME.cert for the stand-alone checker",
    )
    _add_limits(add, "leave the bound undecided after this long", threads="one for each core")


def _add_draw(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("graph", metavar="GRAPH", help="a graph file, or - for standard input")
    add("result", nargs="?", metavar="RESULT", help="a saved result (default: solve the graph now)")
    add(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help="the picture, whose name ends in .svg, .png or .pdf",
    )
    add(
        "--time-limit",
        type=_explained(_seconds),
        metavar="SECONDS",
        help="for solving (default: 10), or for proving RESULT's lower bound again (default: 3)",
    )


def _add_batch(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "inputs",
        nargs="*",
        metavar="FILE or FOLDER",
        help="the graphs to solve (default: standard input)",
    )
    add(
        "--to",
        choices=["csv", "jsonl", "counts"],
        help="output format (default: by the extension of -o, else csv)",
    )
    add(
        "--at-most",
        type=_COUNT,
        metavar="K",
        help="keep only graphs of tree-depth at most K; without --to, pass on their lines",
    )
    add("--jobs", type=_POSITIVE, metavar="N", help="graphs at a time (default: one for each core)")
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="write here; the same command goes on after an interruption",
    )
    _add_search(parser, "search, for each graph", threads="1")


def _add_search(parser: argparse.ArgumentParser, title: str, threads: str) -> None:
    add = parser.add_argument_group(title).add_argument
    add(
        "--method",
        choices=METHODS,
        default="auto",
        metavar="M",
        help=f"the search to run: {', '.join(METHODS)} (default: auto)",
    )
    _add_seed(add)
    add(
        "--epsilon",
        type=_explained(parse_epsilon),
        metavar="E",
        help="for fgp: 0 < E < 1/6 (default: 1/10)",
    )
    _add_limits(add, "stop with the best so far", threads)
    _add_work_limit(add)
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers")


def _add_seed(add: Callable[..., object]) -> None:
    add("--seed", type=int, default=0, metavar="N", help="seed of the random choices (default: 0)")


def _add_limits(add: Callable[..., object], at_time_limit: str, threads: str) -> None:
    add(
        "--time-limit",
        type=_explained(_seconds),
        metavar="SECONDS",
        help=f"{at_time_limit} (default: no limit)",
    )
    add(
        "--memory-limit",
        type=_explained(_size),
        metavar="SIZE",
        help="for the process, such as 8G (default: three quarters of what the machine allows)",
    )
    add("--threads", type=_POSITIVE, metavar="N", help=f"threads to use (default: {threads})")


def _add_work_limit(add: Callable[..., object]) -> None:
    add(
        "--work-limit",
        type=_explained(_units_of_work),
        metavar="UNITS",
        help="like --time-limit, but in units of work of about a second; "
        "with --threads 1 the result can be repeated (default: no limit)",
    )


def _add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the graph").add_argument
    add(
        "--format",
        type=str.lower,
        choices=FORMATS,
        metavar="F",
        help=f"the file's format: {', '.join(FORMATS)} (default: by name and content)",
    )
    add(
        "--encoding",
        metavar="NAME",
        help="the text's encoding, such as cp1250 (default: UTF-8, or what the file marks)",
    )
    add(
        "--delimiter",
        type=_delimiter,
        metavar="CHAR",
        help="what parts the fields of an edge list: a character, tab or space",
    )
    add(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether an edge list has a header row",
    )
    add(
        "--columns",
        type=_names,
        metavar="A,B",
        help="the columns with the two ends, by name or by number from 1",
    )
    add(
        "--two-mode",
        action=argparse.BooleanOptionalAction,
        help="whether the two columns number different things, such as users and films",
    )
    add("--no-edge", type=float, metavar="WEIGHT", help="the weight that stands for no edge")
    add("--strict", action="store_true", help="refuse an input that would be read with a warning")
    add(
        "--stored-zeros",
        action=argparse.BooleanOptionalAction,
        help="whether a zero in a sparse matrix is an edge (default: yes, with a warning)",
    )


def _names(text: str) -> list[str]:
    return text.split(",")


def _delimiter(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text.lower(), text)


def _explained(parse: Callable[[str], T]) -> Callable[[str], T]:
    """Let argparse show a parser's own message."""

    def checked(text: str) -> T:
        try:
            return parse(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return checked


def _size(text: str) -> int:
    size = parse_size(text)
    if size < 1 << 20 and text.strip()[-1].isdigit():
        say(f"warning: --memory-limit {text} means {size} bytes; for gigabytes, write {text}G")
    return size


def _seconds(text: str) -> float:
    return _amount(text, "seconds")


def _units_of_work(text: str) -> float:
    return _amount(text, "units of work")


def _amount(text: str, unit: str) -> float:
    try:
        if float(text) >= 0:
            return float(text)
    except ValueError:
        pass
    raise ValueError(f"expected zero or more {unit}, not {text!r}")


def _integer_from(least: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise ValueError(f"expected a whole number of at least {least}, not {text!r}")
        return int(text)

    return _explained(parse)


_COUNT = _integer_from(0)
_POSITIVE = _integer_from(1)
_COMMANDS = (
    (
        "solve",
        "find an elimination tree and a lower bound for one graph",
        "0 done, also after Ctrl-C; with --at-most, 1 no and 3 undecided",
        _add_solve,
    ),
    (
        "order",
        "order a sparse matrix or a graph for elimination, in place of ndmetis",
        "0 done; 130 interrupted, without a time limit",
        _add_order,
    ),
    (
        "verify",
        "check a result against its graph",
        "0 valid; 1 invalid; 3 --lower-bound undecided",
        _add_verify,
    ),
    (
        "batch",
        "solve many graphs, and write a row for each in input order",
        "0 done; 1 some graph failed; 3 some --at-most undecided; 130 interrupted; "
        "141 the output pipe was closed",
        _add_batch,
    ),
    ("draw", "draw a graph, coloured by level, beside its tree", "0 done", _add_draw),
)
