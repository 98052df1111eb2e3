"""The checker that shares no code with the searches, and the witnesses that it gets."""

import json
import pickle
import random
import re
import shutil
import subprocess
from dataclasses import replace
from functools import partial
from pathlib import Path

import networkx as nx
import pytest
from oracle import PATIENCE, brute_force, certificate, checked_minor, shared, shared_rows

import treedepth as td
from treedepth._native import kernels
from treedepth._search.exact.claims import symmetries_of
from treedepth._work.budget import Budget

ROOT = Path(__file__).parents[2]


def confirms(graph, bound, generators=(), threads=1, most_images=1e6):
    try:
        kernels.Checker(threads, 1e12, most_images).check(*certificate(graph, bound, generators))
    except ValueError as refusal:
        assert "shallower than the bound" in str(refusal)
        return False
    return True


def test_it_agrees_with_the_brute_force_under_groups_and_subgroups(solved, full):
    for index, (graph, depth) in enumerate(solved if full else solved[::7]):
        rows = symmetries_of(td.Graph(graph)._csr, Budget())
        for group in [()] if rows is None else [(), rows, rows[index % len(rows) :][:1]]:
            for most_images in [0, 1e6] if len(group) else [1e6]:
                assert confirms(graph, depth, group, 1, most_images), nx.to_graph6_bytes(graph)
                assert not confirms(graph, depth + 1, group, 1, most_images), nx.to_graph6_bytes(
                    graph
                )


@pytest.mark.parametrize("most_images", [0, 1e6])
@pytest.mark.parametrize(
    "graph",
    [
        nx.grid_2d_graph(5, 6),
        nx.grid_2d_graph(5, 5, periodic=True),
        nx.hypercube_graph(5),
        nx.desargues_graph(),
        nx.circular_ladder_graph(16),
        nx.hoffman_singleton_graph().subgraph(range(30)),
        nx.balanced_tree(2, 4),
    ],
)
def test_larger_symmetric_graphs(graph, most_images):
    depth, rows = td.treedepth(graph), symmetries_of(td.Graph(graph)._csr, Budget())
    assert confirms(graph, depth, rows, 3, most_images)
    assert not confirms(graph, depth + 1, rows, 3, most_images)


