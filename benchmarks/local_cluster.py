"""A Dask scheduler and worker processes that listen on 127.0.0.1 only, dashboards included."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import NamedTuple

from distributed import Client

_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster(NamedTuple):
    client: Client
    workers: list[subprocess.Popen[bytes]]
    add_worker: Callable[[], subprocess.Popen[bytes]]


@contextmanager
def local_cluster(workers: int) -> Iterator[Cluster]:
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        meeting = f"{folder}/scheduler.json"

        def launch(*arguments: str) -> subprocess.Popen[bytes]:
            flags = [*_LOOPBACK, "--scheduler-file", meeting]
            command = [sys.executable, "-m", "dask", *arguments, *flags]
            process = subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        launch("scheduler", "--port", "0")
        add_worker = partial(
            launch, "worker", "--nthreads", "1", "--no-nanny", "--memory-limit", "0"
        )
        processes = [add_worker() for _ in range(workers)]
        client = stack.enter_context(
            Client(scheduler_file=meeting, timeout=60, set_as_default=False)
        )
        if workers:
            client.wait_for_workers(workers, timeout=60)
        yield Cluster(client, processes, add_worker)
