"""A witness with floors is saved, carried and checked, and a false floor proves nothing."""

import json
import logging
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import networkx as nx
import pytest
from oracle import certificate, checked_minor, subdivided, with_cliques_for_floors

import treedepth as td
from treedepth._model.floors import Floors
from treedepth._native import kernels

NETWORK = subdivided(nx.petersen_graph(), 12, random.Random(0))
NETWORK.add_edges_from((v, len(NETWORK) + v) for v in range(0, 40, 3))


@pytest.fixture(scope="module")
def result():
    return td.solve(NETWORK, method="minors", threads=1)


def assert_has_true_floors(found):
    witness = found.witness
    minor = checked_minor(NETWORK, witness.branch_sets, witness.edges)
    smaller = checked_minor(minor, witness.parts)
    assert sum(map(len, witness.parts)) == len(minor) > len(smaller)
    for part, floor in zip(witness.parts, witness.floors, strict=True):
        assert td.treedepth(minor.subgraph(part), method="bottom-up") >= floor
    nx.set_node_attributes(smaller, dict(enumerate(witness.floors)), "floor")
    k = found.lower_bound - 1
    assert td.decide(with_cliques_for_floors(smaller), k, method="bottom-up") is None


def with_a_floor_too_high(found):
    floors = found.witness._floors
    heights = floors.heights.copy()
    heights[max(range(len(heights)), key=lambda part: len(found.witness.parts[part]))] += 1
    witness = pickle.loads(pickle.dumps(found.witness))
    witness._floors = Floors(floors.parts, heights)
    return replace(found, witness=witness)


def test_the_minor_is_deep_enough_by_itself(result):
    assert_has_true_floors(result)
    assert td.decide(result.witness.minor, result.lower_bound - 1, method="top-down") is None
    assert f"in {len(result.witness.parts)} parts" in repr(result.witness)


def test_a_plain_witness_has_no_parts():
    witness = td.shrink_witness(td.solve(nx.path_graph(12))).witness
    assert witness.parts == witness.floors == []


@pytest.mark.parametrize("independent", [False, True])
def test_it_is_proved_again_from_a_file_and_a_pickle(result, independent, tmp_path):
    path = tmp_path / "result.json"
    path.write_text(result.to_json())
    assert json.loads(path.read_text())["witness"]["floors"]["heights"] == result.witness.floors
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.witness.parts, copy.witness.floors) == (
        result.witness.parts,
        result.witness.floors,
    )
    for saved in path, copy:
        assert td.verify_lower_bound(NETWORK, saved, independent=independent) == result.depth


@pytest.mark.parametrize("independent", [False, True])
def test_a_floor_that_is_one_too_high_is_refused(result, independent):
    with pytest.raises(td.InvalidDecomposition, match="shallower than its floor"):
        td.verify_lower_bound(NETWORK, with_a_floor_too_high(result), independent=independent)


@pytest.mark.parametrize("independent", [False, True])
def test_floors_that_are_too_low_prove_no_bound(result, independent, tmp_path):
    path = tmp_path / "result.json"
    document = json.loads(result.to_json())
    document["witness"]["floors"]["heights"] = [1] * len(result.witness.floors)
    path.write_text(json.dumps(document))
    with pytest.raises(td.InvalidDecomposition, match="keeps their floors"):
        td.verify_lower_bound(NETWORK, path, independent=independent)


DAMAGE = {
    "no valid 'version'": lambda floors: floors.pop("version"),
    "missing or not a list": lambda floors: floors.pop("parts"),
    "hold 1.5": lambda floors: floors["heights"].append(1.5),
    "hold -1": lambda floors: floors["parts"].append(-1),
    "each branch set a part": lambda floors: floors["parts"].pop(),
    "one floor for each part": lambda floors: floors["heights"].pop(),
    "cannot have the floor 0": lambda floors: floors["heights"].__setitem__(0, 0),
    "cannot have the floor 999": lambda floors: floors["heights"].__setitem__(0, 999),
    "is not connected": lambda floors: random.Random(0).shuffle(floors["parts"]),
}


@pytest.mark.parametrize("fault", DAMAGE)
def test_damaged_floors_are_named(result, fault, tmp_path):
    path = tmp_path / "result.json"
    document = json.loads(result.to_json())
    DAMAGE[fault](document["witness"]["floors"])
    path.write_text(json.dumps(document))
    with pytest.raises(td.InvalidDecomposition, match=fault):
        td.verify(NETWORK, path)


def test_floors_of_a_later_version_are_passed_over(result, tmp_path):
    path = tmp_path / "result.json"
    document = json.loads(result.to_json())
    document["witness"]["floors"] = {"version": 2, "what": "else"}
    path.write_text(json.dumps(document))
    assert td.verify_lower_bound(NETWORK, path) == result.depth


def test_initial_proves_the_floors_again(result, caplog):
    again = td.solve(NETWORK, initial=result, threads=1)
    assert (again.optimal, again.lower_bound_source) == (True, "saved minor")
    assert again.witness.floors == result.witness.floors
    with caplog.at_level(logging.WARNING, logger="treedepth"):
        misled = td.solve(NETWORK, initial=with_a_floor_too_high(result), threads=1)
    assert "does not prove" in caplog.text
    assert misled.lower_bound_source != "saved minor"


def test_a_checkpoint_keeps_the_floors(tmp_path):
    first = td.solve(NETWORK, method="minors", checkpoint=tmp_path / "saved", threads=1)
    again = td.solve(NETWORK, checkpoint=tmp_path / "saved", work_limit=1e-6)
    assert (again.witness.parts, again.witness.floors) == (
        first.witness.parts,
        first.witness.floors,
    )
    assert_has_true_floors(again)


