"""The step on which the centroid rule rests, for bottom-up and for the independent checker.

A right answer shows little here: a graph has many trees, and a search that loses some finds others.
So a brute force lists the very blocks that the proofs promise, and each must turn up.
"""

import random
from collections import defaultdict
from functools import cache
from itertools import product

import networkx as nx
import numpy as np
import pytest
from oracle import certificate, connected_atlas, mixed_graphs

import treedepth as td
from treedepth._native import kernels
from treedepth._search.exact.claims import symmetries_of
from treedepth._search.exact.group import bottom_up
from treedepth._work.budget import Budget
from treedepth._work.question import Question


def members(mask):
    return [v for v in range(mask.bit_length()) if mask >> v & 1]


class BestRankings:
    """All the rankings that cost least at rank k, then at rank k - 1, and so on. Sets are masks."""

    def __init__(self, graph, costs):
        self.rows, self.costs = [sum(1 << u for u in graph[v]) for v in range(len(graph))], costs
        self.everything = (1 << len(graph)) - 1
        self.best, self.components = cache(self._best), cache(self._components)

    def boundary(self, block):
        near = 0
        for v in members(block):
            near |= self.rows[v]
        return near & ~block

    def load(self, block):
        return 2 * block.bit_count() + self.boundary(block).bit_count()

    def _components(self, rest):
        if not rest:
            return ()
        part = rest & -rest
        while more := self.boundary(part) & rest:
            part |= more
        return part, *self.components(rest ^ part)

    def _best(self, block, height):
        """Return the costs by rank, and for each way to reach them the blocks one height down."""
        if not height:
            return None, []
        ways = defaultdict(list)
        for root in [None, *members(block)]:
            parts = self.components(block if root is None else block ^ 1 << root)
            below = [self.best(part, height - 1)[0] for part in parts]
            if None not in below:
                sums = map(sum, zip([0] * (height - 1), *below, strict=True))
                ways[0 if root is None else self.costs[root], *sums].append(parts)
        return (min(ways), ways[min(ways)]) if ways else (None, [])

    def promises(self, k, limit):
        """Return the minimal heavy blocks and the blocks inside them, each with its height."""
        heavy, inside = set(), set()

        @cache
        def note_inside(block, height):
            inside.add((block, height))
            for parts in self.best(block, height)[1]:
                for part in parts:
                    note_inside(part, height - 1)

        @cache
        def descend(block, height):
            for parts in self.best(block, height)[1]:
                heavier = [part for part in parts if self.load(part) > limit]
                if heavier:
                    descend(*heavier, height - 1)  # two heavy sets would touch
                    continue
                heavy.add((block, height))
                for part in parts:
                    note_inside(part, height - 1)

        (descend if self.load(self.everything) > limit else note_inside)(self.everything, k)
        return heavy, inside


def orbit_of(block, generators):
    orbit, waiting = {block}, [block]
    for image, row in ((image, row) for image in waiting for row in generators):
        if (moved := sum(1 << row[v] for v in members(image))) not in orbit:
            orbit.add(moved)
            waiting.append(moved)
    return orbit


@pytest.fixture(scope="module")
def questions(full):
    """Graphs with a depth that they can reach, a group, the orbits' least vertices, and limits."""
    rng, found = random.Random(0), []
    graphs = [*connected_atlas()[1 :: 1 if full else 9], *mixed_graphs(600 if full else 48, 12)]
    for graph in graphs:
        n, depth = len(graph), td.treedepth(graph, method="dp")
        rows = symmetries_of(td.Graph(graph)._csr, Budget())
        groups = [[]] if rows is None else [[], rows.tolist()]
        for k, group in product([depth, depth + 1], groups):
            leaders = [min(orbit_of(1 << v, group)).bit_length() - 1 for v in range(n)]
            limits = range(n, 2 * n + 1, 2) if full else [n, rng.randint(n, 2 * n)]
            found.append((graph, k, group, leaders, limits))
    return found


def require_kept(inside, kept, group, graph):
    """Return how many were due. A search that has its answer lists no further heights."""
    due = [(block, height) for block, height in inside if height in kept]
    for block, height in due:
        assert orbit_of(block, group) & kept[height], (nx.to_graph6_bytes(graph), members(block))
    return len(due)


def blocks_in(search):
    blocks = set()
    for piece in range(search.layer_pieces):
        records, at = search.layer_piece(piece)[1].tolist(), 0
        while at < len(records):
            blocks.add(records[at + 1])  # 16 vertices fit in one number
            at += 3 + records[at + 2]
    return blocks


def test_bottom_up_keeps_every_block_inside_a_minimal_heavy_one(questions):
    checked = heavy_ends = 0
    for graph, k, group, leaders, limits in questions:
        rankings = BestRankings(graph, [leader + 1 for leader in leaders])
        rows, budget = np.array(group, np.int32).reshape(-1, len(graph)), Budget()
        for limit in limits:
            search = bottom_up(Question(td.Graph(graph)._csr, k, rows, None, limit), budget)
            heavy, inside = rankings.promises(k, limit)
            kept, answer = {}, None
            while answer is None:
                height = search.height
                search.combine_here(budget.meter(), 1)
                for block in (block for block, at in heavy if at == height):
                    assert search.heaviest >= rankings.load(block), nx.to_graph6_bytes(graph)
                try:
                    answer = search.finish_layer(budget.meter(), 1)
                except kernels.HeavyBlock:
                    answer, heavy_ends = "heavy", heavy_ends + 1
                kept[height] = blocks_in(search)
            assert answer is not False
            assert answer is True or all(at in kept for _, at in heavy)
            checked += require_kept(inside, kept, group, graph)
    assert checked > 5 * len(questions) and heavy_ends


def checkers_costs(graph, group, leaders):
    """They follow the degree, and then the vertex by which the checker knows an orbit."""
    n = len(graph)
    kept = kernels.Checker(1, 1e12, 1e6).trace(*certificate(graph, n, group), 2)
    chosen = {leaders[vertices[0]]: vertices[0] for _, height, vertices in kept if height == 1}
    return [(n - graph.degree(v)) * n + chosen.get(leaders[v], 0) for v in range(n)]


@pytest.mark.parametrize("most_images", [0, 1e6])
def test_the_checker_keeps_every_block_inside_a_minimal_heavy_one(questions, most_images):
    checked = restarts = 0
    for graph, k, group, leaders, limits in questions:
        n = len(graph)
        if k >= n or not (group or most_images):
            continue  # the first needs no search, and without a group it always has an index
        rankings = BestRankings(graph, checkers_costs(graph, group, leaders))
        for first in limits:
            checker, runs = kernels.Checker(1, 1e12, most_images), defaultdict(dict)
            texts = certificate(graph, k + 1, group)
            for limit, height, vertices in checker.trace(*texts, (first + 0.5) / n):
                runs[limit].setdefault(height, set()).add(sum(1 << v for v in vertices))
            for limit, kept in runs.items():
                heavy, inside = rankings.promises(k, limit)
                if limit < max(runs):
                    kept = {height: kept.get(height, set()) for height in range(1, k + 1)}
                checked += require_kept(heavy | inside, kept, group, graph)
            restarts += len(runs) > 1
    assert checked > len(questions) and restarts
