"""Many small graphs: a census, and random ones on local threads or on local Dask workers."""

import random
import shlex
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
from local_cluster import local_cluster
from processes import COMMAND, Stopwatch
from report import Row

import treedepth as td

COUNT = 4000
_BATCH = [*COMMAND, "batch"]


def random_graph(rng: random.Random) -> nx.Graph:
    """The mean degree is between 3 and 8."""
    size = rng.randint(20, 30)
    return nx.gnm_random_graph(size, int(size * rng.uniform(1.5, 4)), seed=rng)


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        rng = random.Random(0)
        path = Path(folder) / "graphs.g6"
        graphs = (random_graph(rng) for _ in range(COUNT))
        path.write_bytes(b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs))
        for jobs in 1, 2:
            yield {"threads": jobs} | _timed(path, ["--jobs", str(jobs)], jobs=jobs)
        for workers in 1, 2:
            with local_cluster(workers) as (client, _, _):
                flags = ["--scheduler", client.scheduler.address]
                yield {"workers": workers} | _timed(path, flags, executor=client)


def census() -> Iterator[Row]:
    for size in 9, 10:
        watch = Stopwatch()
        command = f"nauty-geng -qc {size} | {shlex.join(_BATCH)} --to counts"
        counts = subprocess.check_output(command, shell=True).split()[1::2]
        yield {
            "vertices": size,
            "graphs": sum(map(int, counts)),
            "seconds": round(watch.seconds, 2),
        }


def _timed(path: Path, flags: list[str], **options: object) -> Row:
    graphs = list(td.read_graphs(path))
    list(td.solve_many(graphs[:50], **options))  # lets the workers import the package
    watch = Stopwatch()
    if not all(result.optimal for result in td.solve_many(graphs, **options)):
        raise SystemExit("a graph was not solved")
    seconds = round(watch.seconds, 2)
    watch = Stopwatch()
    subprocess.run([*_BATCH, path, *flags], check=True, stdout=subprocess.DEVNULL)
    return {"graphs": len(graphs), "solve_many": seconds, "batch": round(watch.seconds, 2)}
