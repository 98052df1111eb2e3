"""Saved work counts only for its own search and height, whatever befalls the run or the disk."""

import errno
import os
import random

import networkx as nx
import pytest
from oracle import mixed_graphs

import treedepth as td
from treedepth._native import kernels
from treedepth._run import supervision
from treedepth._run.checkpoint import journal, keeper
from treedepth._run.checkpoint.journal import Journal
from treedepth._search.exact.decision import CentroidRule
from treedepth._work.budget import Budget

STEPS = "note_progress", "prepare_filtering", "note_filtering", "note_layer"


class Mishaps:
    """After a random number of the journal's steps, the run stops or runs out of memory."""

    def __init__(self, monkeypatch, rng):
        self.rng, self.seen = rng, set()
        self.steps_left = self.clogged_within = self.is_disk_full = 0
        monkeypatch.setattr(supervision, "SLICE", 300)
        monkeypatch.setattr(journal, "SAVE_SECONDS", (0, 0))
        monkeypatch.setattr(os, "fsync", self.fsync)
        CentroidRule.override(least_work=0)
        is_clogged = property(lambda _: self.steps_left <= self.clogged_within)
        monkeypatch.setattr(keeper.Checkpoint, "is_clogged", is_clogged)
        for name in STEPS:
            monkeypatch.setattr(Journal, name, self.counted(name, getattr(Journal, name)))

    def plan(self, is_last):
        rng = self.rng
        self.steps_left = 10**9 if is_last else rng.randint(1, rng.choice([10, 150]))
        clogged_after = rng.choice([0, rng.randint(1, 60), 10**10])
        self.clogged_within = self.steps_left - clogged_after
        self.is_disk_full = rng.random() < 0.15

    def fsync(self, handle):
        if self.is_disk_full:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def counted(self, name, step):
        def run(journal, search, *more, **options):
            if name == "prepare_filtering" and journal._unread_pieces:
                is_clogged = journal._has_gap or journal._checkpoint.is_clogged
                self.seen.add("sifted and clogged" if is_clogged else "sifted")
            step(journal, search, *more, **options)
            self.steps_left -= 1
            if not self.steps_left and self.rng.random() < 0.25:
                self.seen.add("failed")
                raise MemoryError
            if self.steps_left <= 0:
                self.seen.add("stopped")
                journal._budget.interrupt()

        return run


def test_stops_clogs_and_failures_change_no_answer(monkeypatch, tmp_path, full):
    rng = random.Random(0)
    mishaps = Mishaps(monkeypatch, rng)
    count = 1500 if full else 50
    sparse = (nx.gnm_random_graph(n := rng.randint(13, 17), 8 * n // 5, rng) for _ in range(count))
    for index, graph in enumerate([*sparse, *mixed_graphs(count, 17)]):
        depth, sittings = td.treedepth(graph, method="dp"), rng.randint(2, 9)
        options = {"method": "bottom-up", "checkpoint": tmp_path / str(index)}
        for sitting in range(sittings, -1, -1):
            mishaps.plan(is_last=not sitting)
            result = td.solve(graph, threads=rng.choice([1, 1, 2]), **options)
            assert result.lower_bound <= depth, nx.to_graph6_bytes(graph)
        assert (result.depth, result.optimal) == (depth, True), nx.to_graph6_bytes(graph)
    assert mishaps.seen == {"stopped", "failed", "sifted", "sifted and clogged"}


def search_at(height, graph=None, k=9, most_load=2**31 - 1):
    """Return a search that has combined all the blocks of this height, and keeps a log."""
    budget, csr = Budget(), td.Graph(graph or nx.grid_2d_graph(5, 5))._csr
    search = kernels.bottom_up_search(csr, k, True, True, True, budget.limits, None, most_load)
    search.keep_log()
    while search.height < height:
        search.take_log()
        assert search.finish_layer(budget.meter(), 1) is None
        search.combine_here(budget.meter(), 1)
    return search


def pieces_of(search):
    return [search.layer_piece(piece) for piece in range(search.layer_pieces)]


def sifted_by(search):
    search.filter_here(Budget().meter(), 1)
    return pieces_of(search)


# Each gives the work of one search to another, which is at height 3.
HANDOVERS = {
    "layer": lambda giver, taker: taker.load_layer(3, pieces_of(giver), False, 1),
    "skipped layer": lambda giver, taker: taker.remember(2, giver.layer_piece(0)),
    "log": lambda giver, taker: taker.replay([giver.take_log()[0]], True, 1),
    "progress": lambda giver, taker: taker.set_progress(giver.stamp, giver.progress()),
    "sifted": lambda giver, taker: taker.load_filtered(sifted_by(giver), 1),
}


@pytest.mark.parametrize("handover", HANDOVERS.values(), ids=HANDOVERS)
def test_the_kernel_refuses_the_work_of_another_height_or_search(handover):
    handover(search_at(3), search_at(3))
    for height in 2, 4:
        with pytest.raises(ValueError, match="another height"):
            handover(search_at(height), search_at(3))
    other = nx.grid_2d_graph(5, 5)
    other.add_edge((0, 0), (1, 1))
    for giver in search_at(3, k=10), search_at(3, other), search_at(3, most_load=40):
        with pytest.raises(ValueError, match="another search"):
            handover(giver, search_at(3))


def test_discarded_sets_hold_at_later_heights_only():
    _, discarded = search_at(3).take_log()
    assert len(discarded[1])
    search_at(4).replay([discarded], True, 1)
    with pytest.raises(ValueError, match="another height"):
        search_at(2).replay([discarded], True, 1)


def test_a_search_that_passes_its_depth_fails_loudly():
    """Forged stamps feed it the same blocks at every height."""
    search = search_at(2, k=6)
    stale = [records for _, records in sifted_by(search_at(2, k=6))]
    with pytest.raises(RuntimeError, match="passed its depth"):
        for _ in range(2, 7):
            search.load_filtered([(search.stamp, records) for records in stale], 1)
            assert search.finish_layer(Budget().meter(), 1) is None
            search.combine_here(Budget().meter(), 1)
