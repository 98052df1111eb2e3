"""`treedepth.order` beside METIS, NESDIS and AMD, in one process and judged by CHOLMOD.

It needs SciPy and the libraries that suitesparse.py names.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import sections
import suitesparse
from files import graph_name, parser_with_data
from processes import Stopwatch
from report import Row
from scipy import sparse

import treedepth as td

_PATTERNS = "real/*.gr*", "field/large/*.gr*"
_FILL_TIMES = 10


def main(argv: Sequence[str] | None = None) -> None:
    parser = parser_with_data(__doc__)
    parser.add_argument("--only", default="*", metavar="PATTERN")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--quick", action="store_true", help="only the order without options")
    arguments = parser.parse_args(argv)
    measured = rows(arguments.data, arguments.only, arguments.seed, arguments.quick)
    print(sections.orders(list(measured)))


def rows(data: Path, only: str = "*", seed: int = 0, is_quick: bool = False) -> Iterator[Row]:
    td.order(sparse.eye(2, format="csr"))  # the imports are not timed
    for pattern in _PATTERNS:
        for path in sorted(data.glob(pattern)):
            if path.match(only):
                found = ratios(matrix_of(path), seed, is_quick)
                rounded = {name: round(float(ratio), 4) for name, ratio in found.items()}
                yield {"graph": graph_name(path)} | rounded


def matrix_of(path: Path) -> Any:
    graph = td.read_graph(path)._csr
    rows = np.ones(len(graph.targets)), graph.targets.copy(), graph.offsets.copy()
    return sparse.csr_matrix(rows, shape=(graph.size, graph.size))


def ratios(matrix: Any, seed: int, is_quick: bool) -> dict[str, float]:
    """Ours over METIS's. The flops with `fill` are over the fewest of any peer."""
    ours = partial(td.order, threads=1, seed=seed)
    metis, metis_seconds = _judged(suitesparse.metis, matrix)
    found, seconds = _judged(ours, matrix)
    row = {"time": seconds / metis_seconds}
    row |= {
        name.replace("_", " "): a / b
        for name, a, b in zip(found._fields, found, metis, strict=True)
    }
    if not is_quick:
        row["time on two threads"] = _judged(partial(ours, threads=2), matrix)[1] / metis_seconds
        for_fill = partial(ours, objective="fill", time_limit=_FILL_TIMES * metis_seconds)
        fill, _ = _judged(for_fill, matrix)
        others = (_judged(way, matrix)[0] for way in (suitesparse.nesdis, suitesparse.amd))
        row["flops with `fill`"] = fill.flops / min(f.flops for f in (metis, *others))
    return row


def _judged(way: Callable[[Any], np.ndarray], matrix: Any) -> tuple[suitesparse.Factor, float]:
    watch = Stopwatch()
    order = way(matrix)
    seconds = watch.seconds
    return suitesparse.analysed(matrix, order), seconds


if __name__ == "__main__":
    main()
