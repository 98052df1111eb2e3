from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from oracle import random_graphs

import treedepth as td

SOLVED = [(graph, td.solve(graph, method="dp").forest) for graph in random_graphs(15, 0, 12)]


@pytest.mark.parametrize(("graph", "forest"), SOLVED)
def test_elimination_order(graph, forest):
    order = forest.elimination_order()
    assert sorted(order) == sorted(graph)
    assert order == forest.permutation().tolist()
    assert all(p is None or order.index(v) < order.index(p) for v, p in forest.parent.items())


@pytest.mark.parametrize(("graph", "forest"), SOLVED)
def test_ranking(graph, forest):
    rank = forest.ranking()
    assert set(rank.values()) == set(range(1, forest.depth + 1))
    for u, v in combinations(graph, 2):
        if rank[u] == rank[v]:
            assert not nx.has_path(graph.subgraph(w for w in graph if rank[w] <= rank[u]), u, v)


@pytest.mark.parametrize(("graph", "forest"), SOLVED)
def test_tree_decomposition(graph, forest):
    tree = td.Forest(forest.parent).tree_decomposition()
    assert nx.is_tree(tree)
    assert max(map(len, tree)) == forest.depth
    assert all(any({u, v} <= bag for bag in tree) for u, v in graph.edges)
    assert all(nx.is_connected(tree.subgraph(bag for bag in tree if v in bag)) for v in graph)


def test_views():
    forest = td.Forest({"a": None, "b": "a", "c": "b", "d": "a", "e": None})
    assert forest.roots == ["a", "e"]
    assert forest.children["a"] == ["b", "d"]
    assert forest.deepest_path() == ["a", "b", "c"]
    assert set(forest.to_networkx().edges) == {("a", "b"), ("b", "c"), ("a", "d")}
    assert forest.to_networkx().nodes["c"] == {"level": 3}


@pytest.mark.parametrize(
    ("parent", "message"),
    [
        ({1: None, 2: 1, 3: 1}, r"edge \(2, 3\)"),
        ({1: 2, 2: 3, 3: 1}, "cycle"),
        ({1: 1, 2: 1, 3: 2}, "cycle"),
        ({1: None, 2: 1}, "3 is nowhere"),
        ({1: None, 2: 1, 3: 2, 4: 3}, "no vertex 4"),
        ({1: None, 2: 1, 3: 9}, "parent 9"),
    ],
)
def test_verify_names_the_fault(parent, message):
    with pytest.raises(td.InvalidDecomposition, match=message):
        td.verify([(1, 2), (2, 3)], parent)


def test_a_very_deep_forest_needs_no_recursion():
    n = 300_000
    graph = td.Graph.from_edges(np.column_stack([np.arange(n - 1), np.arange(1, n)]))
    forest = td.Forest({v: v - 1 if v else None for v in range(n)})
    assert td.verify(graph, forest) == n
    assert forest.elimination_order()[0] == n - 1
    assert len(forest.tree_decomposition()) == 1
