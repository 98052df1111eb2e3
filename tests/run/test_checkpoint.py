"""A proof that is stopped, killed or short of disk goes on to the right answer."""

import errno
import json
import multiprocessing
import os
import random
import shutil
import signal
import threading
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from oracle import (
    checked_depth,
    csr_of,
    generalized_petersen,
    wait_for,
    with_cliques_for_floors,
    with_random_floors,
)

import treedepth as td
from treedepth._io.conversion import as_graph
from treedepth._model.floors import Floors
from treedepth._native import Csr, kernels
from treedepth._run.checkpoint.folder import Folder
from treedepth._run.checkpoint.journal import Journal
from treedepth._run.checkpoint.keeper import Checkpoint
from treedepth._run.checkpoint.searches import SavedSearch
from treedepth._run.supervision import Supervision
from treedepth._search.exact.decision import CentroidRule
from treedepth._search.exact.group import Symmetries, bottom_up
from treedepth._work.budget import Budget, OutOfTime
from treedepth._work.interval import Interval, Tree
from treedepth._work.question import Origin, Question
from treedepth._work.worker import Worker

FIXTURES = Path(__file__).parents[1] / "fixtures"
CUBIC = nx.random_regular_graph(3, 66, seed=1)
GRAPHS = {
    "plain": nx.random_regular_graph(3, 36, seed=0),
    "dense": nx.gnp_random_graph(30, 0.25, seed=0),
    "grid": nx.grid_2d_graph(6, 6),
    "transitive": generalized_petersen(20, 4),
    "with floors": with_random_floors(nx.random_regular_graph(3, 36, seed=0), random.Random(5)),
}


def question_of(graph, k):
    if nx.get_node_attributes(graph, "floor"):
        return Question(csr_of(graph), k, np.empty((0, len(graph)), dtype=np.int32))
    csr = as_graph(graph)._csr
    return Question(csr, k, Symmetries(Worker(Budget(), random.Random(0))).of(csr))


def run_for(work, graph, question, folder, threads=1):
    """Open the checkpoint, search for so long, and stop as on a signal."""
    graph, budget = as_graph(graph), Budget()
    checkpoint = Checkpoint(
        folder, graph, Interval(graph._csr, Tree.by_degree(graph._csr)), Budget()
    )
    search, meter, answer = (
        Supervision(budget, checkpoint, None).start(question),
        budget.meter(work),
        None,
    )
    while answer is None and not meter.exhausted:
        answer = search.advance(meter, threads)
    order = search.order() if answer else None
    if answer is None:
        budget.interrupt()
        with suppress(OutOfTime):
            search.advance(budget.meter(1), threads)
    checkpoint.close()
    return answer, order


def searches_in(folder):
    path = folder / "checkpoint.json"
    return (
        json.loads(path.read_text())["body"]["state"].get("searches", []) if path.exists() else []
    )


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def unfinished(tmp_path):
    assert (
        run_for(10**6, GRAPHS["plain"], question_of(GRAPHS["plain"], 11), tmp_path / "saved")[0]
        is None
    )
    return tmp_path / "saved"


@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.parametrize("threads", [1, 3])
def test_a_search_in_many_sittings_gives_the_same_answer(name, threads, tmp_path):
    graph = GRAPHS[name]
    depth = td.treedepth(with_cliques_for_floors(graph) if name == "with floors" else graph)
    for k in depth - 1, depth:
        question, budget, sittings = question_of(graph, k), Budget(), 0
        bottom_up(question, budget).advance(meter := budget.meter(), 1)
        answer, work = None, meter.work / 12 / threads
        while answer is None:
            sittings, work = sittings + 1, 1.03 * work
            answer, order = run_for(work, graph, question, tmp_path / str(k), threads)
        assert (answer, 3 < sittings < 60) == (k == depth, True)
        assert not answer or Tree.from_order(question.graph, order).depth <= k


