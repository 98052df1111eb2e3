"""The witness in a result: saving it, checking it, and going on from it."""

import json
import pickle
import signal
from dataclasses import replace

import networkx as nx
import pytest
from oracle import ROOT, checked_minor, shared, wait_for

import treedepth as td
from treedepth._api import lower_bound
from treedepth._run import search_methods

GRID = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 6), first_label=1)
FIXTURE = ROOT / "tests" / "fixtures" / "result-v1-witness.json"


@pytest.fixture
def document():
    """A result for GRID, whose tree-depth is 8."""
    return json.loads(FIXTURE.read_text())


@pytest.fixture
def save(tmp_path):
    def write(document):
        (tmp_path / "result.json").write_text(json.dumps(document))
        return tmp_path / "result.json"

    return write


@pytest.fixture
def no_other_search(monkeypatch):
    monkeypatch.setitem(search_methods.LINEUPS, "auto", [])


def test_a_released_result_with_a_witness_opens_whole():
    assert td.verify(GRID, FIXTURE) == td.verify_lower_bound(GRID, FIXTURE) == 8


def test_the_json_holds_positions_and_the_result_labels():
    graph = nx.grid_2d_graph(4, 6)
    result = pickle.loads(pickle.dumps(td.solve(graph, method="minors")))
    saved = json.loads(result.to_json())["witness"]
    assert set(saved) == {"branch_sets", "edges"}
    members = [[list(graph)[position] for position in part] for part in saved["branch_sets"]]
    assert members == result.witness.branch_sets
    assert list(map(tuple, saved["edges"])) == result.witness.edges
    assert td.treedepth(checked_minor(graph, members, saved["edges"]), method="dp") == 8
    assert td.treedepth(result.witness.minor) == 8


def test_a_bound_from_the_graph_itself_has_no_witness():
    result = td.solve(nx.petersen_graph())
    assert (result.witness, "witness" in result.to_json()) == (None, False)


def test_a_witness_follows_its_labels(no_other_search):
    backwards = td.Graph(GRID.edges, vertices=sorted(GRID, reverse=True))
    for initial in FIXTURE, td.solve(GRID, initial=FIXTURE):
        result = td.solve(backwards, initial=initial)
        checked_minor(GRID, result.witness.branch_sets, result.witness.edges)
        assert result.optimal


def merge_two_sets_that_are_apart(witness):
    last = len(witness["branch_sets"]) - 1
    other = next(s for s in range(last) if [s, last] not in witness["edges"])
    witness["branch_sets"][other] += witness["branch_sets"].pop()
    witness["edges"] = [edge for edge in witness["edges"] if last not in edge]


def add_an_edge(witness):
    witness["edges"].append(next([0, s] for s in range(1, 99) if [0, s] not in witness["edges"]))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (merge_two_sets_that_are_apart, "is not connected"),
        (add_an_edge, "no edge joins"),
        (lambda w: w["edges"].append([1, 1]), "no edge joins"),
        (lambda w: w["edges"].append([0, 1, 2]), "not a pair"),
        (lambda w: w["edges"].append([0, 99]), "99 in the witness's 'edges'"),
        (lambda w: w["branch_sets"][0].extend(w["branch_sets"][1]), "twice"),
        (lambda w: w["branch_sets"][0].append(-1), "not a position"),
        (lambda w: w["branch_sets"][0].append(True), "not a position"),
        (lambda w: w["branch_sets"][0].append(10**30), "not a position"),
        (lambda w: w["branch_sets"].append([]), "is empty"),
        (lambda w: w.update(branch_sets=[[0]], edges=[]), "cannot prove"),
        (lambda w: w.update(branch_sets=[0, 1]), "not a list of lists"),
        (lambda w: w.pop("edges"), "'edges' is missing"),
    ],
)
def test_a_damaged_witness_is_rejected(damage, cause, document, save):
    damage(document["witness"])
    with pytest.raises(td.InvalidDecomposition, match=f"result.json: .*{cause}"):
        td.verify(GRID, save(document))
    with pytest.raises(td.InvalidDecomposition, match=cause):
        td.solve(GRID, initial=save(document))


def test_the_command_checks_the_minor_and_on_request_its_bound(cli, gr, document, save):
    done = cli("verify", gr(GRID), FIXTURE)
    assert (done.returncode, "is a minor" in done.stdout, "not checked" in done.stdout) == (0, 1, 1)
    done = cli("verify", "--lower-bound", gr(GRID), FIXTURE)
    assert done.returncode == 0
    assert "8 is proved again (bottom-up and top-down)" in done.stdout
    done = cli("verify", "--lower-bound", "--time-limit", 0, gr(GRID), FIXTURE)
    assert (done.returncode, "undecided: time limit" in done.stdout) == (3, True)

    del document["witness"]["edges"][8:]
    assert cli("verify", gr(GRID), save(document)).returncode == 0
    done = cli("verify", "--lower-bound", gr(GRID), save(document))
    assert (done.returncode, "the witness has a tree of depth" in done.stderr) == (1, True)
    add_an_edge(document["witness"])
    document["witness"]["edges"].append([2, 2])
    assert cli("verify", gr(GRID), save(document)).returncode == 1


