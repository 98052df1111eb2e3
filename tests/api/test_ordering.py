import itertools
import random
import threading

import networkx as nx
import numpy as np
import pytest
import suitesparse
from oracle import mixed_graphs
from scipy import sparse

import treedepth as td
from treedepth._native import kernels
from treedepth._search.orders.dissection import FactorDissection
from treedepth._search.orders.minimum_fill import FillWithinSeparators, MinimumFill
from treedepth._search.orders.objective import OBJECTIVES, Priced
from treedepth._search.orders.search import OrderParameters
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.subtrees import Subtrees
from treedepth._search.upper.twins import Quotient
from treedepth._work.budget import Budget
from treedepth._work.interval import Tree
from treedepth._work.worker import Worker


def matrix_of(graph):
    return sparse.csr_matrix(nx.to_scipy_sparse_array(graph, weight=None))


def eliminated(matrix, order):
    """Return the height and the flops, by eliminating on sets."""
    assert sorted(order.tolist()) == list(range(matrix.shape[0]))
    pattern = sparse.lil_matrix((abs(matrix) + abs(matrix).T).tocsr()[order][:, order])
    later = [{u for u in row if u > v} for v, row in enumerate(pattern.rows)]
    heights = [1] * len(later)
    for v, column in enumerate(later):
        if column:
            parent = min(column)
            later[parent] |= column - {parent}
            heights[parent] = max(heights[parent], heights[v] + 1)
    return max(heights, default=0), sum((len(column) + 1) ** 2 for column in later)


MESH = matrix_of(nx.grid_2d_graph(40, 40))
STIFFNESS = sparse.kron(
    matrix_of(nx.grid_graph([7, 7, 7])) + sparse.eye(343), np.ones((3, 3)), "csr"
)
ARROW = sparse.bmat([[MESH, np.ones((1600, 1))], [np.ones((1, 1600)), None]], "csr")


def test_a_mesh_gets_a_dissection():
    height, flops = eliminated(MESH, td.order(MESH))
    assert height <= 120 and flops < 0.3 * eliminated(MESH, np.arange(1600))[1]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_any_small_graph_gets_a_permutation(objective):
    for graph in [nx.empty_graph(0), nx.empty_graph(1), nx.empty_graph(5), *mixed_graphs(60, 30)]:
        assert sorted(td.order(graph, objective=objective).tolist()) == list(range(len(graph)))


def test_each_objective_is_best_at_its_own_measure():
    roads = nx.grid_2d_graph(45, 45)
    roads.remove_edges_from(random.Random(0).sample(list(roads.edges), 1200))
    matrix = matrix_of(roads)
    low, cheap = (eliminated(matrix, td.order(matrix, objective=o)) for o in ("depth", "fill"))
    assert low[0] < cheap[0] and cheap[1] < low[1]


def test_fill_finds_no_fill_in_a_tree():
    assert td.solve(nx.random_labeled_tree(3000, seed=0), objective="fill").fill == 0


@pytest.mark.parametrize("side", [40, 330])
def test_the_order_does_not_depend_on_the_threads(side):
    line = sparse.diags([1.0, 1.0], [-1, 1], shape=(side, side))
    matrix = sparse.kronsum(line, line, "csr")
    first, *others = (td.order(matrix, threads=threads) for threads in (1, 2, 5))
    assert all(np.array_equal(first, other) for other in others)
    assert not np.array_equal(first, td.order(matrix, seed=1))


@pytest.mark.parametrize("matrix", [MESH, STIFFNESS, ARROW])
@pytest.mark.parametrize("time_limit", [None, 0, 0.3])
def test_last_comes_last(matrix, time_limit):
    last = random.Random(0).sample(range(matrix.shape[0]), 30)
    order = td.order(matrix, last=np.array(last), time_limit=time_limit)
    assert order[-30:].tolist() == last and sorted(order.tolist()) == list(range(len(order)))


@pytest.mark.parametrize("free", [0, 1, 40])
def test_a_work_limit_is_reached_although_no_subtree_can_move(free):
    last = list(range(free, 60))
    graph = nx.complete_bipartite_graph(40, 20)
    nx.add_path(graph, range(40, 60))
    assert td.order(graph, last=last, work_limit=0.02, threads=1)[free:].tolist() == last


