"""The native decision searches, with no reduction or heuristic in front of them."""

import random
from functools import partial

import networkx as nx
import numpy as np
import pytest
from oracle import csr_of, shared, shared_rows, shuffled

import treedepth as td
from treedepth._io.conversion import as_graph
from treedepth._model.arrays import stable_order
from treedepth._native import kernels
from treedepth._search.exact.obstacles import ObstacleSearch
from treedepth._search.exact.symmetry import generators, some_elements
from treedepth._work.budget import Budget
from treedepth._work.interval import Tree
from treedepth._work.worker import Worker

RULES = ["domination", "absorption", "saturation"]


def automorphisms(csr, budget):
    found = generators(csr, np.zeros(csr.size, np.int32), Worker(budget, random.Random(0)))
    return some_elements(np.array(found, np.int32).reshape(-1, csr.size), budget)


def bottom_up(*rules):
    switches = {rule: rule in rules for rule in RULES}
    return lambda csr, k, budget: kernels.bottom_up_search(csr, k, **switches, limits=budget.limits)


class WithCentroidRule:
    """Starts from the least limit on the load, and raises it no more than it must."""

    def __init__(self, csr, k, budget, others=True):
        self.start = partial(kernels.bottom_up_search, csr, k, *[others] * 3, budget.limits, None)
        self.search, self.restarts = self.start(csr.size), 0

    def advance(self, meter, threads):
        try:
            return self.search.advance(meter, threads)
        except kernels.HeavyBlock:
            self.search, self.restarts = self.start(self.search.heaviest), self.restarts + 1

    def order(self):
        return self.search.order()


def top_down(csr, k, budget):
    return kernels.top_down_search(csr, k, csr.targets[:0], budget.limits)


def symmetric_top_down(csr, k, budget):
    return kernels.top_down_search(csr, k, automorphisms(csr, budget).ravel(), budget.limits)


SEARCHES = {
    "bottom-up": bottom_up(*RULES),
    "bottom-up without rules": bottom_up(),
    **{f"bottom-up with {rule} alone": bottom_up(rule) for rule in RULES},
    "bottom-up with the centroid rule": WithCentroidRule,
    "bottom-up with the centroid rule alone": partial(WithCentroidRule, others=False),
    "top-down": top_down,
    "top-down with symmetry": symmetric_top_down,
    "top-down with obstacles": ObstacleSearch,
}
KNOW_NO_FLOORS = "top-down", "top-down with symmetry"


def decides(search, csr, k, threads=1, first_slice=1000):
    """Answer in growing slices, so that pausing is tested too, and check the tree."""
    budget, work = Budget(), first_slice
    running = search(csr, k, budget)
    while (answer := running.advance(budget.meter(work), threads)) is None:
        work *= 2
    assert not answer or Tree.from_order(csr, running.order()).depth <= k
    return answer


@pytest.mark.parametrize("name", SEARCHES)
def test_each_search_and_rule_against_known_depths(name, solved):
    for graph, depth in solved:
        csr = as_graph(graph)._csr
        assert decides(SEARCHES[name], csr, depth), nx.to_graph6_bytes(graph)
        assert not decides(SEARCHES[name], csr, depth - 1), nx.to_graph6_bytes(graph)


@pytest.mark.parametrize("name", [name for name in SEARCHES if name not in KNOW_NO_FLOORS])
def test_each_search_and_rule_with_random_floors(name, floored):
    for graph, depth in floored:
        case = nx.to_graph6_bytes(graph), graph.nodes(data="floor")
        assert decides(SEARCHES[name], csr_of(graph), depth), case
        assert not decides(SEARCHES[name], csr_of(graph), depth - 1), case


