"""Floors as arrays, beside the branch sets of their minor."""

import numpy as np

from treedepth._model.floors import Floors
from treedepth._run.checkpoint.folder import Arrays


def floor_arrays(floors: Floors | None) -> Arrays:
    return {"parts": floors.parts, "heights": floors.heights} if floors else {}


def floors_in(arrays: Arrays) -> Floors | None:
    if "parts" not in arrays:
        return None
    return Floors(np.array(arrays["parts"]), np.array(arrays["heights"]))
