import random
import signal
import subprocess
import sys

import networkx as nx
import pytest
from hypothesis import settings
from oracle import (
    PATIENCE,
    brute_force,
    connected_atlas,
    mixed_graphs,
    pace_text,
    with_random_floors,
)

import treedepth as td
from treedepth._work.parameters import forget_overrides

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

COMMAND = [sys.executable, "-m", "treedepth"]


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_raises():
    """A shell starts its background jobs with SIGINT ignored, and Python keeps it that way."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture(autouse=True)
def overrides_end_with_their_test():
    yield
    forget_overrides()


@pytest.fixture
def cli(tmp_path):
    """Run the command in a scratch folder. No run may end in a traceback."""

    def run(*arguments, stdin="", **options):
        done = subprocess.run(
            [*COMMAND, *map(str, arguments)],
            input=stdin,
            capture_output=True,
            text=True,
            cwd=tmp_path,
            timeout=PATIENCE,
            **options,
        )
        assert "Traceback" not in done.stderr
        assert "bug in treedepth" not in done.stderr
        return done

    return run


class Process(subprocess.Popen):
    def communicate(self, input=None, timeout=PATIENCE):
        output, errors = super().communicate(input, timeout)
        assert "bug in treedepth" not in (errors or "")
        return output, errors

    def wait(self, timeout=None):
        return super().wait(PATIENCE if timeout is None else timeout)


@pytest.fixture
def start(tmp_path):
    """Start the command, and make sure that it is gone after the test."""
    processes = []

    def run(*arguments, **options):
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        command = [*COMMAND, *map(str, arguments)]
        processes.append(Process(command, text=True, cwd=tmp_path, **pipes | options))
        return processes[-1]

    yield run
    for process in processes:
        process.kill()
        process.wait()


@pytest.fixture
def gr(tmp_path):
    """Write a networkx graph as a PACE file."""

    def write(graph, name="graph.gr"):
        (tmp_path / name).write_text(pace_text(graph))
        return tmp_path / name

    return write


def pytest_addoption(parser):
    parser.addoption(
        "--full", action="store_true", help="run the slow tests too, and sweep all graphs"
    )
    parser.addoption("--redraw", action="store_true", help="keep the pictures that the docs draw")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--full"):
        for item in items:
            if "full" in item.fixturenames:
                item.add_marker(pytest.mark.timeout(3 * 3600))
        return
    for item in items:
        if item.get_closest_marker("slow"):
            item.add_marker(pytest.mark.skip(reason="slow; run it with --full"))


@pytest.fixture(scope="session")
def full(request):
    return request.config.getoption("--full")


@pytest.fixture(scope="session")
def solved(full):
    """Connected graphs with their tree-depth, from a brute force if small and else from `dp`."""
    graphs = [*connected_atlas(), *mixed_graphs(4000 if full else 240, 22 if full else 18)]
    if full:
        codes = subprocess.check_output(["nauty-geng", "-qc", "8"], timeout=PATIENCE).split()
        graphs += map(nx.from_graph6_bytes, codes)
    return [(g, brute_force(g) if len(g) <= 9 else td.treedepth(g, method="dp")) for g in graphs]


@pytest.fixture(scope="session")
def floored(full):
    """Connected graphs with random floors, and their depth from a brute force."""
    rng = random.Random(0)
    atlas = connected_atlas() * 5 if full else connected_atlas()[::3]
    graphs = [*atlas, *mixed_graphs(5000 if full else 240, 13 if full else 11, seed=7)]
    return [(graph, brute_force(graph)) for graph in (with_random_floors(g, rng) for g in graphs)]
