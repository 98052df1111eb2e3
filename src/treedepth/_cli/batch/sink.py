"""Where a batch's rows go: standard output, or a file with a checkpoint beside it."""

from __future__ import annotations

import hashlib
import os
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import IO

from treedepth._cli.batch.checkpoint import SUFFIX, Checkpoint
from treedepth._cli.batch.pieces import Piece, Style
from treedepth._cli.batch.rows import Output, header
from treedepth._cli.console import say
from treedepth._cli.files import AtomicFile
from treedepth._cli.saving import OutputFile

_SAVE_EVERY_SECONDS = 1


class Sink:
    def __init__(self, path: str | None, inputs: Sequence[str], style: Style) -> None:
        self.state = Checkpoint()
        self._path = path
        self._format = style.format
        # Limits may change between attempts. What a row means may not.
        self._digest = hashlib.sha256(
            repr((style.format, style.at_most, style.settings.method)).encode()
        )
        output = OutputFile.named(path, inputs)
        self._output = output
        self._marker = (
            AtomicFile(output.name + SUFFIX, inputs) if output and output.is_replaceable else None
        )
        self._file: IO[bytes] = sys.stdout.buffer
        self._saved_at = time.monotonic()
        self._saved_pieces = 0

    def begin(self, pieces: Iterator[Piece]) -> None:
        """Open the output. If it is unfinished, skip the pieces that it holds already."""
        path = str(self._path)
        if self._marker and self._may_go_on():
            state = Checkpoint.load(self._marker.name)
            for piece in islice(pieces, state.pieces):
                self._digest.update(piece.fingerprint())
            if state.pieces:
                if state.digest != self._digest.hexdigest() or os.path.getsize(path) < state.length:
                    raise ValueError(
                        f"{path} is from an unfinished batch with other input or options; "
                        f"run that again, or delete {self._marker.name} to start over"
                    )
                say(f"going on after the {state.graphs:,} graphs in {path}")
                os.truncate(path, state.length)
                self._file = open(path, "ab")  # noqa: SIM115
                self.state = state
                return
        if self._marker and self._output:
            self._marker.write(self.state.to_json())
            self._output.write("")
        if self._output:
            self._file = open(path, "ab")  # noqa: SIM115
        self.state = Checkpoint(length=self._write(header(self._format)))

    def add(self, piece: Piece, output: Output) -> None:
        for message in output.messages:
            say(f"error: {message}")
        before = self.state
        written = self._write("".join(output.pieces))
        if self._marker:
            self._digest.update(piece.fingerprint())
        counts = Counter({pair[0]: pair[1] for pair in before.counts}) + output.counts
        # One assignment, so that an interrupt leaves the old state or the new one.
        self.state = Checkpoint(
            before.pieces + 1,
            self._digest.hexdigest(),
            before.length + written,
            before.graphs + output.graphs,
            before.failed + output.failed,
            before.undecided + output.undecided,
            [list(pair) for pair in sorted(counts.items())],
        )
        if time.monotonic() - self._saved_at >= _SAVE_EVERY_SECONDS:
            self.save()

    def save(self) -> None:
        state = self.state
        if self._marker and state.pieces > self._saved_pieces:
            os.fsync(self._file.fileno())
            self._marker.write(state.to_json())
            self._saved_pieces = state.pieces
        self._saved_at = time.monotonic()

    def finish(self) -> None:
        self._write("".join(f"{depth} {count}\n" for depth, count in self.state.counts))
        if self._output:
            self._file.close()
        if self._marker:
            os.remove(self._marker.name)
            self._marker = None

    def tell_of_earlier_results(self, is_quiet: bool) -> None:
        if self._output:
            self._output.finish_aloud(is_quiet)

    def _may_go_on(self) -> bool:
        """Since the interruption, another command may have put a tree in the file."""
        if not (self._output and self._marker):
            return False
        are_both_there = self._marker.version() and self._output.version()
        return bool(are_both_there) and not self._output.may_hold_a_tree()

    def _write(self, text: str) -> int:
        data = text.encode(errors="backslashreplace")
        try:
            # Unbuffered standard output may take less than it is given.
            rest = memoryview(data)
            while rest:
                rest = rest[self._file.write(rest) :]
            self._file.flush()
        except OSError as error:
            raise OSError(error.errno, error.strerror, self._path) from None
        return len(data)
