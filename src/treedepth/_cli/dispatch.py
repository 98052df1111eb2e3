"""Run the command that the arguments name, and turn its errors into messages."""

import gc
import logging
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from treedepth._cli.arguments import build_parser
from treedepth._cli.console import BAD_INPUT, PIPE_CLOSED, Console, say
from treedepth._model.errors import GraphWarning
from treedepth._work.machine import format_size


def dispatch(argv: Sequence[str] | None, console: Console) -> int:
    arguments = build_parser().parse_args(argv)
    usual = logging.ERROR if arguments.quiet else logging.WARNING
    try:
        with _showing_log(logging.INFO if arguments.verbose else usual), warnings.catch_warnings():
            # The log says the same, in the command's own form.
            warnings.simplefilter("error" if arguments.strict else "ignore", GraphWarning)
            warnings.showwarning = _show_warning
            return _load(arguments.command)(arguments, console)
    except BrokenPipeError:
        return PIPE_CLOSED
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        say(f"error: {place}{error.strerror or error}")
    except MemoryError:
        limit = getattr(arguments, "memory_limit", None)
        within = f" within the memory limit of {format_size(limit)}" if limit else ""
        say(f"error: there is not enough memory for this input{within}")
    except (ValueError, ImportError, GraphWarning) as error:
        say(f"error: {error}")
    return BAD_INPUT


def _show_warning(message: Warning | str, *place: object, **more: object) -> None:
    say(f"warning: {message}")


class _LogToStderr(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(("warning: " if record.levelno >= logging.WARNING else "") + record.getMessage())


@contextmanager
def _showing_log(level: int) -> Iterator[None]:
    log = logging.getLogger("treedepth")
    handler = _LogToStderr()
    log.setLevel(level)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)


def _load(name: str) -> Callable[[Namespace, Console], int]:
    """Import one command. That makes no garbage, so collecting meanwhile is wasted time."""
    gc.disable()
    try:
        if name == "solve":
            from treedepth._cli.solve import run
        elif name == "verify":
            from treedepth._cli.verify import run
        elif name == "order":
            from treedepth._cli.order import run
        elif name == "draw":
            from treedepth._cli.draw import run
        else:
            from treedepth._cli.batch.command import run
        return run
    finally:
        gc.freeze()
        gc.enable()
