"""A real Dask scheduler and two worker processes, all on loopback."""

import csv
import io
import json
import socket

import networkx as nx
import pytest
from oracle import checked_depth, graph6_text, wait_for

import treedepth as td

distributed = pytest.importorskip("distributed")


@pytest.fixture
def client():
    from local_cluster import local_cluster

    with local_cluster(workers=2) as (client, workers, _):
        client.worker_processes = workers
        yield client


def kill_a_busy_worker(client):
    def busy():
        return [address for address, tasks in client.processing().items() if tasks]

    wait_for(lambda: len(busy()) == 2)
    client.worker_processes[0].kill()


@pytest.mark.slow
def test_a_batch_survives_a_killed_worker(client, start, tmp_path):
    graphs = [nx.random_regular_graph(3, 44, seed=seed) for seed in range(20)]
    (tmp_path / "cubic.g6").write_text(graph6_text(graphs) + "Bw\n")
    process = start("batch", "cubic.g6", "--scheduler", client.scheduler.address)
    kill_a_busy_worker(client)
    output, errors = process.communicate()
    assert (process.returncode, "going on without" in errors) == (0, False)
    depths = [int(row["depth"]) for row in csv.DictReader(io.StringIO(output))]
    assert depths == [*(result.depth for result in td.solve_many(graphs)), 3]


@pytest.mark.slow
def test_a_solve_survives_a_killed_worker(client, start, gr):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(30, 30))
    process = start(
        "solve",
        gr(graph),
        "--scheduler",
        client.scheduler.address,
        "--time-limit",
        10,
        "--to",
        "json",
        "-v",
    )
    kill_a_busy_worker(client)
    output, log = process.communicate()
    document = json.loads(output)
    assert checked_depth(graph, dict(enumerate(document["parents"]))) == document["depth"]
    assert "a worker's" in log


def test_a_client_is_an_executor(client):
    assert td.treedepth(nx.grid_2d_graph(6, 6), executor=client) == 11
    results = td.solve_many(map(nx.cycle_graph, range(3, 9)), executor=client)
    assert [result.depth for result in results] == [3, 3, 4, 4, 4, 4]


@pytest.mark.slow
def test_an_unreachable_scheduler(cli):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        done = cli(
            "batch", "--scheduler", f"tcp://127.0.0.1:{unused.getsockname()[1]}", stdin="Bw\n"
        )
    assert (done.returncode, "cannot reach a Dask scheduler" in done.stderr) == (2, True)


def test_the_cluster_listens_on_loopback_only(client):
    psutil = pytest.importorskip("psutil")
    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    hosts = [
        connection.laddr.ip
        for process in processes
        if process.status() != psutil.STATUS_ZOMBIE
        for connection in process.net_connections()
        if connection.status == psutil.CONN_LISTEN
    ]
    assert len(hosts) >= 3 and set(hosts) == {"127.0.0.1"}
