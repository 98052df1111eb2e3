"""Read graphs from files."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from treedepth._io.options import ReadOptions
from treedepth._io.readers.detection import detect
from treedepth._io.readers.source import File, Source, open_source
from treedepth._model.errors import GraphTooLarge
from treedepth._model.graph import Graph
from treedepth._model.options import FORMATS


def read_graph(
    file: File,
    format: str | None = None,
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    stored_zeros: bool | None = None,
    two_mode: bool | None = None,
    no_edge: float | None = None,
) -> Graph:
    """Read the one graph in a file. Direction, weights, loops and repeats are ignored.

    Parameters
    ----------
    file : path or open file
        ``-`` is standard input. It may be gzip, bzip2 or xz, a workbook, or a zip or tar archive
        that holds one graph.
    format : str, optional
        A name such as ``csv``, ``metis`` or ``mtx``; the page on formats lists them all. By
        default it is told from the content and the name.
    encoding : str, optional
        For text that is neither UTF-8 nor marked.
    delimiter : str, optional
        The character between the fields of an edge list.
    header : bool, optional
        Whether the first row of a table is a header.
    columns : pair of str or int, optional
        The names, or the numbers from 1, of the two columns that hold the ends.
    stored_zeros : bool, optional
        Whether a zero that a sparse matrix stores is an edge. By default it is, with a warning.
    two_mode : bool, optional
        Whether the two columns number different things. Their ids then become L1, ... and R1, ...
    no_edge : float, optional
        The weight, in a table or a matrix, that stands for no edge.

    Returns
    -------
    Graph
        Its `~Graph.reading` says how the file was understood.

    Raises
    ------
    GraphFormatError
        If the file does not hold exactly one graph. It names the file, the line and the cause.
    OSError
        If the file cannot be opened.

    Warns
    -----
    GraphWarning
        If it had to choose among readings.

    Examples
    --------
    >>> import io
    >>> read_graph(io.StringIO("Source;Target\\nAda;Bob\\n")).labels
    ('Ada', 'Bob')
    """
    return read_one(
        file,
        ReadOptions(format, encoding, delimiter, header, columns, stored_zeros, two_mode, no_edge),
    )


def read_one(file: File, options: ReadOptions) -> Graph:
    with open_source(file, options.encoding, options.room) as source:
        graphs = list(islice(graphs_in(source, options), 2))
        if len(graphs) > 1:
            raise source.error(
                "the file holds several graphs; use 'treedepth batch', or read_graphs in Python"
            )
        if not graphs:
            raise source.error("the file holds no graph")
        return graphs[0]


def read_graphs(
    file: File,
    format: str | None = None,
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    stored_zeros: bool | None = None,
    two_mode: bool | None = None,
    no_edge: float | None = None,
) -> Iterator[Graph]:
    """Read the graphs in a file, such as a list in graph6, one at a time.

    Parameters
    ----------
    file, format, encoding, delimiter, header, columns, stored_zeros, two_mode, no_edge
        As for `read_graph`.

    Yields
    ------
    Graph
        Each in turn.

    Raises
    ------
    GraphFormatError
        When the turn of a graph comes that cannot be read.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> import io
    >>> [graph.num_edges for graph in read_graphs(io.StringIO("Bw\\nCF\\n"), "graph6")]
    [3, 3]
    """
    options = ReadOptions(
        format, encoding, delimiter, header, columns, stored_zeros, two_mode, no_edge
    )
    with open_source(file, encoding) as source:
        yield from graphs_in(source, options)


def reader_of(source: Source, options: ReadOptions) -> str:
    """Return the name of the reader for this source."""
    if source.arrays is not None:
        return "npz"
    return FORMATS[options.format or detect(source, options)]


def graphs_in(source: Source, options: ReadOptions) -> Iterator[Graph]:
    try:
        name = reader_of(source, options)
        if name not in ("tables", "json_graphs", "literals"):
            replace(options, columns=None).refuse_for(f"the format of {source.name}")
        yield from _reader(name)(source, options)
    except GraphTooLarge as error:
        raise source.error(str(error)) from None


def _reader(name: str) -> Callable[[Source, ReadOptions], Iterator[Graph]]:
    """Import only the reader that is needed."""
    match name:
        case "dimacs":
            from treedepth._io.readers.dimacs import read
        case "graph6":
            from treedepth._io.readers.graph6 import read
        case "metis":
            from treedepth._io.readers.metis import read
        case "matrix_market":
            from treedepth._io.readers.matrix_market import read
        case "npz":
            from treedepth._io.readers.npz import read
        case "boeing":
            from treedepth._io.readers.boeing import read
        case "xml_graphs":
            from treedepth._io.readers.xml_graphs import read
        case "gml":
            from treedepth._io.readers.gml import read
        case "dot":
            from treedepth._io.readers.dot import read
        case "json_graphs":
            from treedepth._io.readers.json_graphs import read
        case "pajek":
            from treedepth._io.readers.pajek import read
        case "literals":
            from treedepth._io.readers.literals import read
        case "tables":
            from treedepth._io.readers.delimited.reader import read
        case _:
            from treedepth._io.readers.neighbours import READERS

            return READERS[name]
    return read