def test_a_worker_sends_its_floors(result):
    with ThreadPoolExecutor(2) as executor:
        options = {"method": "minors", "at_most": result.depth - 1, "executor": executor}
        assert_has_true_floors(td.solve(NETWORK, **options))
        assert_has_true_floors(next(td.solve_many([NETWORK], **options)))


def test_shrinking_gives_floors_only_when_asked():
    whole = td.solve(NETWORK, method="top-down")
    assert_has_true_floors(td.shrink_witness(whole, floors=True))
    small = td.solve(subdivided(nx.complete_graph(4), 6, random.Random(0)), method="bottom-up")
    small = td.shrink_witness(small, floors=True)
    plain = td.shrink_witness(small).witness
    assert small.witness.floors and not plain.floors
    assert td.treedepth(plain.minor) == small.depth


def test_the_command_checks_floors_and_writes_their_certificate(cli, gr, tmp_path):
    graph = gr(NETWORK)
    found = td.shrink_witness(td.solve(graph, method="top-down"), floors=True)
    (tmp_path / "r.json").write_text(found.to_json())
    done = cli("verify", graph, "r.json", "--independent", "--certificate", "proof")
    assert (done.returncode, "parts" in done.stdout) == (0, True)
    texts = [(tmp_path / name).read_text() for name in ("proof.gr", "proof.cert")]
    assert texts[1].startswith("treedepth-certificate 2\n")
    lower, upper = kernels.Checker(1, 1e12, 1e6).check(*texts)
    assert lower == upper


def with_parts(graph, bound, parts, floors, search="bottom-up"):
    numbers = {v: number for number, part in enumerate(parts, start=1) for v in part}
    pace, text = certificate(graph, bound, **{"treedepth-certificate": 2})
    ending = f"floors {len(floors)} {' '.join(map(str, floors))}"
    ending += " parts " + " ".join(str(numbers[v]) for v in graph)
    return pace, text[: text.index("generators")] + f"{ending} search {search}"


@pytest.mark.parametrize("search", ["bottom-up", "top-down"])
def test_the_checker_agrees_with_the_brute_force_on_random_floors(search, floored, full):
    check = kernels.Checker(1, 1e12, 1e6).check
    for graph, depth in floored if full or search == "top-down" else floored[::12]:
        whole = with_cliques_for_floors(graph)
        parts = [[v, *(u for u in whole[v] if u not in graph)] for v in graph]
        floors = list(map(len, parts))
        assert check(*with_parts(whole, depth, parts, floors, search))[0] == depth
        with pytest.raises(ValueError, match="shallower than the bound"):
            check(*with_parts(whole, depth + 1, parts, floors, search))


@pytest.mark.parametrize(
    ("parts", "floors", "fault"),
    [
        ([[0, 1, 2], [3, 4, 5]], [3, 2], "shallower than its floor"),
        ([[0], [1, 2, 3, 4, 5]], [2, 3], "shallower than its floor"),
        ([[0, 1, 2], [3, 4, 5]], [2, 1], "keeps their floors"),
        ([[0, 1, 5], [2, 3, 4]], [2, 2], "not connected"),
        ([[0, 1, 2], [3, 4, 5]], [2, 2, 1], "is empty"),
        ([[0, 1, 2], [3, 4, 5]], [0, 2], "missing or too large"),
    ],
)
def test_each_check_of_floors_can_fail(parts, floors, fault):
    check = kernels.Checker(1, 1e12, 1e6).check
    assert check(*with_parts(nx.path_graph(6), 3, [[0, 1, 2], [3, 4, 5]], [2, 2])) == (3, 6)
    with pytest.raises(ValueError, match=fault):
        check(*with_parts(nx.path_graph(6), 3, parts, floors))


def test_the_search_from_the_top_on_larger_graphs(full):
    check = kernels.Checker(1, 1e12, 1e6).check
    rng = random.Random(0)
    for _ in range(600 if full else 30):
        graph = nx.random_labeled_tree(size := rng.randint(15, 50), seed=rng)
        graph.add_edges_from(rng.sample(range(size), 2) for _ in range(rng.randint(2, size // 2)))
        depth = td.treedepth(graph, method="bottom-up")
        singles = [[v] for v in graph], [1] * size, "top-down"
        assert check(*with_parts(graph, depth, *singles))[0] == depth
        with pytest.raises(ValueError, match="shallower than the bound"):
            check(*with_parts(graph, depth + 1, *singles))


def test_an_unknown_search_is_refused():
    with pytest.raises(ValueError, match="search is not known"):
        kernels.Checker(1, 1e12, 1e6).check(*with_parts(nx.path_graph(2), 2, [[0, 1]], [2], "any"))


def test_a_strip_gets_a_certificate_for_the_search_from_the_top(cli, gr, tmp_path):
    graph = gr(nx.grid_2d_graph(3, 40))
    assert cli("solve", graph, "--method", "top-down", "-o", "r.json").returncode == 0
    assert cli("verify", graph, "r.json", "--certificate", "proof").returncode == 0
    texts = [(tmp_path / name).read_text() for name in ("proof.gr", "proof.cert")]
    assert texts[1].endswith("search top-down\n")
    assert kernels.Checker(1, 1e12, 1e6).check(*texts) == (14, 14)


def test_a_witness_of_one_part_is_proved_again():
    graph = nx.cycle_graph(4)
    found = td.shrink_witness(td.solve(graph), floors=True)
    assert found.witness.floors == [3]
    assert td.verify_lower_bound(graph, found) == 3
    assert td.verify_lower_bound(graph, found, independent=True) == 3
    assert td.solve(graph, initial=found, method="minors").lower_bound_source == "saved minor"
