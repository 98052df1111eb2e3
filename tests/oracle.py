"""A brute force and a checker that share no code with the package, and graphs to try them on."""

import csv
import random
import time
from functools import cache
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from treedepth._native import Csr

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared" / "data"
#: The seconds after which a process of a test counts as hung.
PATIENCE = 200


def shared(name):
    """Return the path of a public data file, or skip the test if it is not there."""
    if not (SHARED / name).exists():
        pytest.skip(f"{name} is not in ../shared/data")
    return SHARED / name


def shared_rows(name):
    with shared(name).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def brute_force(graph):
    """Return the tree-depth, straight from the recursive definition. A vertex may have a floor."""
    floors = [floor for _, floor in graph.nodes(data="floor", default=1)]
    index = {vertex: i for i, vertex in enumerate(graph)}
    rows = [sum(1 << index[u] for u in graph[v]) for v in graph]

    @cache
    def depth(mask):
        if not mask:
            return 0
        members = [i for i in range(len(rows)) if mask >> i & 1]
        reached, before = 1 << members[0], 0
        while reached != before:
            before = reached
            for i in members:
                if reached >> i & 1:
                    reached |= rows[i] & mask
        if reached != mask:
            return max(depth(reached), depth(mask ^ reached))
        return min(max(floors[i], 1 + depth(mask ^ 1 << i)) for i in members)

    return depth((1 << len(rows)) - 1)


def checked_depth(graph, parent):
    """Return the depth of a parent mapping, after asserting that it decomposes the graph."""
    assert set(parent) == set(graph)
    paths = {}
    for vertex in graph:
        path = [vertex]
        while parent[path[-1]] is not None:
            path.append(parent[path[-1]])
            assert len(path) <= len(graph)
        paths[vertex] = set(path)
    assert all(u in paths[v] or v in paths[u] for u, v in graph.edges())
    return max(map(len, paths.values()), default=0)


@cache
def connected_atlas():
    """Every connected graph with 1 to 7 vertices."""
    return [graph for graph in nx.graph_atlas_g()[1:] if nx.is_connected(graph)]


def random_graphs(count, least, most, seed=0):
    """Yield graphs of every density."""
    rng = random.Random(seed)
    for _ in range(count):
        yield nx.gnp_random_graph(rng.randint(least, most), rng.random(), seed=rng)


def generalized_petersen(n, step):
    graph = nx.disjoint_union(nx.cycle_graph(n), nx.circulant_graph(n, [step]))
    graph.add_edges_from((v, n + v) for v in range(n))
    return graph


def shuffled(graph, rng):
    """Return the same graph on 0..n-1, with its vertices in another order."""
    result = nx.empty_graph(len(graph))
    name = dict(zip(graph, rng.sample(range(len(graph)), len(graph)), strict=True))
    result.add_edges_from((name[u], name[v]) for u, v in graph.edges() if u != v)
    return result


def subdivided(graph, most, rng):
    """Return it on 0..n-1, with up to so many new vertices on each edge."""
    result = nx.empty_graph(len(graph))
    for u, v in nx.convert_node_labels_to_integers(graph).edges:
        nx.add_path(result, [u, *range(len(result), len(result) + rng.randint(0, most)), v])
    return result


