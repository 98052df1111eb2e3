import random

import networkx as nx
import numpy as np
import pytest
from oracle import checked_depth, mixed_graphs

import treedepth as td
from treedepth._io.conversion import as_graph
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.first_tree import first_trees
from treedepth._search.upper.multilevel_dissection import MultilevelDissection
from treedepth._search.upper.subtrees import Subtree, Subtrees, spliced
from treedepth._work.budget import Budget
from treedepth._work.interval import Tree
from treedepth._work.ticks import SECOND
from treedepth._work.worker import Worker

CUBE = nx.grid_graph([24, 24, 24])


def dissected(graph, threads=1, seed=0, effort=SECOND // 4):
    worker = Worker(Budget(), random.Random(seed), threads=threads)
    return MultilevelDissection().tree(as_graph(graph)._csr, worker, effort)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_dissection_finds_the_cuts_of_a_cube_on_any_threads(threads):
    # Planes along the axes give 7/3 * 24^2, and diagonal ones are better still.
    assert dissected(CUBE, threads).depth < 7 / 3 * 24**2 * 0.85


def test_a_dissection_repeats_for_a_seed():
    grid = nx.grid_2d_graph(70, 70)
    first, again, other = (dissected(grid, seed=seed).tree.parents for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


@pytest.mark.parametrize(
    "graph",
    [
        nx.Graph(),
        nx.star_graph(900),
        nx.complete_graph(230),
        nx.path_graph(3000),
        nx.lollipop_graph(120, 700),
        nx.complete_bipartite_graph(3, 800),
        nx.barabasi_albert_graph(2000, 2, seed=0),
        nx.disjoint_union_all([nx.grid_2d_graph(25, 25)] * 2 + list(mixed_graphs(40, 20))),
    ],
)
def test_a_dissection_of_any_graph_is_a_valid_tree(graph):
    found = dissected(graph, threads=2, effort=SECOND // 20)
    parent = {
        v: None if p < 0 else list(graph)[p] for v, p in zip(graph, found.tree.parents, strict=True)
    }
    assert td.verify(graph, parent) == found.depth


def test_a_large_mesh_gets_a_dissection_before_anything_else():
    graph = as_graph(CUBE)._csr
    trees = first_trees(Candidate(graph, Tree.by_degree(graph)), Worker(Budget(), random.Random(0)))
    found, source = next(trees)
    assert source == "dissection" and found.depth <= 1300


def test_the_subtrees_of_one_size_are_disjoint():
    tree = dissected(nx.grid_2d_graph(60, 60))
    subtrees = [Subtree.under(root, tree) for root in Subtrees.up_to(300, tree).roots]
    members = np.concatenate([subtree.order_of(subtree.tree) for subtree in subtrees])
    assert 1800 < len(members) == len(set(members.tolist()))
    same = spliced(tree, members)
    assert isinstance(same, Candidate) and np.array_equal(same.tree.parents, tree.tree.parents)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_mean_depth_as_objective_on_threads(threads):
    # The least depth puts the clique on top, and the least mean depth the hub of the leaves.
    graph = nx.complete_graph(12)
    nx.add_path(graph, [0, 12, 13])
    graph.add_edges_from((13, leaf) for leaf in range(14, 300))
    result = td.solve(graph, objective="mean-depth", threads=threads)
    assert (result.forest.roots, result.lower_bound, result.optimal) == ([13], 12, False)
    assert checked_depth(graph, result.forest.parent) == 13


def test_the_mean_depth_of_a_grid_falls_and_repeats():
    grid = nx.disjoint_union(nx.grid_2d_graph(30, 30), nx.path_graph(5))
    first, again = (td.solve(grid, objective="mean-depth", threads=1) for _ in "12")
    assert first.forest == again.forest
    assert first.mean_depth < td.solve(grid, method="heuristic", threads=1).mean_depth


@pytest.mark.parametrize("options", [{"objective": "width"}, {"method": "dp"}, {"at_most": 3}])
def test_what_the_mean_depth_does_not_go_with(options):
    with pytest.raises(ValueError, match=r"objective|mean depth"):
        td.solve([(1, 2)], **{"objective": "mean-depth"} | options)
