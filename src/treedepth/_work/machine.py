"""How much memory and how many cores there are, and sizes as people write them."""

import math
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from numbers import Real

_UNITS = "KMGTPE"
# The rest is left for other programs and for the interpreter.
_SAFE_SHARE = 0.75
_ASSUMED_TOTAL = 8 << 30
_LEAST_ROOM = 24 << 20
_GROUPS = "/proc/self/cgroup"
_MOUNT = "/sys/fs/cgroup"


def parse_size(size: int | float | str) -> int:
    """Return a number of bytes, given as a number or as text such as ``8G`` or ``512 MiB``."""
    amount = 0.0
    if isinstance(size, str):
        pattern = rf"\s*(\d+\.?\d*|\.\d+)\s*(?:([{_UNITS}])I?)?B?\s*"
        if match := re.fullmatch(pattern, size.upper()):
            power = _UNITS.index(match[2]) + 1 if match[2] else 0
            amount = float(match[1]) * 1024**power
    elif isinstance(size, Real) and not isinstance(size, bool):
        amount = size
    if not amount >= 1:
        raise ValueError(f"a memory limit is a size such as 8G or 500M, not {size!r}")
    return int(min(amount, 1 << 62))


def format_size(size: int) -> str:
    if size >= 1 << 70:
        return f"about 2^{size.bit_length() - 1} bytes"
    power = max(0, size.bit_length() - 1) // 10
    return f"{size / 1024**power:.1f} {_UNITS[power - 1]}iB" if power else f"{size} bytes"


@cache
def default_limit() -> int:
    """Return a safe share of what the machine, and any control group we are in, allows."""
    total = _ASSUMED_TOTAL
    with suppress(AttributeError, OSError, ValueError):
        total = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return int(_SAFE_SHARE * min([total, *cgroup_limits()]))


def cgroup_limits(groups: str = _GROUPS, mount: str = _MOUNT) -> list[int]:
    """Return the memory limits of our control group and its ancestors."""
    texts = (
        _text_of(os.path.join(folder, name)).strip()
        for folder in _cgroup_folders("memory", groups, mount)
        for name in ("memory.max", "memory.limit_in_bytes")
    )
    return [int(text) for text in texts if text.isdigit()]


def available_cores() -> int:
    """Return the cores that we may run on, or as many as a control group's quota pays for."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *cgroup_cores()])


@cache
def cgroup_cores(groups: str = _GROUPS, mount: str = _MOUNT) -> list[int]:
    """Return the processor quotas of our control group and its ancestors, rounded up."""
    quotas = []
    for folder in _cgroup_folders("cpu", groups, mount):
        names = "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"
        words = " ".join(_text_of(os.path.join(folder, name)) for name in names).split()
        if len(words) == 2 and all(word.isdigit() and int(word) for word in words):
            quotas.append(math.ceil(int(words[0]) / int(words[1])))
    return quotas


def _cgroup_folders(controller: str, groups: str, mount: str) -> Iterator[str]:
    """Version 2 lists no controllers, and version 1 has a hierarchy for each."""
    for line in _text_of(groups).splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            parts = [part for part in path.split("/") if part]
            for length in range(len(parts) + 1):
                yield os.path.join(mount, controller if controllers else "", *parts[:length])


def resident() -> int:
    """Return the bytes that this process holds now."""
    if fields := _text_of("/proc/self/statm").split():
        return int(fields[1]) * os.sysconf("SC_PAGE_SIZE")
    # Importing psutil would add a tenth to the start of a short run, so Linux does without.
    import psutil

    return int(psutil.Process().memory_info().rss)


def room_for_reading(limit: int | None) -> int | None:
    """Return what a limit leaves. A small graph is read even if the process is past it already."""
    return None if limit is None else max(limit - resident(), _LEAST_ROOM)


@contextmanager
def capped(room: int | None) -> Iterator[None]:
    """Make allocations beyond this many more bytes fail, in the whole process. Linux only."""
    if room is None or not (fields := _text_of("/proc/self/statm").split()):
        yield
        return
    import resource

    before = resource.getrlimit(resource.RLIMIT_DATA)
    cap = int(fields[5]) * os.sysconf("SC_PAGE_SIZE") + room
    if before[0] == resource.RLIM_INFINITY or cap < before[0]:
        resource.setrlimit(resource.RLIMIT_DATA, (cap, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, before)


def _text_of(path: str) -> str:
    try:
        with open(path, "rb", buffering=0) as file:
            return file.read().decode(errors="replace")
    except OSError:
        return ""
