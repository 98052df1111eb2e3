import pickle

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import treedepth as td

# A path on 0..3, given one way only and with a loop, and the isolated vertex 4.
ARCS = [(0, 1), (2, 1), (2, 3), (3, 3)]
MATRIX = np.zeros((5, 5))
MATRIX[tuple(zip(*ARCS, strict=True))] = -2.5


def multigraph():
    graph = nx.MultiDiGraph(ARCS * 2)
    graph.add_node(4)
    return graph


def rustworkx_graph():
    graph = pytest.importorskip("rustworkx").PyDiGraph()
    graph.add_nodes_from("abcdef")
    graph.add_edges_from_no_data(ARCS)
    graph.remove_node(5)
    return graph


@pytest.mark.parametrize(
    "make",
    [
        multigraph,
        rustworkx_graph,
        lambda: pytest.importorskip("igraph").Graph(5, ARCS, directed=True),
        lambda: MATRIX,
        lambda: sparse.csr_matrix(MATRIX),
        lambda: sparse.coo_array(([0] * 4, tuple(zip(*ARCS, strict=True))), shape=(5, 5)),
        lambda: {0: [1], 2: {1: "weight", 3: "weight"}, 3: (3,), 4: []},
        lambda: td.Graph(iter(ARCS), vertices=[4]),
        lambda: pickle.loads(pickle.dumps(td.Graph.from_edges(np.array(ARCS), [4]))),
    ],
)
def test_every_kind_of_graph(make):
    graph = td.solve(make()).graph
    assert sorted(graph.labels) == [0, 1, 2, 3, 4]
    assert sorted(map(sorted, graph.edges())) == [[0, 1], [1, 2], [2, 3]]


@pytest.mark.parametrize("ids", [[1, 2, 3], [0, 2, 5], [-7, 0, 2**62]])
def test_an_array_of_edges_keeps_its_numbers(ids):
    graph = td.Graph.from_edges(np.array([ids[:2], ids[1:]]))
    assert list(graph.labels) == ids
    assert graph.neighbors(ids[1]) == ids[::2]


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (np.zeros((3, 2)), "from_edges"),
        (sparse.csr_array((2, 3)), "square"),
        (np.full((2, 2), np.nan), "NaN"),
        ("graph.gr", "read_graph"),
        (["ab", "bc"], "pair"),
        ([(1, 2, 3)], "pair"),
        ([(None, 1)], "None"),
        ({"a": "bc"}, "collection"),
        (7, "int"),
    ],
)
def test_what_is_no_graph(graph, message):
    with pytest.raises((TypeError, ValueError), match=message):
        td.solve(graph)
