"""Copy the finished work of one search to the checkpoint, and back."""

from dataclasses import replace
from typing import Any

import numpy as np

from treedepth._model.log import logger
from treedepth._native import Stamp, StampedRecords, kernels
from treedepth._run.checkpoint.keeper import SAVE_SECONDS, SAVE_SHARE, Checkpoint
from treedepth._run.checkpoint.searches import PROGRESS
from treedepth._work.budget import Budget
from treedepth._work.question import Question


class Journal:
    """If the disk cannot keep up, a log is dropped. That gap ends the saving: the search goes on,
    and what is saved stays as it was, at its own height.
    """

    def __init__(self, checkpoint: Checkpoint, question: Question, budget: Budget) -> None:
        self._checkpoint = checkpoint
        self._folder = checkpoint.folder
        self._budget = budget
        self._saved = checkpoint.search_for(question, self)
        #: The question with the group and the load that its saved blocks are for.
        self.question = question._replace(
            generators=self._saved.generators(self._folder), most_load=self._saved.most_load
        )
        self._stamps: dict[str, Stamp] = {}
        self._skipped = self._saved.levels[:-1]
        #: What earlier runs did on the height at which they stopped. It is read once.
        self._unread_logs = self._saved.found + self._saved.discarded
        self._unread_pieces = self._saved.sifted
        self._noted_pieces = 0
        self._noted_at = budget.limits.elapsed
        self._has_gap = False

    @property
    def is_refuted(self) -> bool:
        return self._saved.is_refuted

    def restore(self, search: kernels.BottomUpSearch) -> None:
        fingerprint, _ = search.stamp
        saved = self._saved.stamped(fingerprint)
        self._saved = saved
        self._stamps = dict(saved.stamps or {})
        if not saved.levels:
            return
        pieces = saved.records_in(saved.levels[-1], self._folder)
        search.load_layer(saved.height, pieces, False, self._budget.threads)
        self._budget.check()  # a layer that was cut short is of no use
        search.note_load(saved.heaviest)
        search.set_progress(saved.stamp_of(PROGRESS), np.array(saved.progress, dtype=np.int32))
        self._noted_at = self._budget.limits.elapsed
        logger.info(
            "%.2f s: depth %d on %d vertices goes on at height %d, after %.1f s of saved work",
            self._budget.limits.elapsed,
            saved.k,
            saved.vertices,
            search.height,
            saved.seconds,
        )

    def recall_layers(self, search: kernels.BottomUpSearch) -> None:
        """A tree needs the heights that the restored search has not been through."""
        for height, names in enumerate(self._skipped, start=1):
            for piece in self._saved.records_in(names, self._folder):
                search.remember(height, piece)
        self._skipped = []

    def note_progress(self, search: kernels.BottomUpSearch, is_due: bool = False) -> None:
        if not (is_due or self._is_due()):
            return
        found, discarded = search.take_log()
        if self._checkpoint.is_clogged:
            self._has_gap = True
        if not self._has_gap and self._saved.levels:
            self._update(
                found=self._saved.found + self._log_file(found),
                discarded=self._saved.discarded + self._log_file(discarded),
                progress=self._progress_of(search),
            )

    def prepare_filtering(self, search: kernels.BottomUpSearch) -> None:
        """Only now are the logs of earlier runs needed, so a run that ends sooner reads none."""
        self.note_progress(search, is_due=True)
        saved = self._saved
        threads = self._budget.threads
        search.replay(saved.records_in(self._unread_logs, self._folder), True, threads)
        self._budget.check()
        if self._unread_pieces and saved.words == search.words:
            search.load_filtered(saved.records_in(self._unread_pieces, self._folder), threads)
            self._budget.check()
        elif not self._has_gap:
            self._saved = replace(saved, sifted=[], words=search.words)
        self._unread_logs = []
        self._unread_pieces = []
        self._noted_pieces = search.filtered_pieces
        self._noted_at = self._budget.limits.elapsed

    def note_filtering(self, search: kernels.BottomUpSearch) -> None:
        if self._is_due() and not self._has_gap and self._saved.levels:
            self._update(sifted=self._filtered_files(search, search.filtered_pieces))

    def note_layer(self, search: kernels.BottomUpSearch, answer: bool | None) -> None:
        """After the answer yes, the last logs stay: closing that height again gives the tree."""
        if answer is False:
            self._update(is_refuted=True, levels=[], found=[], discarded=[], progress=[], sifted=[])
        elif answer is None and not self._has_gap:
            layers = [*self._saved.levels, self._filtered_files(search, search.layer_pieces)]
            self._update(
                levels=layers,
                found=[],
                progress=self._progress_of(search),
                sifted=[],
                heaviest=search.heaviest,
            )

    def note_failure(self, search: kernels.BottomUpSearch) -> None:
        """Its limit on the load was too low, so it is worth nothing but that knowledge."""
        self._update(heaviest=search.heaviest, seconds=0)

    def _is_due(self) -> bool:
        limits = self._budget.limits
        least, most = SAVE_SECONDS
        pause = min(max(least, SAVE_SHARE * self._saved.seconds), most)
        return limits.expired or limits.elapsed >= self._noted_at + pause

    def _progress_of(self, search: kernels.BottomUpSearch) -> list[int]:
        self._stamps[PROGRESS] = search.stamp
        return list(search.progress().tolist())

    def _filtered_files(self, search: kernels.BottomUpSearch, count: int) -> list[str]:
        pieces = {str(i): search.layer_piece(i) for i in range(self._noted_pieces, count)}
        self._noted_pieces = count
        return self._saved.sifted + ([self._file_of(pieces)] if pieces else [])

    def _log_file(self, log: StampedRecords) -> list[str]:
        _, records = log
        return [self._file_of({"log": log})] if len(records) else []

    def _file_of(self, parts: dict[str, StampedRecords]) -> str:
        (stamp,) = {stamp for stamp, _ in parts.values()}
        name = self._folder.put({key: records for key, (_, records) in parts.items()})
        self._stamps[name] = stamp
        return name

    def _update(self, **changes: Any) -> None:
        now = self._budget.limits.elapsed
        saved = replace(self._saved, seconds=round(self._saved.seconds + now - self._noted_at, 3))
        saved = replace(saved, **changes)
        saved.stamps = {name: self._stamps[name] for name in [*saved.files[1:], PROGRESS]}
        self._saved = saved
        self._noted_at = now
        self._checkpoint.update(saved)
