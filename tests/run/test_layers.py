"""One refutation on the workers of a real Dask cluster, all on loopback."""

import copy
import json
import multiprocessing
import random
import signal
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import networkx as nx
import numpy as np
import pytest
from oracle import PATIENCE, csr_of, wait_for, with_random_floors

import treedepth as td
from treedepth._io.conversion import as_graph
from treedepth._run import supervision
from treedepth._run.cluster import rounds
from treedepth._run.cluster.executors import Pool
from treedepth._run.cluster.layers import Combine, SpreadLayer
from treedepth._search.exact.group import Symmetries, bottom_up
from treedepth._work.budget import Budget
from treedepth._work.question import Question
from treedepth._work.ticks import SECOND
from treedepth._work.worker import Worker

pytest.importorskip("distributed")
from local_cluster import local_cluster

SLOW = nx.random_regular_graph(3, 64, seed=2)
ENDLESS = nx.random_regular_graph(3, 150, seed=0)


def blocks_of(search):
    """Return each block's members and boundary records, whatever root it was found with."""
    pieces, blocks = (len(search.totals()) + 15) // 16, set()
    for records in (search.layer_piece(i)[1].tolist() for i in range(search.layer_pieces)):
        at = 0
        while at < len(records):
            end = at + pieces + 2 + records[at + pieces + 1]
            blocks.add((records[at] >> 12, *records[at + 1 : end]))
            at = end
    return blocks


def layers(graph, k, executor=None, meanwhile=lambda search: None):
    csr, budget, found = as_graph(graph)._csr, Budget(), []
    question = Question(csr, k, Symmetries(Worker(budget, random.Random(0))).of(csr))
    if nx.get_node_attributes(graph, "floor"):
        question = Question(csr_of(graph), k, question.generators[:0])
    search, pool = bottom_up(question, budget), executor and Pool(executor)
    while search.finish_layer(budget.meter(), 1) is None:
        found.append(blocks_of(search))
        if pool:
            for _ in SpreadLayer(pool, question, search, budget).steps(0):
                meanwhile(search)
        else:
            search.combine_here(budget.meter(), 1)
    return found


def running(client):
    tasks = client.run(lambda dask_worker: list(dask_worker.active_threads.values()))
    return [key for keys in tasks.values() for key in keys]


@pytest.fixture(scope="module")
def two_workers():
    with local_cluster(workers=2) as cluster:
        yield cluster.client


@pytest.mark.parametrize(
    ("graph", "k"),
    [
        (nx.random_regular_graph(3, 44, seed=0), 11),
        (nx.gnp_random_graph(34, 0.2, seed=0), 16),
        (nx.grid_2d_graph(7, 7), 12),
        (nx.hypercube_graph(5), 15),
        (with_random_floors(nx.random_regular_graph(3, 40, seed=0), random.Random(5)), 13),
    ],
)
def test_workers_find_the_same_sets_on_each_layer(graph, k, two_workers):
    local = layers(graph, k)
    assert len(local) >= 3
    assert layers(graph, k, two_workers) == local


def test_a_worker_is_killed_in_the_middle_of_a_layer():
    def kill_one(search):
        if search.height == 4 and search.progress().any() and workers[0].poll() is None:
            workers[0].kill()
            workers[0].wait()

    with local_cluster(workers=2) as (client, workers, _):
        assert layers(SLOW, 13, client, kill_one) == layers(SLOW, 13)
        assert workers[0].poll() is not None


def test_the_only_copy_of_a_layer_is_lost():
    def replace_the_worker(search):
        if search.height == 4 and search.progress().any() and workers[0].poll() is None:
            workers[0].kill()
            workers[0].wait()
            add_worker()

    with local_cluster(workers=1) as (client, workers, add_worker):
        assert layers(SLOW, 13, client, replace_the_worker) == layers(SLOW, 13)
        assert workers[0].poll() is not None


def test_no_workers_then_late_ones_then_ctrl_c(start, gr):
    with local_cluster(workers=0) as (client, _, add_worker):
        address = client.scheduler.address
        process = start(
            *("solve", gr(ENDLESS), "--method", "bottom-up", "--at-most", 20),
            *("--scheduler", address, "--to", "json"),
        )
        wait_for(lambda: "no workers" in process.stderr.readline())
        for count in 1, 2:
            add_worker()
            wait_for(lambda n=count: sum("layer" in key for key in running(client)) == n)
        process.send_signal(signal.SIGINT)
        assert json.loads(process.communicate()[0])["stop_reason"] == "interrupted"
        wait_for(lambda: not running(client), seconds=20)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_batch_that_ends_leaves_the_workers_idle(number, two_workers, start, gr):
    process = start("batch", gr(ENDLESS), gr(ENDLESS), "--scheduler", two_workers.scheduler.address)
    wait_for(lambda: len(running(two_workers)) == 2)
    process.send_signal(number)
    wait_for(lambda: not running(two_workers), seconds=30)


def test_a_worker_that_joins_gets_a_task_of_a_solve():
    with local_cluster(workers=1) as (client, _, add_worker), ThreadPoolExecutor(1) as thread:
        stop = threading.Event()
        solving = thread.submit(td.solve, ENDLESS, executor=client, stop=stop)
        try:
            wait_for(lambda: running(client))
            add_worker()
            wait_for(lambda: len(running(client)) == 2)
        finally:
            stop.set()
        assert solving.result().stop_reason == "interrupted"


@pytest.mark.slow
def test_no_workers_until_the_time_limit(cli, gr):
    with local_cluster(workers=0) as cluster:
        done = cli(
            "solve", gr(ENDLESS), "--scheduler", cluster.client.scheduler.address, "--time-limit", 5
        )
    assert (done.returncode, "no workers" in done.stderr) == (0, True)


def test_auto_hands_its_refutation_to_all_workers(two_workers, monkeypatch, caplog, tmp_path):
    monkeypatch.setattr(rounds, "SHORTEST_SECONDS", 0.1)  # far too short for the proof
    monkeypatch.setattr(supervision, "SLICE", SECOND // 100)
    with caplog.at_level("INFO", "treedepth"):
        assert td.treedepth(SLOW, executor=two_workers, checkpoint=tmp_path) == td.treedepth(SLOW)
    assert "on 2 slots" in caplog.text


def test_other_executors_and_a_broken_one(monkeypatch):
    monkeypatch.setattr(supervision, "SLICE", 1000)
    graph, broken = nx.grid_2d_graph(6, 6), ThreadPoolExecutor(1)
    broken.shutdown()
    for executor in ThreadPoolExecutor(2), ProcessPoolExecutor(2, get_context("spawn")), broken:
        with executor:
            assert td.treedepth(graph, method="bottom-up", executor=executor) == 11


@pytest.mark.parametrize(("seconds", "is_over"), [(0, True), (1000, False)])
def test_a_task_in_another_process_knows_the_deadline(seconds, is_over):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as processes:
        stop = Pool(processes, seconds).submit(copy.copy, threading.Event()).result(PATIENCE)
    assert stop.is_set() == is_over


def test_a_task_that_waited_past_the_deadline_does_nothing():
    (stop := threading.Event()).set()
    assert Combine(np.zeros((1, 3), np.int32), None)(stop, layer=None) is None