def test_sparse_graphs_where_the_rules_do_most(full):
    rng = random.Random(0)
    for _ in range(500 if full else 25):
        graph = nx.random_labeled_tree(n := rng.randint(20, 40), seed=rng)
        graph.add_edges_from(rng.sample(range(n), 2) for _ in range(rng.randint(2, n // 2)))
        depth = td.treedepth(graph)
        assert confirms(graph, depth) and not confirms(graph, depth + 1)


# The path 1 - 2 - 3 - 4 has tree-depth 3. Each of these breaks one thing that is checked.
FAULTS = {
    "the version is not 1 or 2": {"treedepth-certificate": 3},
    "the parents form a cycle": {"parents": "2 1 2 3"},
    "does not join a vertex to its ancestor": {"parents": "2 0 2 2"},
    "the minor has a tree that is shallower": {"bound": 4},
    "the tree is shallower than the bound": {"parents": "2 3 0 3", "bound": 4},
    "a branch set is not connected": {"minor": "3 3 1 2 2 3 3 1", "sets": "1 2 3 1"},
    "a branch set is empty": {"minor": "1 0", "sets": "0 0 0 0", "bound": 1},
    "lacks an edge of the minor": {"minor": "3 3 1 2 2 3 3 1", "sets": "1 2 3 0"},
    "no permutation": {"generators": "1 1 2 1 2"},
    "no automorphism": {"generators": "1 2 1 3 4"},
    "missing or too large": {"sets": "1 2 3 5"},
    "goes on after its end": {"generators": "0 4 3 2 1"},
}


@pytest.mark.parametrize("fault", FAULTS)
def test_each_check_can_fail(fault):
    check = kernels.Checker(1, 1e12, 1e6).check
    assert check(*certificate(nx.path_graph(4), 3, [[3, 2, 1, 0]])) == (3, 4)
    changes = dict(FAULTS[fault])
    graph, text = certificate(nx.path_graph(4), changes.pop("bound", 3))
    lines = dict(line.split(" ", 1) for line in text.split("\n")) | changes
    with pytest.raises(ValueError, match=fault):
        check(graph, "\n".join(f"{word} {rest}" for word, rest in lines.items()))


def test_graphs_in_several_pieces():
    for graph in nx.graph_atlas_g()[1::23]:
        result = td.solve(graph)
        depth = max(brute_force(graph.subgraph(c)) for c in nx.connected_components(graph))
        assert td.verify_lower_bound(graph, result, independent=True) == depth


@pytest.mark.parametrize("size", [64, 128, 129, 193, 385])
def test_every_set_width(size):
    graph = nx.star_graph(size - 9)
    nx.add_cycle(graph, [0, *range(size - 8, size)])
    assert confirms(graph, 5) and not confirms(graph, 6)


def test_published_depths_are_confirmed_and_one_more_is_refused(full):
    for row in shared_rows("pace/exact.csv"):
        if int(row["vertices"]) <= (56 if full else 30):
            graph = td.read_graph(shared(f"pace/exact/{row['instance']}.gr"))
            graph, depth = nx.Graph(graph.edges()), int(row["treedepth"])
            assert confirms(graph, depth) and not confirms(graph, depth + 1)


@pytest.mark.slow
def test_it_stands_alone(cli, gr, tmp_path):
    source = (ROOT / "checker/check.cpp").read_text()
    assert '#include "' not in source
    if not shutil.which("c++"):
        pytest.skip("there is no compiler")
    (folder := tmp_path / "alone").mkdir()
    (folder / "check.cpp").write_text(source)
    path = gr(nx.petersen_graph())
    cli("solve", path, "-o", "result.json")
    assert cli("verify", path, "result.json", "--certificate", "alone/petersen").returncode == 0
    run = partial(subprocess.run, cwd=folder, capture_output=True, text=True, timeout=PATIENCE)
    run(["c++", "-std=c++20", "-pthread", "check.cpp", "-o", "check"], check=True)
    assert run(["./check", "petersen.gr", "petersen.cert"]).stdout == "tree-depth 6\n"
    text = (folder / "petersen.cert").read_text()
    (folder / "petersen.cert").write_text(text.replace("bound 6", "bound 7"))
    refused = run(["./check", "petersen.gr", "petersen.cert"])
    assert refused.returncode == 1 and "shallower" in refused.stderr


def test_a_result_carries_its_generators(tmp_path):
    graph, saved = nx.hypercube_graph(6), tmp_path / "result.json"
    result = pickle.loads(pickle.dumps(td.solve(graph, method="bottom-up", threads=1)))
    document = json.loads(result.to_json())
    assert document["symmetry"]["version"] == 1 and document["symmetry"]["generators"]
    saved.write_text(result.to_json())
    assert td.verify_lower_bound(shuffled_keeping_labels(graph), saved, independent=True) == 27
    row = document["symmetry"]["generators"][0]
    row[0], row[1] = row[1], row[0]
    saved.write_text(json.dumps(document))
    with pytest.raises(td.InvalidDecomposition, match="generator 0 is no automorphism"):
        td.verify(graph, saved)


def shuffled_keeping_labels(graph):
    return td.Graph(graph.edges, vertices=random.Random(0).sample(list(graph), len(graph)))


def test_a_false_claim_is_refused():
    graph = nx.grid_2d_graph(4, 4)
    poor = td.solve(graph, initial=dict(zip(graph, [None, *graph], strict=False)), time_limit=0)
    with pytest.raises(td.InvalidDecomposition, match="independent checker finds"):
        td.verify_lower_bound(graph, replace(poor, lower_bound=8, witness=None), independent=True)


@pytest.mark.parametrize(
    "graph",
    [
        nx.complete_multipartite_graph(3, 4, 5, 9),
        nx.full_join(nx.cycle_graph(12), nx.path_graph(14), rename=("a", "b")),
        nx.disjoint_union(nx.path_graph(1500).subgraph(range(12)), nx.empty_graph(1500)),
        nx.ladder_graph(20),
        nx.empty_graph(0),
        nx.empty_graph(3),
    ],
    ids=["multipartite", "join", "large", "direct", "null", "edgeless"],
)
def test_proofs_without_a_witness_are_confirmed(graph):
    result = td.solve(graph)
    assert td.verify_lower_bound(graph, result, independent=True) == result.depth


def test_progress_and_limits():
    graph, news = td.read_graph(ROOT / "results/named/grid-10x10.gr"), []
    result = ROOT / "results/named/grid-10x10.json"
    with pytest.raises(td.LimitReached, match="time limit"):
        td.verify_lower_bound(
            graph, result, independent=True, time_limit=1, on_progress=news.append
        )
    assert any("height" in one.source for one in news)
    with pytest.raises(td.LimitReached, match="memory limit"):
        td.verify_lower_bound(graph, result, independent=True, memory_limit=1, time_limit=8)


def test_a_shrunk_witness_still_has_the_depth():
    for seed in range(12):
        graph = nx.gnm_random_graph(26, 36, seed=seed)
        result = td.shrink_witness(td.solve(graph))
        minor = checked_minor(graph, result.witness.branch_sets, result.witness.edges)
        assert len(minor) < 22
        assert td.treedepth(minor, method="dp") == result.depth


def test_the_command_says_what_confirmed_the_bound(cli, gr, tmp_path):
    path = gr(nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 6)))
    assert cli("solve", path, "--shrink-witness", 30, "-o", "result.json").returncode == 0
    size = len(json.loads((tmp_path / "result.json").read_text())["witness"]["branch_sets"])
    done = cli("verify", "--lower-bound", "--independent", path, "result.json")
    assert (done.returncode, size < 24) == (0, True)
    assert re.fullmatch(
        f"its lower bound of 8 is confirmed by the independent checker, from [0-9,]+ sets "
        f"of a minor with {size} vertices",
        done.stdout.splitlines()[-1],
    )
