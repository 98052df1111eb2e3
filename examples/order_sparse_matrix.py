"""Factorise a sparse matrix in our order and in METIS's. Needs SciPy and pymetis."""

import numpy as np
import pymetis
from scipy import sparse
from scipy.sparse.linalg import splu

import treedepth as td

line = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(60, 60))
laplacian = sparse.csc_array(sparse.kronsum(line, line, format="csc"))
graph = td.Graph(laplacian)

neighbours = [graph.neighbors(vertex) for vertex in graph.labels]
orders = {
    "as given": np.arange(len(graph)),
    "METIS": np.array(pymetis.nested_dissection(adjacency=neighbours)[0]),
    "treedepth": td.solve(graph, method="heuristic", time_limit=2).forest.permutation(),
}
for name, order in orders.items():
    factors = splu(laplacian[order][:, order], permc_spec="NATURAL", diag_pivot_thresh=0)
    lower = factors.L
    # A column waits for every earlier one that has an entry in its row.
    steps = np.ones(len(graph), dtype=int)
    for column in range(len(graph)):
        rows = lower.indices[lower.indptr[column] : lower.indptr[column + 1]]
        rows = rows[rows > column]
        steps[rows] = np.maximum(steps[rows], steps[column] + 1)
    print(f"{name}: {lower.nnz} entries in the factor, {steps.max()} steps in parallel")
