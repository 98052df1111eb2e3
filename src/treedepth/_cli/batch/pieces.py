"""Cut files and folders into pieces of work, each of which a worker can do with no files."""

import gc
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

import numpy as np

from treedepth._cli.batch.rows import Output
from treedepth._cli.common import within_memory_limit
from treedepth._io.options import ReadOptions
from treedepth._io.readers import graph6, graphs_in, reader_of
from treedepth._io.readers.source import Source, open_source
from treedepth._model.errors import GraphFormatError, GraphWarning
from treedepth._model.graph import Graph
from treedepth._model.printable import printable
from treedepth._native import kernels
from treedepth._run.cluster.tasks import Answer, Settings, SolveTask
from treedepth._work import machine
from treedepth._work.bugs import warn_of
from treedepth._work.threads import Stop

_BLOCK_BYTES = 1 << 18
# A graph6 line up to this long has at most 16 vertices, which the bulk kernel takes.
_SMALL_LINE = 21
# The kernel's work on one piece, in table entries: about a tenth of a second.
_ENTRIES_PER_PIECE = 1 << 27
# A file that is refused with less than this share of the room at the start gets a second try.
_MOST_ROOM = 0.9


@dataclass(frozen=True)
class Style:
    """What all the pieces of a batch share."""

    settings: Settings
    format: str
    at_most: int | None
    #: For this process, which reads the graphs wherever they are solved.
    memory_limit: int | None = None

    def output(self) -> Output:
        return Output(self.format, self.at_most)


@dataclass(frozen=True)
class OneGraph:
    """A graph to solve, or why it could not be read. `line` is what a filter passes on."""

    style: Style
    name: str
    line: str
    graph: Graph | str

    @property
    def solve_task(self) -> SolveTask | None:
        return None if isinstance(self.graph, str) else SolveTask(self.graph, self.style.settings)

    def __call__(self, stop: Stop | None) -> Answer | ValueError:
        if isinstance(self.graph, str):
            return ValueError(self.graph)
        answer = SolveTask(self.graph, self.style.settings)(stop)
        return ValueError(f"{self.name}: {answer}") if isinstance(answer, ValueError) else answer

    def add_to(self, output: Output, answer: Answer | ValueError) -> None:
        if isinstance(answer, ValueError) or isinstance(self.graph, str):
            output.add_error(self.name, str(answer))
            return
        try:
            result = answer.verified(self.graph, self.style.settings.method)
        except ValueError as error:
            output.add_error(self.name, f"{self.name}: a worker's result is invalid: {error}")
        else:
            output.add_result(self.name, self.line, result)
            warn_of(answer.bugs)

    def fingerprint(self) -> bytes:
        edges = b"" if isinstance(self.graph, str) else self.graph._csr.targets.tobytes()
        return self.line.encode(errors="replace") + edges


@dataclass(frozen=True)
class SmallGraphs:
    """Short graph6 lines. The kernel takes the plain ones, and Python the odd one out."""

    style: Style
    file: str
    first_line: int
    text: str
    solve_task = None

    def __call__(self, stop: Stop | None) -> Output:
        output = self.style.output()
        solved = kernels.small_graph_depths(self.text).reshape(-1, 3)
        odd = np.flatnonzero(solved[:, 0] == 0).tolist()
        lines = self.text.split("\n") if odd or output.format != "counts" else []
        for after, at in zip([-1, *odd], [*odd, len(solved)], strict=True):
            if at > after + 1:
                output.add_small_graphs(lines[after + 1 : at], solved[after + 1 : at])
            if at < len(solved):
                for piece in _one_by_one(self.style, self.file, self.first_line + at, lines[at]):
                    piece.add_to(output, piece(stop))
        return output

    def fingerprint(self) -> bytes:
        return self.text.encode(errors="replace")


Piece = OneGraph | SmallGraphs


