"""Keep a folder up to date with one solve, from a thread of its own."""

import errno
import os
import threading
import time
import weakref
from dataclasses import asdict
from typing import Any

import numpy as np

from treedepth._model.graph import Graph
from treedepth._model.log import logger
from treedepth._native import Csr
from treedepth._run.checkpoint.best import bound_arrays, take_over
from treedepth._run.checkpoint.folder import INDEX, Folder
from treedepth._run.checkpoint.searches import SavedSearch, question_arrays
from treedepth._search.exact.group import RECORDS_VERSION
from treedepth._work.budget import Budget
from treedepth._work.interval import Bound, Interval, Tree
from treedepth._work.question import Origin, Question
from treedepth._work.threads import Latch, started
from treedepth._work.ticks import POLL_SECONDS

# The first index names no files, so that files without an index are never from a crash.
_NOTHING_YET: dict[str, Any] = {}
_NO_ROOM = errno.ENOSPC, errno.EDQUOT, errno.EFBIG
#: A search is saved after this share of its time so far.
SAVE_SHARE = 0.005
#: The least and the most seconds between two such saves.
SAVE_SECONDS = (0.5, 60)
# What cannot be written waits in memory, up to this many bytes.
_MOST_UNWRITTEN = 1 << 30
# The best result of a large graph is written no more often than keeps it to this share of the time.
_BEST_SHARE = 0.05
# Of the searches that nobody runs, so many of the longest stay. They may be taken up again.
_IDLE_SEARCHES_KEPT = 2


