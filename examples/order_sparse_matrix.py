"""Solve a 3D Poisson problem with CHOLMOD, in our order and in METIS's. Needs scikit-sparse."""

import time

import numpy as np
from scipy import sparse
from sksparse.cholmod import cholesky

import treedepth as td

line = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(20, 20))
matrix = sparse.csc_matrix(sparse.kronsum(sparse.kronsum(line, line), line))
load = np.ones(matrix.shape[0])


def factor_as_given():
    return np.arange(len(load)), cholesky(matrix, ordering_method="natural")


def factor_by_metis():
    return np.arange(len(load)), cholesky(matrix, ordering_method="metis")


def factor_in_our_order():
    p = td.order(matrix)
    return p, cholesky(matrix[p][:, p], ordering_method="natural")


for way in factor_as_given, factor_by_metis, factor_in_our_order:
    started = time.perf_counter()
    p, factor = way()
    solution = np.empty_like(load)
    solution[p] = factor(load[p])
    seconds = time.perf_counter() - started
    residual = np.abs(matrix @ solution - load).max()
    entries = factor.L().count_nonzero()
    print(f"{way.__name__}: {entries} entries, {seconds:.2f} s in all, residual {residual:.0e}")
