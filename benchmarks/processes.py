"""The command as the benchmarks start it, and the time and memory that a process takes."""

import shlex
import sys
import time
from pathlib import Path

COMMAND = [sys.executable, "-m", "treedepth"]
#: The command that solves a graph on standard input, as a line for `shlex.split`.
OURS = shlex.join([*COMMAND, "solve", "--to", "json"])
#: Python that a child ends with, to print its own peak in megabytes.
PRINT_PEAK = 'print(int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1024)'


class Stopwatch:
    def __init__(self) -> None:
        self._began = time.monotonic()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began


def status_of(pid: int, field: str) -> str:
    """Return what Linux says of a running process."""
    status = Path(f"/proc/{pid}/status").read_text()
    return status.split(f"{field}:")[1].split()[0]


def peak_megabytes(pid: int) -> float:
    """Return 0 once it has ended. `getrusage` would count the parent's memory too."""
    try:
        return int(status_of(pid, "VmHWM")) / 1024
    except (OSError, IndexError):
        return 0