def test_the_rules_change_no_answer_on_graphs_too_large_for_a_table(full):
    rng = random.Random(0)
    for _ in range(600 if full else 25):
        n = rng.randint(25, 42)
        graph = nx.random_labeled_tree(n, seed=rng)
        graph.add_edges_from(rng.sample(range(n), 2) for _ in range(rng.randint(4, n // 2)))
        csr = as_graph(graph)._csr
        depth = next(k for k in range(n) if decides(bottom_up(), csr, k))
        assert decides(SEARCHES["bottom-up"], csr, depth, threads=2)
        assert decides(WithCentroidRule, csr, depth) and not decides(
            WithCentroidRule, csr, depth - 1
        )
        assert td.treedepth(graph) == depth


@pytest.mark.parametrize(
    ("graph", "k", "margin", "most_kept"),
    [
        pytest.param(nx.grid_2d_graph(7, 7), 12, 10, 1 / 2, id="grid"),
        # Here the tests are long, and twice as many blocks are kept if they are given up early.
        pytest.param(nx.random_regular_graph(4, 56, seed=1), 17, 3, 1 / 8, id="expander"),
    ],
)
def test_the_centroid_rule_drops_most_blocks(graph, k, margin, most_kept):
    csr, budget, peaks = as_graph(graph)._csr, Budget(), []
    for most_load in 2 * csr.size, csr.size + margin:
        search = kernels.bottom_up_search(csr, k, True, True, True, budget.limits, None, most_load)
        sizes = []
        while (answer := search.advance(budget.meter(10**4), 1)) is None:
            sizes.append(search.layer_size)
        assert answer is False
        peaks.append(max(sizes))
    assert peaks[1] < most_kept * peaks[0]


def test_the_centroid_rule_keeps_as_many_blocks_however_the_work_is_parted():
    """Pauses and threads change which heavy sets are at hand."""
    csr, budget = as_graph(nx.grid_2d_graph(4, 24))._csr, Budget()

    def layer_sizes(threads, slice_work):
        search = kernels.bottom_up_search(csr, 12, True, True, True, budget.limits, None, 102)
        sizes = {search.height: search.layer_size}
        while search.advance(budget.meter(slice_work), threads) is None:
            sizes[search.height] = search.layer_size
        return sizes

    often_paused = layer_sizes(1, 100)
    assert max(often_paused.values()) > 500
    assert layer_sizes(1, 30_000) == often_paused == layer_sizes(3, 30_000)


def test_a_heavy_block_is_never_taken_for_a_no():
    # Every optimal tree keeps the large grid together below the cut vertices.
    graph = nx.disjoint_union(nx.grid_2d_graph(4, 6), nx.complete_graph(8))
    graph.add_edges_from((24, v) for v in range(24))
    search = WithCentroidRule(as_graph(graph)._csr, td.treedepth(graph), budget := Budget())
    while (answer := search.advance(budget.meter(), 1)) is None:
        pass
    assert answer and search.restarts


@pytest.mark.parametrize("threads", [1, 3])
def test_bottom_up_loses_nothing_when_paused_at_every_step(threads):
    csr, budget = as_graph(nx.grid_2d_graph(5, 7))._csr, Budget()
    for k in 9, 10:
        running = SEARCHES["bottom-up without rules"](csr, k, budget)
        while (
            answer := running.advance(budget.meter(1 if threads == 1 else 3000), threads)
        ) is None:
            pass
        assert answer == decides(top_down, csr, k)


def test_bottom_up_pauses_among_the_children_of_one_root():
    hubs = as_graph(nx.complete_bipartite_graph(2, 200))._csr
    meter = (budget := Budget(time_limit=60)).meter(10**6)
    assert bottom_up()(hubs, 100, budget).advance(meter, 1) is None
    assert meter.work < 2 * 10**6


def test_bottom_up_counts_the_same_work_wherever_its_memory_lies():
    csr, budget, works, kept = as_graph(nx.grid_2d_graph(6, 7))._csr, Budget(), set(), []
    for _ in range(4):
        kept.append(SEARCHES["bottom-up"](csr, 11, budget))
        kept[-1].advance(meter := budget.meter(), 1)
        works.add(meter.work)
    assert len(works) == 1


def padded_core(n, rng):
    """Return a graph of n vertices and its depth: a small hard core, and leaves where they fit.

    Each extra vertex is adjacent to vertices on one path of an optimal tree, above its last level.
    """
    graph = nx.random_regular_graph(3, 12, seed=rng)
    forest = td.solve(graph, method="dp").forest
    closure, level = td.fgp.closure(forest), forest.levels()
    inner = [vertex for vertex in graph if level[vertex] < forest.depth]
    for extra in range(12, n):
        lowest = rng.choice(inner)
        above = [vertex for vertex in closure.neighbors(lowest) if level[vertex] < level[lowest]]
        graph.add_edges_from((extra, v) for v in [lowest, *rng.sample(above, min(2, len(above)))])
    return graph, forest.depth


@pytest.mark.parametrize("n", [63, 64, 65, 128, 129, 192, 193, 256, 257, 512, 513, 1024, 1025])
def test_the_searches_agree_across_set_widths(n, full):
    rng = random.Random(n)
    for _ in range(5 if full else 1):
        graph, depth = padded_core(n, rng)
        for threads in 1, 3:
            csr = as_graph(shuffled(graph, rng))._csr
            csr = csr.induced(stable_order(-np.diff(csr.offsets)))
            for search in SEARCHES["bottom-up"], top_down:
                assert not decides(search, csr, depth - 1, threads, 10**7)
                assert decides(search, csr, depth, threads, 10**7)


@pytest.mark.parametrize("threads", [1, 2, 5])
@pytest.mark.parametrize("name", ["bottom-up", "top-down", "top-down with symmetry"])
def test_threads_share_a_search(name, threads):
    csr = as_graph(nx.grid_2d_graph(5, 6))._csr
    assert not decides(SEARCHES[name], csr, 8, threads, 3_000_000)
    assert decides(SEARCHES[name], csr, 10, threads, 3_000_000)


@pytest.mark.parametrize(
    ("graph", "order"),
    [
        (nx.petersen_graph(), 120),
        (nx.grid_2d_graph(5, 5), 8),
        (nx.frucht_graph(), 1),
        (nx.heawood_graph(), 336),
    ],
)
def test_automorphisms(graph, order):
    csr = as_graph(graph)._csr
    edges, found = csr.ends().reshape(-1, 2), automorphisms(csr, Budget())
    assert len({image.tobytes() for image in found}) == order - 1
    for image in found:
        assert np.array_equal(np.unique(np.sort(image[edges]), axis=0), edges)


@pytest.mark.parametrize("method", ["auto", "bottom-up", "top-down"])
def test_published_depths(method):
    largest = 36 if method == "top-down" else 62
    for row in shared_rows("pace/exact.csv"):
        if int(row["vertices"]) <= largest:
            graph = td.read_graph(shared(f"pace/exact/{row['instance']}.gr"))
            assert td.treedepth(graph, method=method) == int(row["treedepth"])


def test_a_search_alone_refuses_what_it_cannot_hold():
    with pytest.raises(td.GraphTooLarge, match="2048"):
        td.solve(nx.grid_2d_graph(50, 50), method="bottom-up")


def test_bottom_up_pauses_within_the_filter_of_a_long_thin_graph():
    """The centroid rule's test of a single block could take minutes here."""
    strip, budget = as_graph(nx.grid_2d_graph(3, 100))._csr, Budget()
    rules = dict.fromkeys(RULES, True)
    search = kernels.bottom_up_search(strip, 14, **rules, most_load=360, limits=budget.limits)
    for _ in range(60):
        meter = budget.meter(10**7)
        assert search.advance(meter, 1) is None
        assert meter.work < 2 * 10**7
