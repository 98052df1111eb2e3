"""Run the command that the arguments name, and turn its errors into messages."""

import gc
import logging
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType

from treedepth._cli.arguments import build_parser
from treedepth._cli.console import BAD_INPUT, Console, say


def dispatch(argv: Sequence[str] | None, console: Console) -> int:
    arguments = build_parser().parse_args(argv)
    usual = logging.ERROR if arguments.quiet else logging.WARNING
    try:
        with _showing_log(logging.INFO if arguments.verbose else usual):
            status: int = _load(arguments.command).run(arguments, console)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        _discard_output()
        return 0
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        say(f"error: {place}{error.strerror or error}")
        _discard_output()
    except MemoryError:
        say("error: there is not enough memory for this input")
    except (ValueError, ImportError) as error:
        say(f"error: {error}")
    return BAD_INPUT


class _LogToStderr(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(("warning: " if record.levelno >= logging.WARNING else "") + record.getMessage())


@contextmanager
def _showing_log(level: int) -> Iterator[None]:
    log, handler = logging.getLogger("treedepth"), _LogToStderr()
    log.setLevel(level)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)


def _load(command: str) -> ModuleType:
    """Imports make no garbage, so collecting during them, and again at exit, is wasted time."""
    gc.disable()
    try:
        return import_module(f"treedepth._cli.{command}")
    finally:
        gc.freeze()
        gc.enable()


def _discard_output() -> None:
    """Keep the interpreter from complaining at exit about output that cannot be written."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
