import io
import math
from contextlib import suppress
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from oracle import checked_depth, pace_text, shuffled

import treedepth as td
from treedepth._io.saved.opening import read_saved
from treedepth._io.writers import render

RANDOM = st.randoms(use_true_random=False)


@st.composite
def graphs(draw, most=24):
    graph = nx.empty_graph(draw(st.integers(2, most)))
    pairs = st.sampled_from(list(combinations(graph, 2)))
    graph.add_edges_from(draw(st.lists(pairs, min_size=len(graph) // 2, max_size=3 * len(graph))))
    return graph


@given(graphs(), RANDOM)
def test_relabelling_changes_nothing(graph, rng):
    assert td.treedepth(shuffled(graph, rng)) == td.treedepth(graph)


@given(graphs(), RANDOM)
def test_a_minor_is_never_deeper(graph, rng):
    edge, depth = rng.choice(list(graph.edges)), td.treedepth(graph)
    contracted = nx.contracted_edge(graph, edge)
    for minor in (
        contracted,
        nx.restricted_view(graph, [], [edge]),
        nx.restricted_view(graph, edge[:1], []),
    ):
        assert depth - 1 <= td.treedepth(minor) <= depth


@given(st.integers(3, 300), st.integers(1, 40), st.integers(1, 40))
def test_known_families(n, a, b):
    assert td.treedepth(nx.path_graph(n)) == math.ceil(math.log2(n + 1))
    assert td.treedepth(nx.cycle_graph(n)) == 1 + math.ceil(math.log2(n))
    assert td.treedepth(nx.complete_graph(a)) == a
    assert td.treedepth(nx.complete_bipartite_graph(a, b)) == min(a, b) + 1


@given(graphs(12), st.sampled_from(["json", "pace"]), st.data())
def test_write_then_read(graph, format, data):
    read = td.read_graph(io.StringIO(pace_text(graph)))
    assert {(u - 1, v - 1) for u, v in read.edges()} == set(graph.edges)
    label = st.integers() | st.text() | st.tuples(st.integers(), st.text())
    labels = data.draw(st.lists(label, min_size=len(graph), max_size=len(graph), unique=True))
    result = td.solve(nx.relabel_nodes(graph, dict(enumerate(labels))))
    assert read_saved(io.StringIO(render(result, format)), result.graph).forest == result.forest


@given(graphs(12), RANDOM)
def test_verify_rejects_every_damaged_tree(graph, rng):
    parent = dict(td.solve(graph).forest.parent)
    for _ in range(rng.randint(1, 3)):
        parent[rng.choice(list(graph))] = rng.choice([None, *graph])
    try:
        depth = checked_depth(graph, parent)
    except AssertionError:
        with pytest.raises(td.InvalidDecomposition):
            td.verify(graph, parent)
    else:
        assert td.verify(graph, parent) == depth


SHAPES = arrays.array_shapes(min_dims=0, max_dims=3, min_side=0, max_side=4) | st.sampled_from(
    [(3, 3), (4, 2), (2, 2)]
)


@given(
    arrays.arrays(arrays.scalar_dtypes() | arrays.unicode_string_dtypes(), SHAPES), st.booleans()
)
def test_no_array_crashes_a_public_function(array, transposed):
    array = array.T if transposed else array
    calls = [
        td.solve,
        lambda a: td.solve(td.Graph.from_edges(a)),
        lambda a: td.solve(td.Graph(a)),
        lambda a: td.verify([(0, 1)], a),
        lambda a: td.solve([(0, 1)], initial=a),
        lambda a: td.decide([(0, 1)], a),
    ]
    for call in calls:
        with suppress(TypeError, ValueError):
            if isinstance(result := call(array), td.Result):
                assert td.verify(result.graph, result) == result.lower_bound
