"""Files of arrays that never change, and one index that is replaced atomically."""

import hmac
import json
import os
import re
import sys
import weakref
import zlib
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

FORMAT_VERSION = 1
INDEX = "checkpoint.json"

_DATA_NAME = re.compile(r"[0-9a-f]{32}\.bin")
_TYPES = ("<i4", "<u2", "|u1")
_ALIGNMENT = 8
# Those of the graph, the tree and the bound.
_LEAST_FILES = 3
_BLOCK = 1 << 20
_ALWAYS_CHECKED = 1 << 25

Arrays = Mapping[str, NDArray[Any]]


class Folder:
    """`state` is the last that was committed, or None. Opening changes nothing.

    It checks every file, unless it `is_late`. The rest are then checked before they are read.
    """

    def __init__(
        self, path: str | os.PathLike[str], is_late: Callable[[], bool] = lambda: False
    ) -> None:
        self.path = Path(path)
        #: Signs the names of our files, so that those which a crash has left are known as ours.
        self._key = os.urandom(16).hex()
        self._unchecked: set[str] = set()
        self.state: dict[str, Any] | None = None
        self._written: dict[str, dict[str, Any]] = {}
        self._unwritten: dict[str, Arrays] = {}
        self.path.mkdir(parents=True, exist_ok=True)
        self._handle = self._locked()
        _OPEN.add(self)
        try:
            self._open(is_late)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        if self._handle is not None:
            import fcntl

            with suppress(OSError):  # a child that is being forked may have a copy of the handle
                fcntl.flock(self._handle, fcntl.LOCK_UN)
        self._drop_handle()

    def _drop_handle(self) -> None:
        handle = self._handle
        self._handle = None
        if handle is not None:
            os.close(handle)

    def error(self, cause: str, name: str = "") -> ValueError:
        return ValueError(f"{self.path / name}: {cause}; the checkpoint is left as it is")

    @property
    def unwritten_bytes(self) -> int:
        return sum(a.nbytes for arrays in list(self._unwritten.values()) for a in arrays.values())

    def put(self, arrays: Arrays) -> str:
        """Return the name of a new file, which the first commit that needs it writes."""
        name = self._new_name("bin")
        self._unwritten[name] = arrays
        return name

    def discard(self, names: Collection[str]) -> None:
        for name in names:
            self._unwritten.pop(name, None)

    def get(self, name: str) -> Arrays:
        if (arrays := self._unwritten.get(name)) is not None:
            return arrays
        self._check(name)
        data = self._bytes_of(name)
        found = {}
        at = 0
        for key, kind, length in self._written[name]["arrays"]:
            size = length * np.dtype(kind).itemsize
            found[key] = data[at : at + size].view(kind).astype(kind[1:], copy=False)
            padding = -size % _ALIGNMENT
            at += size + padding
        return found

    def commit(self, state: dict[str, Any], needed: Collection[str]) -> None:
        """After a crash at any point, the folder holds this state or the last."""
        for name in needed:
            if name not in self._written:
                self._written[name] = self._write(name, self._unwritten[name])
                del self._unwritten[name]
        files = {name: self._written[name] for name in needed}
        body = json.dumps({"files": files, "state": state, "key": self._key})
        head = f'"format_version": {FORMAT_VERSION}, "crc32": {zlib.crc32(body.encode())}'
        draft = self._new_name("new")
        self._write(draft, {}, f'{{{head}, "body": {body}}}\n'.encode())
        self._sync()
        os.replace(self.path / draft, self.path / INDEX)
        self._sync()
        written_before = self._written
        self.state = state
        self._written = files
        for name in set(os.listdir(self.path)) - set(files):
            if name in written_before or self._is_ours(name):
                with suppress(OSError):  # Windows keeps a file that is mapped
                    os.remove(self.path / name)

    def _new_name(self, suffix: str) -> str:
        return f"{self._signed(os.urandom(8).hex())}.{suffix}"

    def _is_ours(self, name: str) -> bool:
        stem, _, suffix = name.partition(".")
        return suffix in ("bin", "new") and stem == self._signed(stem[:16])

    def _signed(self, start: str) -> str:
        return start + hmac.new(self._key.encode(), os.fsencode(start), "sha256").hexdigest()[:16]

    def _locked(self) -> int | None:
        if sys.platform == "win32":
            return None
        import fcntl

        handle = os.open(self.path, os.O_RDONLY)
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(handle)
            raise self.error("another solve is using it") from None
        except OSError:
            pass  # some network file systems have no locks
        return handle

    def _open(self, is_late: Callable[[], bool]) -> None:
        if not (self.path / INDEX).exists():
            if len(list(filter(_DATA_NAME.fullmatch, os.listdir(self.path)))) >= _LEAST_FILES:
                raise self.error("this file is missing", INDEX)
            return
        try:
            index = json.loads((self.path / INDEX).read_bytes())
            version = index["format_version"]
            is_whole = zlib.crc32(json.dumps(index.get("body")).encode()) == index.get("crc32")
        except (ValueError, KeyError, TypeError, RecursionError):
            version = None
            is_whole = False
        if type(version) is int and version > FORMAT_VERSION:
            raise self.error(f"it has format version {version}; upgrade treedepth", INDEX)
        if version != FORMAT_VERSION or not is_whole:
            raise self.error("it is damaged or cut off, or not from treedepth", INDEX)
        self.state = index["body"]["state"]
        self._written = index["body"]["files"]
        self._key = str(index["body"].get("key", self._key))
        for name, entry in self._written.items():
            if not _DATA_NAME.fullmatch(name) or any(a[1] not in _TYPES for a in entry["arrays"]):
                raise self.error("it names a file that treedepth would not write", INDEX)
            if not (self.path / name).is_file():
                raise self.error("this file is missing", name)
            if (size := (self.path / name).stat().st_size) != entry["bytes"]:
                raise self.error(f"it has {size:,} bytes and should have {entry['bytes']:,}", name)
        self._unchecked = set(self._written)
        checked = 0
        for name, entry in self._written.items():
            checked += entry["bytes"]
            if checked > _ALWAYS_CHECKED and is_late():
                return
            self._check(name)

    def _check(self, name: str) -> None:
        if name not in self._unchecked:
            return
        crc = 0
        with open(self.path / name, "rb") as file:
            while block := file.read(_BLOCK):
                crc = zlib.crc32(block, crc)
        if crc != self._written[name]["crc32"]:
            raise self.error("it is damaged", name)
        self._unchecked.discard(name)

    def _bytes_of(self, name: str) -> NDArray[np.uint8]:
        if not (self.path / name).stat().st_size:
            return np.empty(0, np.uint8)  # an empty file cannot be mapped
        return np.asarray(np.memmap(self.path / name, mode="r"))

    def _write(self, name: str, arrays: Arrays, text: bytes = b"") -> dict[str, Any]:
        crc = 0
        table = []
        try:
            with open(self.path / name, "wb") as file:
                file.write(text)
                for key, array in arrays.items():
                    flat = np.ascontiguousarray(array, array.dtype.newbyteorder("<")).ravel()
                    table.append([key, flat.dtype.str, len(flat)])
                    for data in flat.view(np.uint8).data, bytes(-flat.nbytes % _ALIGNMENT):
                        file.write(data)
                        crc = zlib.crc32(data, crc)
                file.flush()
                os.fsync(file.fileno())
                return {"bytes": file.tell(), "crc32": crc, "arrays": table}
        except OSError:
            with suppress(OSError):
                os.remove(self.path / name)
            raise

    def _sync(self) -> None:
        if self._handle is not None:
            with suppress(OSError):  # not every file system can do this for a folder
                os.fsync(self._handle)


_OPEN: weakref.WeakSet[Folder] = weakref.WeakSet()


def _leave_locks_to_parent() -> None:
    """A worker that is forked would otherwise hold the lock for as long as it lives."""
    for folder in list(_OPEN):
        folder._drop_handle()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_locks_to_parent)
