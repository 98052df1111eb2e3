"""The same rows give the same graph, in a file or as objects, and as other programs write them."""

import csv
import io
import subprocess
import sys
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from oracle import PATIENCE
from scipy import sparse

import treedepth as td
from treedepth._io.writers import render

pytestmark = pytest.mark.filterwarnings("error::treedepth.GraphWarning")


def spelled(graph):
    def name(label):
        return str(label).removesuffix(".0")

    return set(map(name, graph.labels)), {frozenset(map(name, edge)) for edge in graph.edges()}


def read(text, **options):
    return td.read_graph(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


def both_ways(columns, /, **options):
    frame = pd.DataFrame(columns)
    graphs = read(frame.to_csv(index=False), **options), td.Graph(frame, **options)
    assert spelled(graphs[0]) == spelled(graphs[1])
    assert graphs[0].reading.loops == graphs[1].reading.loops
    return spelled(graphs[0])


def edges(*pairs):
    return {frozenset(pair.split()) for pair in pairs}


@pytest.mark.parametrize("root", [-1, -1.0, None, "NULL", ""])
def test_roots(root):
    columns = {"id": [7, 8, 9, 4], "parent": [root, 7, 7, root]}
    assert both_ways(columns) == (set("7894"), edges("8 7", "9 7"))
    if root in (-1, None):
        assert td.Graph(pl.DataFrame(columns, strict=False)).num_vertices == 4


def test_a_name_that_looks_like_a_missing_time_is_a_parent():
    columns = {"name": ["Ann", "Bo", "Cy"], "manager": ["Nat", "Ann", "Ann"]}
    found = both_ways(columns, columns=("name", "manager"))[1]
    assert found == edges("Ann Nat", "Bo Ann", "Cy Ann")


def test_a_mark_that_is_an_id():
    columns = {"id": [-1, 2, 3], "parent": [None, -1, 2]}
    assert both_ways(columns)[1] == edges("2 -1", "3 2")


@pytest.mark.parametrize("weights", [{}, {"w": [1, 2, 3]}], ids=["fast", "slow"])
def test_the_order_of_the_columns(weights):
    columns = {**weights, "a": [1, 2, 2], "b": [5, 5, 6]}
    found = both_ways(columns, columns=("b", "a"), two_mode=True)[1]
    assert found == edges("L5 R1", "L5 R2", "L6 R2")


@pytest.mark.parametrize("two_mode", [False, True])
def test_a_row_without_an_edge_keeps_its_vertices(two_mode):
    columns = {"u": [1, 2, 3], "v": [2, 4, 1], "weight": [5, 0, 1]}
    vertices, found = both_ways(columns, no_edge=0, two_mode=two_mode)
    assert (len(vertices), len(found)) == (6 if two_mode else 4, 2)


def test_pairs_keep_an_edge_that_looks_like_a_header():
    with pytest.warns(td.GraphWarning, match="header=True"):
        assert td.Graph([("from", "to"), ("x", "y")]).num_edges == 2


@pytest.mark.parametrize("delimiter", [" ", "\t", ",", ";"])
@pytest.mark.parametrize(
    "graph", [nx.karate_club_graph(), nx.les_miserables_graph(), nx.florentine_families_graph()]
)
@pytest.mark.parametrize("more", [{}, {"colour": "dark red", "span": (1, 2)}])
def test_networkx_edge_lists(graph, delimiter, more):
    graph = graph.copy()
    nx.set_edge_attributes(graph, dict.fromkeys(graph.edges, more))
    nx.write_edgelist(graph, file := io.BytesIO(), delimiter=delimiter)
    assert spelled(read(file.getvalue())) == spelled(td.Graph(graph))


def test_dimacs_with_lists_of_colours():
    assert read("c lists\np edge 3 2\nf 1 1 2 3\ne 1 2\ne 2 3\nf 2 2 3 4\n").num_edges == 2
    with pytest.raises(td.GraphFormatError, match="faces"):
        read("v 0 0 0\nv 0 1 0\nv 1 0 0\nf 1 2 3\n")


def zipped(**members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for suffix, text in members.items():
            archive.writestr(f"kite.{suffix}", text)
    return file.getvalue()


def test_a_description_beside_a_graph_in_an_archive():
    gml = "\n".join(nx.generate_gml(nx.krackhardt_kite_graph()))
    assert read(zipped(txt="The kite graph.", gml=gml)).num_edges == 18
    with pytest.raises(td.GraphFormatError, match="several files"):
        read(zipped(txt="1 2\n", csv="1,Ann\n2,Bo\n"))


def npz(**changes):
    sparse.save_npz(file := io.BytesIO(), sparse.csr_array(np.eye(4, k=1)))
    np.savez(changed := io.BytesIO(), **dict(np.load(io.BytesIO(file.getvalue()))) | changes)
    return changed.getvalue()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"shape": [4, 5]}, "not square"),
        ({"indices": [1, 2, 4]}, "outside"),
        ({"indices": [1, 2, 2**32 + 1]}, "outside"),
        ({"indices": [1.0, 2.0, 3.0]}, "whole numbers"),
        ({"indptr": [0, 2, 1, 3, 3]}, "do not fit"),
        ({"data": [1.0]}, "do not fit"),
        ({"format": "lil"}, "unknown"),
    ],
)
def test_damaged_arrays(change, cause):
    assert list(read(npz()).edges()) == [(1, 2), (2, 3), (3, 4)]
    with pytest.raises(td.GraphFormatError, match=cause):
        read(npz(**change))


def test_stored_zeros_in_arrays():
    with pytest.warns(td.GraphWarning, match="1 edges come from stored zeros"):
        assert read(npz(data=[1.0, 0.0, np.nan])).num_edges == 3
    assert read(npz(data=[1.0, 0.0, np.nan]), stored_zeros=False).num_edges == 2


def test_a_warning_is_printed_once(tmp_path):
    (tmp_path / "g.col").write_text("p edge 4 2\ne 1 2\ne 2 3\ne 3 4\n")
    script = "import sys, treedepth; treedepth.read_graph(sys.argv[1])"
    command = [sys.executable, "-c", script, tmp_path / "g.col"]
    said = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE).stderr
    assert said.count("2 edges are declared") == 1


@pytest.mark.parametrize(
    "given",
    [
        (np.arange(1, 900), np.arange(5000)),
        ([0, 500, 20, 5000, 5], list(range(5000))),
        (np.ones(5000), np.arange(5000), np.arange(900)),
        [set(range(5000))],
        [(1, 2), "x" * 5000],
    ],
)
def test_an_error_does_not_print_its_input_whole(given):
    with pytest.raises((TypeError, ValueError)) as caught:
        td.Graph(given)
    assert len(str(caught.value)) < 250


@pytest.mark.parametrize("separator", ",;\t")
def test_no_cell_is_a_formula_under_any_separator(separator):
    labels = ["x;=1;", 'y;"=2', "z; +3", ";@4", "t\t=5", "c,=6", "q;'=7", "q;=7", "plain;text"]
    text = render(td.solve(td.Graph.from_edges(nx.path_graph(labels).edges)), "csv")
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)
    assert len({row[0] for row in csv.reader(io.StringIO(text))}) == 1 + len(labels)
    assert "plain;text" in text


@pytest.mark.parametrize("method", ["auto", "bottom-up"])
def test_the_codes_of_a_batch_read_back(method, cli):
    codes = ["@", "A_", "?", "Bw"]
    rows = cli("batch", "--method", method, stdin="\n".join(codes)).stdout
    assert [row["graph"] for row in csv.DictReader(io.StringIO(rows))] == codes