def test_last_takes_labels_and_may_be_all():
    assert td.order([("a", "b"), ("b", "c")], last=iter("cab")).tolist() == [2, 0, 1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"last": [1600]}, "1600, which is not in"),
        ({"last": [-1]}, "-1, which is not in"),
        ({"last": [3, 3]}, "3 twice"),
        ({"last": np.ones(1600, bool)}, "no mask"),
        ({"objective": "width"}, "choose from balanced"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(ValueError, match=cause):
        td.order(MESH, **options)


@pytest.mark.parametrize("matrix", [MESH[:, :2], MESH[:5], np.ones((4, 7))])
def test_a_matrix_that_is_not_square(matrix):
    with pytest.raises(ValueError, match="square"):
        td.order(matrix)


def test_every_form_of_a_pattern_gives_the_same_order(recwarn):
    wide, zeros, unsorted = MESH.copy(), MESH.copy(), MESH[:, ::-1][:, ::-1]
    wide.indptr, wide.indices = wide.indptr.astype(np.int64), wide.indices.astype(np.int64)
    zeros.data[::2] = 0
    forms = (
        wide,
        zeros,
        unsorted,
        sparse.triu(MESH, format="csr"),
        MESH.tocsc(),
        MESH.tocoo(),
        MESH + sparse.eye(1600),
    )
    assert all(np.array_equal(td.order(form), td.order(MESH)) for form in forms) and not recwarn


def test_dense_rows_empty_rows_and_components():
    matrix = sparse.block_diag([ARROW, sparse.csr_matrix((50, 50)), MESH], "csr")
    assert eliminated(matrix, td.order(matrix))[0] <= 120


def test_a_stop_still_gives_an_order():
    (stop := threading.Event()).set()
    assert len(set(td.order(MESH, time_limit=200, stop=stop).tolist())) == 1600


def test_flops_with_weights_and_of_a_result():
    whole, worker = td.Graph(STIFFNESS)._csr, Worker(Budget(), random.Random(0))
    quotient = Quotient.of(whole, worker)
    tree = Priced.of(quotient.project(Tree.by_degree(whole)))
    lifted = quotient.lift(tree)
    assert (tree.depth, round(tree.flops.sum())) == eliminated(STIFFNESS, lifted.order())
    assert tree.depths.sum() == lifted.levels.sum()
    result = td.solve(STIFFNESS, objective="fill")
    assert result.flops == eliminated(STIFFNESS, result.forest.permutation())[1]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_mix_of_subtrees_is_priced_as_the_tree_that_it_is(objective):
    graph, worker, goal = (
        td.Graph(MESH)._csr,
        Worker(Budget(), random.Random(0)),
        OBJECTIVES[objective],
    )
    old = Priced.of(Candidate.from_order(graph, td.order(MESH, objective="mean-depth")))
    subtrees = Subtrees.up_to(80, old, np.ones(1600, bool))
    new = MinimumFill(noise=0.3).reordered(old, subtrees, worker)
    mixed = goal.best_of(old, new, subtrees)
    assert kernels.uncovered_edge(graph, mixed.tree.parents) is None
    assert (mixed.depth, mixed.flops.sum()) == eliminated(MESH, mixed.tree.order())
    assert goal.cost(mixed) <= min(goal.cost(old), goal.cost(new))


def test_slack_is_used_at_no_cost_in_depth():
    # The cube alone decides the depth, and so the ladder could be as deep as that.
    graph = nx.disjoint_union(nx.hypercube_graph(7), nx.grid_2d_graph(2, 400))
    first = td.solve(graph, time_limit=0)
    levels = td.solve(graph, method="heuristic", initial=first, threads=1).forest.levels()
    assert np.mean([levels[v] for v in range(128, 928)]) < 17


def test_slack_is_used_under_a_limit_too_and_in_every_component():
    graph = nx.disjoint_union(nx.hypercube_graph(7), nx.grid_2d_graph(2, 400))
    levels = td.solve(graph, work_limit=0.3, threads=1).forest.levels()
    assert np.mean([levels[v] for v in range(128, 928)]) < 17


@pytest.mark.parametrize("threads", [1, 3])
def test_a_limit_buys_a_better_order(threads):
    one_pass = td.order(MESH, objective="fill")
    better = td.order(MESH, objective="fill", work_limit=0.2, threads=threads)
    assert eliminated(MESH, better)[1] < 0.99 * eliminated(MESH, one_pass)[1]


def test_dissections_of_the_whole_graph_go_first_for_a_share_of_the_work(monkeypatch):
    steps = []

    def spy_on(kind):
        improved = kind.improved

        def spy(self, tree, size, top, objective, worker, work):
            found = improved(self, tree, size, top, objective, worker, work)
            steps.append((kind is FactorDissection and size >= 1600, worker.work))
            return found

        monkeypatch.setattr(kind, "improved", spy)

    def opening_share():
        steps.clear()
        td.order(MESH, objective="fill", work_limit=0.3, threads=1)
        opening = itertools.takewhile(lambda step: step[0], steps)
        return sum(work for _, work in opening) / sum(work for _, work in steps)

    for kind in FactorDissection, MinimumFill, FillWithinSeparators:
        spy_on(kind)
    assert 0.15 < opening_share() < 0.35
    OrderParameters.override(head_start_sweeps=0)
    assert opening_share() < 0.1


def test_a_tree_of_the_least_depth_does_not_end_the_search_for_another_objective():
    graph = nx.disjoint_union(nx.complete_graph(60), nx.grid_2d_graph(15, 15))
    result = td.solve(graph, objective="fill", work_limit=0.1, threads=1)
    first = td.order(graph, objective="fill")
    assert result.optimal and result.flops < eliminated(matrix_of(graph), first)[1]


def test_cholmod_agrees():
    try:
        factor = suitesparse.analysed(STIFFNESS, order := td.order(STIFFNESS))
    except OSError:
        pytest.skip("CHOLMOD is not installed")
    assert (factor.height, factor.flops) == eliminated(STIFFNESS, order)


def test_the_command_writes_what_ndmetis_does(cli, tmp_path):
    (tmp_path / "path.graph").write_text("3 2\n2\n1 3\n2\n")
    assert "written to path.graph.iperm" in cli("order", "path.graph", "--last", "1").stderr
    assert (tmp_path / "path.graph.iperm").read_text() == "2\n1\n0\n"
    assert cli("order", "path.graph", "--last", "3,1", "-o", "-").stdout == "2\n0\n1\n"
    refused = cli("order", "path.graph", "--last", "7")
    assert refused.returncode == 2 and "'7', which is not in the graph" in refused.stderr
