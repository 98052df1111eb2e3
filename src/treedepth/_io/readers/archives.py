"""The one graph in a zip or tar archive, and the sheet of a workbook. Nothing goes to disk."""

import csv
import io
import re
import tarfile
import warnings
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import PurePosixPath
from typing import IO, Any

from treedepth._model.errors import GraphFormatError
from treedepth._model.extras import require

# Notes, pictures, and what KONECT and macOS put beside the data.
_NO_GRAPH = re.compile(
    r"(^|/)(\.[^./]|__MACOSX/|(readme|licen[cs]e|copying|citation)[^/]*$|(meta|ent|rel)\.[^/]*$)"
    r"|\.(html?|md|rst|pdf|png|jpe?g|gif|svg|bib|tex|py|m|sh|xyz)$",
    re.I,
)
_WHOLE_GRAPH = re.compile(r"\.(gml|graphml|gexf|net|dot|gv|mtx|gr|col|clq|graph|g6|s6)", re.I)
_NOTES = re.compile(r"read ?me|notes?|about|info|legend|instructions", re.I)
_DAMAGED = (zipfile.BadZipFile, tarfile.TarError, zlib.error, EOFError, RuntimeError, ValueError)


def from_zip(data: bytes, name: str, most: int) -> tuple[str, bytes | None]:
    """Return the name and the content of the graph, or no content for SciPy's arrays.

    `most` limits its unpacked size.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            sizes = {
                entry.filename: entry.file_size
                for entry in archive.infolist()
                if not entry.is_dir()
            }
            if "xl/workbook.xml" in sizes:
                _check_size(sum(sizes.values()), name, most)
                return f"{name}/sheet.csv", _sheet_as_csv(data, name, most)
            if "format.npy" in sizes:
                _check_size(sum(sizes.values()), name, most)
                return name, None
            if any(member.endswith(".npy") for member in sizes):
                raise GraphFormatError(
                    "these NumPy arrays are no SciPy sparse matrix; load them in Python", name
                )
            if "mimetype" in sizes or "[Content_Types].xml" in sizes:
                raise GraphFormatError("this is an office document; save it as .xlsx or CSV", name)
            member = _chosen(list(sizes), name)
            _check_size(sizes[member], name, most)
            with archive.open(member) as file:
                return f"{name}/{member}", file.read(sizes[member])
    except (GraphFormatError, ImportError, MemoryError):
        raise
    except Exception as error:  # zipfile, its codecs and openpyxl raise many kinds
        raise GraphFormatError(
            f"the ZIP archive or workbook cannot be read ({error})", name
        ) from None


def from_tar(stream: IO[bytes], name: str, most: int) -> tuple[str, bytes]:
    contents = {}
    total = 0
    try:
        with tarfile.open(fileobj=stream, mode="r|") as archive:
            for entry in archive:
                total += entry.size + tarfile.BLOCKSIZE
                _check_size(total, name, most)
                is_wanted = entry.isfile() and not _NO_GRAPH.search(entry.name)
                if is_wanted and (file := archive.extractfile(entry)):
                    contents[entry.name] = file.read()
    except GraphFormatError:
        raise
    except _DAMAGED as error:
        raise GraphFormatError(f"the tar archive is cut off or damaged ({error})", name) from None
    member = _chosen(list(contents), name)
    return f"{name}/{member}", contents[member]


def _check_size(size: int, name: str, most: int) -> None:
    if size > most:
        raise GraphFormatError(f"unpacked, it is larger than the limit of {most >> 20} MiB", name)


def _chosen(members: list[str], name: str) -> str:
    paths = [PurePosixPath(member) for member in members if not _NO_GRAPH.search(member)]
    # NAME.txt beside NAME.gml describes it. Beside a table, it might be the graph itself.
    described = {path.with_suffix(".txt") for path in paths if _WHOLE_GRAPH.fullmatch(path.suffix)}
    paths = [path for path in paths if path not in described]
    # SuiteSparse has NAME/NAME.mtx, beside right-hand sides and coordinates called NAME_*.
    for path in paths:
        extras = [other for other in paths if other.name.startswith(f"{path.stem}_")]
        if len(extras) == len(paths) - 1 and (not extras or path.stem == path.parent.name):
            return next(member for member in members if PurePosixPath(member) == path)
    listed = ", ".join(map(str, paths[:5]))
    if len(paths) > 5:
        listed += ", ..."
    cause = f"several files in the archive could be the graph ({listed}); unpack one"
    raise GraphFormatError(cause if paths else "the archive holds no graph", name)


def _sheet_as_csv(data: bytes, name: str, most: int) -> bytes:
    """Return the only sheet with content, or the one called Edges, with a line for each row."""
    openpyxl = require("openpyxl", "excel", "reading .xlsx")
    texts = {}
    with warnings.catch_warnings(action="ignore"):
        for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True):
            text = io.StringIO()
            writer = csv.writer(text, lineterminator="\n")
            for row in _rows_of(sheet):
                writer.writerow(int(cell) if isinstance(cell, bool) else cell for cell in row)
                _check_size(text.tell(), name, most)
            if text.getvalue().strip(',\n"') and not _NOTES.fullmatch(sheet.title):
                texts[sheet.title] = text.getvalue()
    titles = [t for t in texts if re.fullmatch(r"(edge|link)s?( ?list)?", t, re.I)] or list(texts)
    if len(titles) != 1:
        cause = f"the sheets {', '.join(titles)} all hold data; call the one with the graph Edges"
        raise GraphFormatError(cause if titles else "the workbook is empty", name)
    return texts[titles[0]].encode()


def _rows_of(sheet: Any) -> Iterable[tuple[object, ...]]:
    """Each row ends at its last value. openpyxl would pad it to the last cell that has a format."""
    sheet.reset_dimensions()  # some programs state them wrongly
    padded = sheet._get_row
    sheet._get_row = lambda cells, *rest: padded(
        [cell for cell in cells if cell["value"] is not None and str(cell["value"]).strip()], *rest
    )
    yield from (sheet.iter_rows(values_only=True))
