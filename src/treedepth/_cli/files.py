"""A file that is checked before the search, and never seen half written."""

import errno
import os
import stat
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

Content = str | bytes | Iterable[str] | Iterable[bytes]

# Another job holds the lock only while it renames a file, unless that job has been suspended.
_LOCK_PATIENCE_SECONDS = 2
_LOCK_POLL_SECONDS = 0.005


class Version(NamedTuple):
    """Tells one content of a file from the next, without reading it."""

    inode: int
    size: int
    modified: int


class AtomicFile:
    def __init__(self, name: str, inputs: Iterable[str]) -> None:
        self.name = name
        if os.path.isdir(name) or name.endswith(os.sep):
            raise OSError(errno.EISDIR, "this is a folder, not a file", name)
        exists = os.path.exists(name)
        if exists and any(
            os.path.isfile(other) and os.path.samefile(other, name) for other in inputs
        ):
            raise ValueError(f"{name} is an input; writing the result there would destroy it")
        if exists and not os.access(name, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES), name)
        #: A device or a pipe can only be written to, once.
        self.is_replaceable = not exists or (
            os.path.isfile(name) and not name.startswith(("/dev/std", "/dev/fd/", "/proc/"))
        )
        self.path = os.path.realpath(name)
        #: The version that was last written from here.
        self.written: Version | None = None
        if self.is_replaceable:
            with self._errors_named(), self._draft(None):
                pass

    def version(self) -> Version | None:
        return _version_of(self.path)

    def write(self, content: Content, before_replacing: Callable[[], None] = lambda: None) -> None:
        """`before_replacing` is called if there is a file, while our other jobs must wait."""
        pieces = [content] if isinstance(content, str | bytes) else content
        data = (p.encode(errors="backslashreplace") if isinstance(p, str) else p for p in pieces)
        with self._errors_named():
            if not self.is_replaceable:
                with open(self.name, "ab") as file:
                    file.writelines(data)
                return
            with self._draft(data) as draft:
                version = _version_of(draft)
                if not self._is_created_from(draft):
                    self._replace_with(draft, before_replacing)
                self.written = version

    def _is_created_from(self, draft: str) -> bool:
        """Unlike a rename, a link fails if another job has just made the file."""
        try:
            os.link(draft, self.path)
        except OSError:
            return False
        return True

    def _replace_with(self, draft: str, before_replacing: Callable[[], None]) -> None:
        with _locked(self.path):
            with suppress(FileNotFoundError):
                os.chmod(draft, stat.S_IMODE(os.stat(self.path).st_mode))
                before_replacing()
            os.replace(draft, self.path)

    @contextmanager
    def _draft(self, data: Iterable[bytes] | None) -> Iterator[str]:
        draft = os.path.join(os.path.dirname(self.path), f".treedepth-{os.urandom(6).hex()}.tmp")
        try:
            with open(draft, "xb") as file:
                if data is not None:
                    file.writelines(data)
                    file.flush()
                    os.fsync(file.fileno())
            yield draft
        finally:
            with suppress(OSError):
                os.remove(draft)

    @contextmanager
    def _errors_named(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise OSError(error.errno, error.strerror, self.name) from None


def _version_of(path: str) -> Version | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return Version(status.st_ino, status.st_size, status.st_mtime_ns)


@contextmanager
def _locked(path: str) -> Iterator[None]:
    """Where there are no locks, or one is held too long, the caller goes on without."""
    until = time.monotonic() + _LOCK_PATIENCE_SECONDS
    handle = None
    with suppress(OSError):
        while (handle := _try_lock(path)) is None and time.monotonic() < until:
            time.sleep(_LOCK_POLL_SECONDS)
    try:
        yield
    finally:
        if handle is not None:
            os.close(handle)


def _try_lock(path: str) -> int | None:
    if sys.platform == "win32":
        raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))
    import fcntl

    handle = os.open(path, os.O_WRONLY)
    is_held = False
    try:
        with suppress(BlockingIOError):
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            # Whoever held it last may have put another file in its place.
            is_held = os.path.samestat(os.fstat(handle), os.stat(path))
    finally:
        if not is_held:
            os.close(handle)
    return handle if is_held else None