def with_random_floors(graph, rng):
    """Some have equal floors, some one that is far higher, and some none at the lowest rank."""
    graph, lowest, top = graph.copy(), rng.choice([1, 1, 2]), rng.choice([1, 2, 3, 6])
    for vertex in graph:
        graph.nodes[vertex]["floor"] = lowest + rng.choice([0, 0, rng.randint(0, top), top // 2])
    return graph


def with_cliques_for_floors(graph):
    """Return a plain graph of the same depth. The vertices must be 0..n-1."""
    result = nx.compose(nx.empty_graph(len(graph)), nx.Graph(graph.edges))
    for vertex, floor in graph.nodes(data="floor"):
        clique = [vertex, *range(len(result), len(result) + floor - 1)]
        result.add_edges_from(nx.complete_graph(clique).edges)
    return result


def csr_of(graph):
    """Return the package's form of a graph on 0..n-1, with its floors."""
    floors = [graph.nodes[v].get("floor", 1) for v in range(len(graph))]
    csr = Csr.from_edges(len(graph), np.array(graph.edges, dtype=np.int32).ravel())
    return csr.with_floors(np.array(floors, dtype=np.int32))


def pace_text(graph):
    graph = nx.convert_node_labels_to_integers(graph, first_label=1)
    edges = "".join(f"{u} {v}\n" for u, v in graph.edges())
    return f"p tdp {len(graph)} {graph.number_of_edges()}\n{edges}"


def certificate(graph, bound, generators=(), **changes):
    """Return the graph and its certificate as text. The tree is a path, and the minor the graph."""
    graph = nx.convert_node_labels_to_integers(graph, 1)
    edges = f"{len(graph)} {len(graph.edges)} " + " ".join(f"{u} {v}" for u, v in graph.edges)
    rows = " ".join(str(image + 1) for row in generators for image in row)
    parts = {
        "treedepth-certificate": 1,
        "parents": " ".join(map(str, range(len(graph)))),
        "bound": bound,
        "minor": edges,
        "sets": " ".join(map(str, graph)),
        "generators": f"{len(generators)} {rows}",
    }
    return f"p tdp {edges}", "\n".join(f"{k} {v}" for k, v in (parts | changes).items())


def mixed_graphs(count, most, seed=0):
    """Yield connected graphs: sparse, dense, symmetric, and with twins or hanging trees."""
    rng = random.Random(seed)
    families = [_sparse, _dense, _symmetric, _with_twins, _with_trees, _subdivided, _joined, _cubic]
    for index in range(count):
        graph = families[index % len(families)](rng.randint(8, most), rng)
        yield shuffled(graph.subgraph(max(nx.connected_components(graph), key=len)), rng)


def _sparse(n, rng):
    graph = nx.random_labeled_tree(n, seed=rng)
    graph.add_edges_from(rng.sample(range(n), 2) for _ in range(rng.randint(1, n)))
    return graph


def _dense(n, rng):
    return nx.gnp_random_graph(n, rng.uniform(0.25, 0.95), seed=rng)


def _cubic(n, rng):
    return nx.random_regular_graph(3, n - n % 2, seed=rng)


def _symmetric(n, rng):
    if rng.random() < 0.5:
        return nx.circulant_graph(n, rng.sample(range(1, n // 2 + 1), rng.randint(1, 3)))
    factor = rng.choice([nx.path_graph(2), nx.path_graph(3), nx.cycle_graph(3)])
    return nx.cartesian_product(factor, _sparse(n // len(factor), rng))


def _with_twins(n, rng):
    graph = _sparse(rng.randint(3, n // 2 + 1), rng)
    originals = rng.sample(list(graph), 2)
    for twin in range(len(graph), n):
        original = rng.choice(originals)
        graph.add_edges_from([(twin, other) for other in graph[original]])
        if rng.random() < 0.1:
            graph.add_edge(twin, original)
    return graph


def _with_trees(n, rng):
    graph = _sparse(rng.randint(3, n // 2), rng)
    for leaf in range(len(graph), n):
        graph.add_edge(leaf, leaf - 1 if rng.random() < 0.6 else rng.randrange(leaf))
    return graph


def _subdivided(n, rng):
    graph = _sparse(n * 2 // 3, rng)
    for middle in range(len(graph), n):
        u, v = rng.choice(list(graph.edges))
        graph.remove_edge(u, v)
        nx.add_path(graph, [u, middle, v])
    return graph


def _joined(n, rng):
    size = rng.randint(1, n // 2)
    sides = [nx.gnp_random_graph(k, rng.random() / 2, seed=rng) for k in (size, n - size)]
    return nx.full_join(*sides, rename=("a", "b"))


def graph6_text(graphs):
    return "".join(nx.to_graph6_bytes(graph, header=False).decode() for graph in graphs)


def wait_for(condition, seconds=120):
    """Poll until the condition holds. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def checked_minor(graph, branch_sets, edges=None):
    """Assert that the sets and edges form a minor, and return it. By default it has all edges."""
    owner = {vertex: number for number, members in enumerate(branch_sets) for vertex in members}
    assert len(owner) == sum(map(len, branch_sets))
    assert all(nx.is_connected(graph.subgraph(members)) for members in branch_sets)
    minor = nx.empty_graph(len(branch_sets))
    pairs = ((owner[u], owner[v]) for u, v in graph.edges() if u in owner and v in owner)
    minor.add_edges_from((a, b) for a, b in pairs if a != b)
    if edges is not None:
        assert all(minor.has_edge(*edge) for edge in edges)
        minor.clear_edges()
        minor.add_edges_from(edges)
    return minor