def test_a_tree_alone_has_no_bound_to_check(cli, gr):
    cli("solve", gr(GRID), "-o", "grid.tree")
    done = cli("verify", "--lower-bound", gr(GRID), "grid.tree")
    assert (done.returncode, "states no lower bound" in done.stderr) == (2, True)
    with pytest.raises(ValueError, match="states no lower bound"):
        td.verify_lower_bound(GRID, td.solve(GRID).forest)


@pytest.mark.parametrize("graph", [nx.empty_graph(0), nx.path_graph(2), nx.path_graph(5000), GRID])
def test_a_bound_without_a_witness_is_proved_on_the_graph(graph):
    result = td.solve(graph, method="bottom-up")
    assert td.verify_lower_bound(graph, result) == result.depth
    with pytest.raises(td.InvalidDecomposition, match="the graph has a tree"):
        td.verify_lower_bound(graph, replace(result, lower_bound=result.depth + 1))


def test_a_bound_on_a_graph_that_neither_search_holds():
    graph = nx.grid_2d_graph(50, 50)
    result = replace(td.solve(graph, time_limit=0), lower_bound=15)
    assert td.verify_lower_bound(graph, result) == 15


def test_one_search_is_enough_where_the_other_cannot_finish(monkeypatch):
    monkeypatch.setattr(lower_bound, "_LEAST_PATIENCE", 0)
    graph = nx.grid_2d_graph(7, 8)
    result = td.solve(graph)
    assert td.verify_lower_bound(graph, result) == result.depth


def test_ctrl_c_ends_the_check(start, gr, save):
    graph = nx.convert_node_labels_to_integers(nx.circulant_graph(200, [1, 7]), first_label=1)
    document = json.loads(td.solve(graph, time_limit=0).to_json()) | {"lower_bound": 35}
    process = start("verify", "--lower-bound", "-v", gr(graph), save(document))
    wait_for(lambda: "tree-depth" in process.stderr.readline())
    process.send_signal(signal.SIGINT)
    assert "proved" not in process.communicate()[0]
    assert process.returncode == 130


def test_a_result_for_a_supergraph_lends_its_tree_but_not_its_witness():
    result, fewer = td.solve(GRID, initial=FIXTURE), GRID.copy()
    fewer.remove_edges_from(list(GRID.edges)[::2])
    assert td.verify(fewer, result) == 8
    assert td.treedepth(fewer, initial=result) == td.treedepth(fewer, method="dp") < 8


def test_initial_regains_the_bound_from_the_witness(document, save, no_other_search):
    result = td.solve(GRID, initial=FIXTURE)
    assert (result.lower_bound, result.witness.edges) == (
        8,
        [*map(tuple, document["witness"]["edges"])],
    )
    del document["witness"]
    assert td.solve(GRID, initial=save(document)).lower_bound < 8


def test_initial_does_not_take_a_witness_on_trust(document, save, no_other_search, caplog):
    del document["witness"]["edges"][8:]
    result = td.solve(GRID, initial=save(document))
    assert result.lower_bound < 8
    assert "does not prove" in caplog.text
    assert "earlier_claim" not in result.to_json()


def test_a_run_too_short_for_the_proof_does_not_lose_the_witness(save, no_other_search):
    short = json.loads(td.solve(GRID, initial=FIXTURE, time_limit=0).to_json())
    assert (short["lower_bound"], short["earlier_claim"]["lower_bound"]) == (2, 8)
    later = td.solve(GRID, initial=save(short))
    assert (later.lower_bound, "earlier_claim" in later.to_json()) == (8, False)


@pytest.mark.parametrize("path", sorted((ROOT / "results").glob("*.json")), ids=lambda p: p.stem)
def test_the_kept_results_are_trees_and_minors_of_their_instances(path):
    """Their bounds take minutes to prove again: see docs/results.md."""
    graph = td.read_graph(shared(f"pace/exact/{path.stem}.gr"))
    document = json.loads(path.read_text())
    assert td.verify(graph, path) == document["lower_bound"]
    members = [[document["labels"][p] for p in part] for part in document["witness"]["branch_sets"]]
    checked_minor(graph.to_networkx(), members, document["witness"]["edges"])