@pytest.mark.parametrize("method", ["auto", "bottom-up", "minors"])
@pytest.mark.slow
def test_the_command_survives_being_killed(method, start, gr, tmp_path):
    command = "solve", gr(CUBIC), "--method", method, "--checkpoint", "saved", "--to", "json", "-v"
    rng, folder, kills = random.Random(0), tmp_path / "saved", 0

    def has_moved_on():
        now = [each for each in searches_in(folder) if each["levels"]]
        return process.poll() is not None or (now and now != before and rng.random() < 0.5)

    for number in signal.SIGKILL, signal.SIGTERM, signal.SIGKILL:
        before, process = [each for each in searches_in(folder) if each["levels"]], start(*command)
        wait_for(has_moved_on)
        kills += process.poll() is None
        process.send_signal(number)
        process.communicate()
    output, log = start(*command).communicate()
    document = json.loads(output)
    assert (document["optimal"], document["depth"], kills > 0) == (True, td.treedepth(CUBIC), True)
    assert checked_depth(CUBIC, dict(enumerate(document["parents"]))) == document["depth"]
    assert "going on from the checkpoint" in log
    assert not searches_in(folder)


def test_a_finished_checkpoint_answers_at_once(tmp_path):
    first = td.solve(GRAPHS["plain"], checkpoint=tmp_path / "new" / "folder")
    again = td.solve(GRAPHS["plain"], checkpoint=tmp_path / "new" / "folder", time_limit=0)
    assert (again.depth, again.optimal) == (first.depth, True)


def test_a_search_is_not_taken_for_one_with_other_floors(tmp_path):
    graph = GRAPHS["plain"]
    plain = question_of(graph, td.treedepth(graph))
    raised = plain._replace(graph=plain.graph.with_floors(np.full(len(graph), 2, dtype=np.int32)))
    assert run_for(10**15, graph, raised, tmp_path)[0] is False
    assert run_for(10**15, graph, plain, tmp_path)[0] is True


def test_an_unfinished_minor_comes_back_with_its_floors(tmp_path):
    host = as_graph(GRAPHS["plain"])
    names = np.arange(len(host), dtype=np.int32)
    origin = Origin(host._csr, names, Floors(names[::-1].copy(), names % 3 + 1))
    question = question_of(GRAPHS["plain"], 12)
    question = question._replace(graph=origin.floors.minor_of(host._csr), origin=origin)
    assert run_for(10**6, host, question, tmp_path)[0] is None
    checkpoint = Checkpoint(
        tmp_path, host, Interval(host._csr, Tree.by_degree(host._csr)), Budget()
    )
    saved = checkpoint.unfinished_minor(host._csr, 12).floors
    checkpoint.close()
    assert np.array_equal(saved.parts, origin.floors.parts)
    assert np.array_equal(saved.heights, origin.floors.heights)


def test_a_routing_is_kept(tmp_path):
    graph, stop = nx.grid_2d_graph(40, 40), threading.Event()
    first = td.solve(
        graph,
        checkpoint=tmp_path,
        stop=stop,
        on_progress=lambda news: news.lower_bound_source == "routing" and stop.set(),
    )
    again = td.solve(graph, checkpoint=tmp_path, time_limit=0)
    assert td.verify_lower_bound(graph, again) == first.lower_bound
    assert again.witness.has_routing


@pytest.mark.parametrize("fault", ["flipped", "cut off", "missing"])
def test_damage_to_any_file_is_named_and_left_alone(fault, unfinished):
    for name, data in contents(unfinished).items():
        if data or fault == "missing":
            middle, path = len(data) // 2, unfinished / name
            flipped = data[:middle] + bytes([data[middle] ^ 1] if data else []) + data[middle + 1 :]
            path.write_bytes(flipped if fault == "flipped" else data[:middle])
            if fault == "missing":
                path.unlink()
            before = contents(unfinished)
            with pytest.raises(ValueError, match=f"{name}: .*left as it is"):
                td.solve(GRAPHS["plain"], checkpoint=unfinished)
            assert contents(unfinished) == before
            path.write_bytes(data)


def test_another_graph_or_a_later_version_is_refused(unfinished, cli, gr):
    before = contents(unfinished)
    for other in nx.random_regular_graph(3, 36, seed=5), nx.path_graph(5):
        done = cli("solve", gr(other), "--checkpoint", unfinished)
        assert (done.returncode, "for another graph" in done.stderr) == (2, True)
    assert contents(unfinished) == before
    index = unfinished / "checkpoint.json"
    index.write_text(index.read_text().replace('"format_version": 1', '"format_version": 2'))
    with pytest.raises(ValueError, match="version 2; upgrade"):
        td.solve(GRAPHS["plain"], checkpoint=unfinished)


