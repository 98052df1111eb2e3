"""The one place where bytes become text: opening, decompressing, decoding and line ends."""

from __future__ import annotations

import codecs
import io
import os
import re
import sys
import warnings
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from importlib import import_module
from typing import IO, Any, cast

from treedepth._model.errors import GraphFormatError, GraphWarning
from treedepth._model.log import logger

File = str | os.PathLike[str] | IO[Any]

#: For formats that are read whole, after decompression. graph6 streams have no such limit.
MAX_BYTES = 2 << 30
#: For line-based formats. One graph6 line this long holds about 28,000 vertices.
MAX_LINE = 64 << 20

_BLOCK = 1 << 16
# The bytes, the text, and the numbers in it.
_COPIES_OF_TEXT = 3
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\x00": "lzma"}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


class Source:
    """The text of one input. Either `text` or `blocks` may be used, once."""

    def __init__(
        self, stream: IO[bytes], name: str, encoding: str | None, room: int | None, size: int = 0
    ) -> None:
        self.name = name
        self._most = _most_text(room)
        self._size = size
        #: The memory that reading may take, if there is a limit.
        self.room = room
        self._stream = stream
        #: The columns at the left that are empty in a table.
        self.margin = 0
        #: The archive of a sparse matrix from SciPy, which has no text.
        self.arrays: bytes | None = None
        self.start = self._read(_BLOCK)
        self._encoding = _known(encoding) if encoding else _marked_encoding(self.start)

    @cached_property
    def suffix(self) -> str:
        """The extension in lower case, without that of the compression."""
        return os.path.splitext(re.sub(r"\.(gz|bz2|xz)$", "", self.name.lower()))[1]

    @cached_property
    def head(self) -> str:
        """The start of the text, for telling the format. Its last line may be cut short."""
        return _plain(self.start.decode(self._encoding or "utf-8", errors="replace"))

    @cached_property
    def head_lines(self) -> list[str]:
        """The whole lines of `head` that are not blank, stripped."""
        lines = self.head.split("\n")
        if len(self.start) == _BLOCK and len(lines) > 1:
            lines.pop()
        return [line.strip() for line in lines if line.strip()]

    @property
    def is_binary(self) -> bool:
        return len(re.findall(r"[\0-\x08\x0e-\x19]", self.head)) > 2 + len(self.head) // 50

    def data(self) -> bytearray:
        """Return all the bytes, within the limits."""
        data = bytearray(self.start)
        unbroken = 0
        # XML and JSON are often written as one line.
        is_line_based = not self.head.lstrip().startswith(("<", "{", "[", "PK"))
        while block := self._read(16 * _BLOCK):
            data += block
            unbroken = 0 if b"\n" in block or b"\r" in block else unbroken + len(block)
            if max(len(data), self._size) > self._most:
                limit = (
                    f"the limit of {MAX_BYTES >> 30} GiB"
                    if self._most == MAX_BYTES
                    else "the memory limit allows"
                )
                raise self.error(f"the text is larger than {limit}")
            if is_line_based and unbroken > MAX_LINE:
                raise self._long_line(data.count(b"\n") + 1)
        return data

    @cached_property
    def text(self) -> str:
        """The whole text, with ``\\n`` for every line end."""
        data = self.data()
        try:
            return _plain(data.decode(self._encoding or "utf-8"))
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            if self._encoding:
                cause = f"this is not {self._encoding} text; name its encoding with --encoding"
                raise self.error(cause, line) from None
        # Every code page gives the same graph. Only the spelling of labels is a guess.
        self.warn("not UTF-8, so read as Windows-1252; --encoding names another code page", line)
        return _plain(data.decode(errors="surrogateescape").translate(_WINDOWS_1252))

    def lines(self, start: int = 0) -> Iterator[tuple[int, str]]:
        """Yield the number and the text of each line, from an offset in `text`."""
        text = self.text
        number = self.line_at(start)
        while start < len(text):
            end = text.find("\n", start)
            end = len(text) if end < 0 else end
            if end - start > MAX_LINE:
                raise self._long_line(number)
            yield number, text[start:end]
            start = end + 1
            number += 1

    def line_at(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def blocks(self, size: int = _BLOCK) -> Iterator[tuple[int, str]]:
        """Yield runs of whole lines with the number of the first, in bounded memory."""
        decoder = io.IncrementalNewlineDecoder(
            codecs.getincrementaldecoder(self._encoding or "utf-8")("replace"), translate=True
        )
        data = self.start
        number = 1
        rest = ""
        while data:
            lines, newline, tail = decoder.decode(data).replace("\ufeff", "").rpartition("\n")
            if newline:
                yield number, rest + lines + newline
                number += lines.count("\n") + 1
                rest = ""
            rest += tail
            if len(rest) > MAX_LINE:
                raise self._long_line(number)
            data = self._read(size)
        if rest := rest + decoder.decode(b"", final=True):
            yield number, rest

    def error(self, cause: str, line: int | None = None) -> GraphFormatError:
        return GraphFormatError(cause, self.name, line)

    def warn(self, cause: str, line: int | None = None) -> None:
        warnings.warn(GraphWarning(str(self.error(cause, line))), stacklevel=2)
        logger.warning("%s", self.error(cause, line))

    def _long_line(self, number: int) -> GraphFormatError:
        return self.error(f"the line is longer than the limit of {MAX_LINE >> 20} MiB", number)

    def _read(self, size: int) -> bytes:
        try:
            return self._stream.read(size)
        except EOFError:
            raise self.error("the compressed data is cut off") from None
        except Exception as error:
            damaged = isinstance(error, zlib.error) or type(error).__name__ == "LZMAError"
            if damaged or (isinstance(error, OSError) and error.errno is None):
                raise self.error(f"the compressed data is damaged ({error})") from None
            raise


@contextmanager
def open_source(
    file: File, encoding: str | None = None, room: int | None = None
) -> Iterator[Source]:
    """Open a path, ``-`` for standard input, or an open file. Compression is told by content.

    `room` is the memory that the text may take.
    """
    with ExitStack() as stack:
        if file == "-" and sys.stdin is None:
            raise GraphFormatError("it is closed; name a file", "standard input")
        if file == "-":
            stream = sys.stdin.buffer
            name = "standard input"
        elif isinstance(file, str | os.PathLike):
            stream = stack.enter_context(open(file, "rb"))
            name = os.fspath(file)
        elif hasattr(file, "read"):
            stream = file
            name = str(getattr(file, "name", "the input"))
        else:
            raise TypeError(f"expected a path or an open file, not {type(file).__name__}")
        if isinstance(stream.read(0), str):
            stream = io.BytesIO(str(stream.read()).encode(errors="replace"))
            encoding = "utf-8"
        is_path = isinstance(file, str | os.PathLike) and file != "-"
        source = Source(
            _unpacked(stream, stack), name, encoding, room, os.path.getsize(name) if is_path else 0
        )
        if (
            source.start.startswith((b"PK\x03\x04", b"PK\x05\x06"))
            or source.start[257:262] == b"ustar"
        ):
            source = _from_archive(source, encoding, stack)
        yield source


def _from_archive(archive: Source, encoding: str | None, stack: ExitStack) -> Source:
    from treedepth._io.readers import archives

    most = _most_text(archive.room)
    if archive.start.startswith(b"PK"):
        packed = bytes(archive.data())
        name, data = archives.from_zip(packed, archive.name, most)
        if data is None:
            source = Source(io.BytesIO(), name, None, archive.room)
            source.arrays = packed
            return source
    else:
        name, data = archives.from_tar(cast(IO[bytes], _Rewound(archive)), archive.name, most)
    encoding = "utf-8" if name.endswith("/sheet.csv") else encoding
    return Source(_unpacked(io.BytesIO(data), stack), name, encoding, archive.room)


def _most_text(room: int | None) -> int:
    return MAX_BYTES if room is None else min(MAX_BYTES, room // _COPIES_OF_TEXT)


def _unpacked(stream: IO[bytes], stack: ExitStack) -> IO[bytes]:
    replay = _Replay(stream)
    stream = io.BufferedReader(replay)
    for magic, module in _COMPRESSIONS.items():
        if replay.start.startswith(magic) and (module != "bz2" or replay.start[3:4].isdigit()):
            return cast(IO[bytes], stack.enter_context(import_module(module).open(stream)))
    return stream


class _Rewound:
    """The bytes of a source, from their start."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._start = io.BytesIO(source.start)

    def read(self, size: int) -> bytes:
        return self._start.read(size) or self._source._read(size)


class _Replay(io.RawIOBase):
    """Shows the first bytes of a stream that cannot seek, and then gives them again."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._read_some = getattr(stream, "read1", stream.read)
        self.start = stream.read(8)
        self._unread = self.start

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._unread[: len(buffer)]
        self._unread = self._unread[len(buffer) :]
        data = data or self._read_some(len(buffer))
        buffer[: len(data)] = data
        return len(data)


def _known(encoding: str) -> str:
    try:
        b"a\0\0\0".decode(encoding, errors="replace")
    except (LookupError, UnicodeError):
        raise ValueError(f"unknown text encoding {encoding!r}") from None
    return encoding


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    # UTF-16 without a mark shows in the zero that is half of each digit, space and line end.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) // 8 and min(even, odd) * 8 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]{1,40})["']""", start)
    if declared and not declared[1].lower().startswith(b"utf"):
        try:
            return _known(declared[1].decode())
        except ValueError:
            return None
    return None


def _plain(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "`" in text:  # copied from a web page with its code fence
        text = re.sub(r"(?m)^```\w*[ \t]*$", "", text)
    # DOS ends a file with Ctrl-Z, and joined files have byte-order marks in the middle.
    return text.replace("\ufeff", "").removesuffix("\x1a")


# The five bytes that Windows-1252 leaves out stay distinct, so that no two labels merge.
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