class Checkpoint:
    """Opening it hands the saved tree and bound to the interval."""

    def __init__(
        self, path: str | os.PathLike[str], graph: Graph, interval: Interval, budget: Budget
    ) -> None:
        self.folder = Folder(path, lambda: budget.limits.expired)
        self._graph = graph
        self._interval = interval
        self._lock = threading.Lock()
        self._closing = Latch()
        self._searches: dict[str, SavedSearch] = {}
        self._runners: weakref.WeakValueDictionary[str, Any] = weakref.WeakValueDictionary()
        self._obsolete: list[str] = []
        self._head: dict[str, Any] = {}
        self._noted_tree: Tree | None = None
        self._noted_bound: Bound | None = None
        self._is_dirty = False
        self._has_warned = False
        self._best_due = 0.0
        try:
            self._open()
        except BaseException:
            self.folder.close()
            raise
        self._thread = threading.Thread(target=self._keep_saving, name="treedepth", daemon=True)
        started(self._thread)

    def close(self) -> None:
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join()
        self._best_due = 0
        if self._searches:
            self._is_dirty = True
        self._save()
        self.folder.close()

    @property
    def is_clogged(self) -> bool:
        """Whether too much is waiting for a disk that takes nothing."""
        return self._has_warned and self.folder.unwritten_bytes > _MOST_UNWRITTEN

    def search_for(self, question: Question, runner: object) -> SavedSearch:
        """Return what is saved for this question, which stays while `runner` lives."""
        with self._lock:
            idle = (each for name, each in self._searches.items() if name not in self._runners)
            saved = next((each for each in idle if each.asks(question, self.folder)), None)
            if not saved:
                name = self.folder.put(question_arrays(question))
                saved = SavedSearch(
                    question.k, question.graph.size, name, most_load=question.most_load
                )
            self._runners[saved.question] = runner
        return saved

    def unfinished_depths(self) -> list[int]:
        with self._lock:
            unfinished = [saved for saved in self._searches.values() if not saved.is_refuted]
            return [
                saved.k for saved in unfinished if "sets" not in self.folder.get(saved.question)
            ]

    def unfinished_minor(self, host: Csr, k: int) -> Origin | None:
        with self._lock:
            for saved in sorted(self._searches.values(), key=lambda saved: -saved.seconds):
                if saved.k == k and (origin := saved.minor_of(host, self.folder)):
                    return origin
        return None

    def update(self, saved: SavedSearch) -> None:
        with self._lock:
            if old := self._searches.get(saved.question):
                self._obsolete += set(old.files) - set(saved.files)
            self._searches[saved.question] = saved
            self._is_dirty = True

    def _open(self) -> None:
        folder = self.folder
        graph = self._graph
        state = self.folder.state
        if not state:
            try:
                folder.commit(_NOTHING_YET, [])
            except OSError as error:
                if error.errno not in _NO_ROOM:
                    raise
            edges = folder.put({"edges": graph._csr.ends()})
            self._head = {"vertices": len(graph), "edges": graph.num_edges, "graph": edges}
            return
        size = state["vertices"], state["edges"]
        if size != (len(graph), graph.num_edges):
            raise folder.error(
                f"it is for another graph, with {size[0]} vertices and {size[1]} edges"
            )
        if not np.array_equal(folder.get(state["graph"])["edges"], graph._csr.ends()):
            raise folder.error("it is for another graph, or for its vertices in another order")
        if state["records_version"] not in range(1, RECORDS_VERSION + 1):
            raise folder.error("its searches are from a later treedepth; upgrade", INDEX)
        self._head = {key: value for key, value in state.items() if key != "searches"}
        self._searches = {each["question"]: SavedSearch(**each) for each in state["searches"]}
        tree = folder.get(state["tree"])
        proof = folder.get(state["proof"])
        take_over(graph, self._interval, tree, state["lower_bound"], state["source"], proof)
        logger.info("going on from the checkpoint in %s", folder.path)

    def _keep_saving(self) -> None:
        while not self._closing.wait(1 if self._has_warned else 2 * POLL_SECONDS):
            self._save()

    def _save(self) -> None:
        began = time.monotonic()
        has_best = self._note_best()
        with self._lock:
            if not self._is_dirty:
                return
            self._forget_idle_searches()
            searches = list(self._searches.values())
            self._is_dirty = False
            obsolete = self._obsolete
            self._obsolete = []
        self.folder.discard(obsolete)
        needed = [self._head[key] for key in ("graph", "tree", "proof")]
        needed += [name for saved in searches for name in saved.files]
        state = {"records_version": RECORDS_VERSION, "searches": list(map(asdict, searches))}
        try:
            if self.folder.state is None:
                self.folder.commit(_NOTHING_YET, [])
            self.folder.commit(self._head | state, needed)
            self._has_warned = False
        except (OSError, MemoryError) as error:
            if not self._has_warned:
                cause = getattr(error, "strerror", "out of memory") or error
                logger.warning("%s: cannot save (%s); the search goes on", self.folder.path, cause)
            self._is_dirty = True
            self._has_warned = True
        if has_best:
            self._best_due = began + (time.monotonic() - began) / _BEST_SHARE

    def _note_best(self) -> bool:
        tree = self._interval.tree
        bound = self._interval.bound
        has_new_tree = tree is not self._noted_tree
        has_new_bound = bound is not self._noted_bound
        if not (has_new_tree or has_new_bound) or time.monotonic() < self._best_due:
            return False
        head = dict(self._head, depth=tree.depth, lower_bound=bound.depth, source=bound.source)
        if has_new_tree:
            head["tree"] = self.folder.put({"parents": tree.parents})
        if has_new_bound:
            head["proof"] = self.folder.put(bound_arrays(bound))
        for key in "tree", "proof":
            if key in self._head and self._head[key] != head[key]:
                self.folder.discard([self._head[key]])
        self._head = head
        self._noted_tree = tree
        self._noted_bound = bound
        self._is_dirty = True
        return True

    def _forget_idle_searches(self) -> None:
        """A verdict is small, and stays: it may be on a part, and so not show in the bound yet."""
        is_over = self._head["depth"] == self._head["lower_bound"]
        if is_over and self._closing.wait(0):
            idle = list(self._searches.values())
        else:
            not_running = (s for name, s in self._searches.items() if name not in self._runners)
            idle = [saved for saved in not_running if not saved.is_refuted]
        idle.sort(key=lambda saved: -saved.seconds)
        kept = 0 if is_over else _IDLE_SEARCHES_KEPT
        for saved in idle[kept:]:
            del self._searches[saved.question]
            self._obsolete += saved.files