def files_in(inputs: Sequence[str], skip: Callable[[str], bool]) -> list[str]:
    """List folders in sorted order, with their subfolders, but without hidden files or `skip`."""
    files = []
    for name in inputs:
        if not os.path.isdir(name):
            files.append(name)
        for folder, folders, names in os.walk(name, onerror=_unless_file):
            folders[:] = sorted(sub for sub in folders if not sub.startswith("."))
            paths = (
                os.path.join(folder, file) for file in sorted(names) if not file.startswith(".")
            )
            files += [path for path in paths if not skip(path)]
    return files


def _unless_file(error: OSError) -> None:
    if os.path.isdir(error.filename):
        raise error


def pieces_of(file: str, options: ReadOptions, style: Style) -> Iterator[Piece | None]:
    """None asks for a pause until all earlier pieces are done, since they hold the memory."""
    room = machine.room_for_reading(style.memory_limit)
    pieces = _pieces_within(file, replace(options, room=room), style)
    first = next(pieces, None)
    is_refused = isinstance(first, OneGraph) and first.name == file and isinstance(first.graph, str)
    is_cramped = room and options.room and room < _MOST_ROOM * options.room
    if is_refused and is_cramped and os.path.isfile(file):
        yield None
        gc.collect()
        kernels.release_free_memory()
        room = machine.room_for_reading(style.memory_limit)
        yield from _pieces_within(file, replace(options, room=room), style)
    elif first:
        yield first
        del first
        yield from pieces


def _pieces_within(file: str, options: ReadOptions, style: Style) -> Iterator[Piece]:
    """What cannot be read becomes a piece too, so that it gets its row."""
    try:
        with open_source(file, options.encoding, options.room) as source:
            if file == "-" and not source.start:
                return  # a generator that found no graphs
            if reader_of(source, options) == "graph6":
                yield from _graph6_pieces(source, style)
                return
            graphs = graphs_in(source, options)
            with within_memory_limit(style.memory_limit, source.name):
                first = list(islice(graphs, 2))
            for index, graph in enumerate(chain(first, graphs), start=1):
                name = source.name if len(first) == 1 else f"{source.name}#{index}"
                yield OneGraph(style, name, printable(name), Graph._unlabelled(graph._csr))
    except (GraphFormatError, GraphWarning) as error:
        yield OneGraph(style, file, file, str(error))
    except (OSError, MemoryError) as error:
        yield OneGraph(style, file, file, f"{file}: {getattr(error, 'strerror', 'out of memory')}")


def _graph6_pieces(source: Source, style: Style) -> Iterator[Piece]:
    for first, block in source.blocks(_BLOCK_BYTES):
        # Another method was asked for by name, and has to be the one that runs.
        if style.settings.method not in ("auto", "dp") or not block.isascii():
            yield from _one_by_one(style, source.name, first, block)
            continue
        data = np.frombuffer(block.encode(), dtype=np.uint8)
        starts = np.concatenate([[0], np.flatnonzero(data[:-1] == ord("\n")) + 1, [len(data)]])
        lengths = np.diff(starts)
        # A line of L characters has about sqrt(12 L) vertices.
        cost = np.cumsum(2 ** np.sqrt(12 * np.minimum(lengths, _SMALL_LINE))) // _ENTRIES_PER_PIECE
        is_long = (lengths > _SMALL_LINE + 1) | (data[starts[:-1]] == ord(":"))
        cuts = np.flatnonzero(is_long[1:] | is_long[:-1] | (np.diff(cost) > 0)) + 1
        for begin, end in zip([0, *cuts.tolist()], [*cuts.tolist(), len(lengths)], strict=True):
            text = block[starts[begin] : starts[end]]
            if is_long[begin]:
                yield from _one_by_one(style, source.name, first + begin, text)
            else:
                yield SmallGraphs(style, source.name, first + begin, text)


def _one_by_one(style: Style, file: str, first: int, text: str) -> Iterator[OneGraph]:
    lines = text.split("\n")
    room = machine.room_for_reading(style.settings.process_limit)
    for number, code in graph6.codes(first, text):
        line = lines[number - first]
        graph: Graph | str
        try:
            graph = graph6.decode(code, room)
        except ValueError as error:
            graph = str(GraphFormatError(str(error), file, number))
        yield OneGraph(style, code, line[line.rfind("<<") + 2 :] if "<<" in line else line, graph)
