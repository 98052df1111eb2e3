"""What a checkpoint costs one proof, and what a cluster gains it."""

import json
import random
import re
import shlex
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import numpy as np
from files import write_pace
from local_cluster import local_cluster
from processes import OURS, Stopwatch
from report import Row

VERTICES = 76
AT_MOST = 17
#: A process that is killed lives for a random time between these seconds.
LIFETIMES = 5, 15
_LAYER = re.compile(r"tasks of (\S+) s in all, (\S+) MB back, merged in (\S+) s")


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        edges = np.array(nx.random_regular_graph(3, VERTICES, seed=0).edges)
        graph = write_pace(Path(folder, "cubic.gr"), VERTICES, edges)
        command = [*shlex.split(OURS), graph, "--method", "bottom-up", "--at-most", str(AT_MOST)]
        local = [*command, "--threads", "2"]
        yield _run("two threads", local)
        yield _run("with a checkpoint", [*local, "--checkpoint", f"{folder}/whole"])
        yield _run("killed again and again", [*local, "--checkpoint", f"{folder}/cut"], LIFETIMES)
        for workers, name in enumerate(["one Dask worker", "two Dask workers"], 1):
            with local_cluster(workers) as cluster:
                yield _run(name, [*command, "-v", "--scheduler", cluster.client.scheduler.address])


def _run(name: str, command: list[object], lifetimes: tuple[float, float] | None = None) -> Row:
    watch = Stopwatch()
    rng = random.Random(0)
    kills = 0
    while True:
        try:
            done = subprocess.run(
                command,
                capture_output=True,
                text=True,
                timeout=lifetimes and rng.uniform(*lifetimes),
            )
            break
        except subprocess.TimeoutExpired:
            kills += 1
    row = {"run": name, "seconds": round(watch.seconds, 1), "kills": kills}
    layers = np.array(_LAYER.findall(done.stderr), dtype=float).reshape(-1, 3)
    shared = zip(["tasks", "megabytes back", "merging"], layers.sum(0).round(1), strict=True)
    return row | dict(shared) | {"lower_bound": json.loads(done.stdout)["lower_bound"]}