def test_two_solves_do_not_share_a_folder(tmp_path):
    def solve_again(news):
        with pytest.raises(ValueError, match="another solve"):
            td.solve(GRAPHS["plain"], checkpoint=tmp_path)
        tries.append(news)

    tries = []
    td.solve(GRAPHS["plain"], checkpoint=tmp_path, on_progress=solve_again)
    assert tries


def test_a_full_disk_does_not_end_the_search(unfinished, monkeypatch, caplog):
    def full(handle):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = contents(unfinished)
    monkeypatch.setattr(os, "fsync", full)
    assert td.solve(GRAPHS["plain"], checkpoint=unfinished, method="bottom-up").optimal
    assert "the search goes on" in caplog.text
    assert contents(unfinished) == before


def test_a_disk_that_is_full_from_the_start(tmp_path, monkeypatch, caplog):
    def full(handle):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    assert td.solve(GRAPHS["plain"], checkpoint=tmp_path).optimal
    assert "the search goes on" in caplog.text


def test_a_method_that_saves_nothing_is_refused(tmp_path):
    with pytest.raises(ValueError, match="not dp"):
        td.solve(GRAPHS["dense"], method="dp", checkpoint=tmp_path)


def test_records_that_are_no_blocks_are_refused():
    search = kernels.bottom_up_search(as_graph(CUBIC)._csr, 12, True, True, True, Budget().limits)
    search.finish_layer(Budget().meter(), 1)
    piece = next(r for _, r in map(search.layer_piece, range(search.layer_pieces)) if len(r))
    for damaged in piece[:-1], piece | 4095, piece * 0:
        with pytest.raises(ValueError, match="not a block"):
            search.replay([(search.stamp, damaged.copy())], False, 1)


def test_a_boundary_that_spans_words_is_read_whole_or_refused():
    def search_on_cycle():
        csr = as_graph(nx.cycle_graph(130))._csr
        return kernels.bottom_up_search(csr, 9, True, True, True, Budget().limits)

    def record(*boundary):
        return np.array([64 | 1 << 12, 0, 0, 0, 0, 1, 0, 0, 0, 0, 2, *boundary], np.uint16)

    search, whole = search_on_cycle(), record(63 | 1 << 12 | 1 << 14, 65 | 1 << 13)
    search.load_layer(2, [(stamp := search.stamp, whole)], False, 1)
    assert search.layer_piece(0)[1].tolist() == whole.tolist()
    for damaged in record(65, 63), record(63, 63), record(63, 130), record(63, 192):
        with pytest.raises(ValueError, match="not a block"):
            search_on_cycle().load_layer(2, [(stamp, damaged)], False, 1)


def holed_grid_or_torus(side):
    graph = nx.grid_2d_graph(side, side, periodic=side == 5)
    graph.remove_nodes_from([(1, 2)] * (side != 5))
    return graph


@pytest.mark.parametrize(("side", "stage"), [(5, "found"), (6, "found"), (7, "sifted")])
def test_a_checkpoint_of_version_1_goes_on(side, stage, tmp_path):
    """Each was saved in the middle of a height, on the way to an optimal tree."""
    graph = holed_grid_or_torus(side)
    shutil.copytree(FIXTURES / f"checkpoint-v1-{side}", tmp_path / "saved")
    assert searches_in(tmp_path / "saved")[0][stage]
    assert_goes_on(graph, question_of(graph, td.treedepth(graph)), tmp_path)


@pytest.mark.parametrize("has_other_kernels", [False, True])
@pytest.mark.parametrize("name", ["plain", "grid", "transitive"])
def test_filtering_goes_on_from_its_saved_pieces(name, has_other_kernels, tmp_path):
    graph = GRAPHS[name]
    question, saved, work = question_of(graph, td.treedepth(graph)), {}, 20_000
    while not (saved.get("sifted") and len(saved["levels"]) > 2):
        assert run_for(work := 1.03 * work, graph, question, tmp_path / "saved")[0] is None
        saved = next(iter(searches_in(tmp_path / "saved")), {})
    if has_other_kernels:
        folder = Folder(tmp_path / "saved")
        other = dict(saved, words=32, sifted=[folder.put({"0": np.zeros(0, np.uint16)})] * 64)
        other["stamps"][other["sifted"][0]] = saved["stamps"]["progress"]
        needed = [folder.state[key] for key in ("graph", "tree", "proof")]
        folder.commit(folder.state | {"searches": [other]}, needed + SavedSearch(**other).files)
        folder.close()
    assert_goes_on(graph, question, tmp_path)


