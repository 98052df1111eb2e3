"""The C++ kernels, in the fastest build that this processor can run."""

import os
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from treedepth._native import _plain as kernels
else:
    from treedepth._native._cpu import runs_avx2_build

    if runs_avx2_build() and os.environ.get("TREEDEPTH_KERNELS") != "plain":
        from treedepth._native import _avx2 as kernels
    else:
        from treedepth._native import _plain as kernels

Records = NDArray[np.uint16]
#: The search and the height that some records are from, and the records with their stamp.
Stamp = tuple[int, int]
StampedRecords = tuple[Stamp, Records]
Ints = NDArray[np.int32]
Csr = kernels.Csr
Meter = kernels.Meter

__all__ = ["Csr", "Ints", "Meter", "Records", "Stamp", "StampedRecords", "kernels"]