def assert_goes_on(graph, question, path):
    run_for(10**12, graph, question, path / "fresh")
    answer, order = run_for(10**12, graph, question, path / "saved")
    assert (answer, Tree.from_order(question.graph, order).depth) == (True, question.k)
    assert blocks_in(path / "saved") == blocks_in(path / "fresh")


def blocks_in(path):
    """Return the length of the records of each height."""
    (search,), body = searches_in(path), json.loads((path / "checkpoint.json").read_text())["body"]
    return [
        sum(array[2] for name in names for array in body["files"][name]["arrays"])
        for names in search["levels"]
    ]


def test_a_limit_that_falls_while_a_layer_is_loaded(unfinished):
    graph, budget = as_graph(GRAPHS["plain"]), Budget()

    class Late:
        """Lets the time run out as the layer is handed over."""

        def __init__(self, search):
            self.stamp, self._search = search.stamp, search

        def load_layer(self, *arguments):
            budget.interrupt()
            self._search.load_layer(*arguments)

    interval = Interval(graph._csr, Tree.by_degree(graph._csr))
    checkpoint = Checkpoint(unfinished, graph, interval, budget)
    saved = next(iter(checkpoint._searches.values()))
    asked = Csr.from_edges(saved.vertices, checkpoint.folder.get(saved.question)["edges"])
    journal = Journal(
        checkpoint, Question(asked, saved.k, saved.generators(checkpoint.folder)), budget
    )
    with pytest.raises(OutOfTime):
        journal.restore(Late(bottom_up(journal.question, budget)))
    checkpoint.close()
    assert td.solve(graph, checkpoint=unfinished, method="bottom-up").optimal


def test_a_file_that_there_was_no_time_to_check_is_checked_when_read(unfinished, monkeypatch):
    monkeypatch.setattr("treedepth._run.checkpoint.folder._ALWAYS_CHECKED", 0)
    path = max(unfinished.glob("*.bin"), key=lambda path: path.stat().st_size)
    path.write_bytes(path.read_bytes()[::-1])
    folder = Folder(unfinished, is_late=lambda: True)
    with pytest.raises(ValueError, match="it is damaged"):
        folder.get(path.name)
    folder.close()


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_worker_does_not_keep_the_lock(tmp_path):
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        for _ in range(2):
            assert td.solve(GRAPHS["plain"], executor=pool, checkpoint=tmp_path).optimal


@pytest.mark.parametrize("is_new", [False, True])
def test_only_our_own_files_are_deleted(unfinished, is_new):
    folder = Folder(path := unfinished / "new" if is_new else unfinished)
    if folder.state is None:
        folder.commit({}, [])
    left_by_a_crash = folder.put({})
    folder.close()
    last_digit = "1" if left_by_a_crash[31] == "0" else "0"
    theirs = [f"{left_by_a_crash[:31]}{last_digit}.bin", f"{'a' * 32}.bin", "checkpoint.json.new"]
    for name in left_by_a_crash, *theirs:
        (path / name).write_text("mine")
    assert td.solve(GRAPHS["plain"], checkpoint=path).optimal
    assert [(path / name).read_text() for name in theirs] == ["mine"] * 3
    assert not (path / left_by_a_crash).exists()


@pytest.mark.parametrize("seed", range(3))
def test_a_heavy_block_is_not_forgotten_over_a_stop(seed, tmp_path, monkeypatch):
    # Every optimal tree keeps the whole grid in one subtree below the apex.
    CentroidRule.override(least_work=0)
    graph = nx.disjoint_union(nx.grid_2d_graph(6, 7), nx.cycle_graph(5))
    graph.add_edges_from((42, v) for v in range(42) if v != seed)
    depth, limit = td.treedepth(graph, method="minors"), 0.002
    options = {"method": "bottom-up", "at_most": depth, "checkpoint": tmp_path, "threads": 1}
    while (result := td.solve(graph, time_limit=limit, **options)).depth > depth:
        assert result.lower_bound <= depth
        limit *= 1.3
