"""Run the examples, and those in the docstrings."""

import doctest
import importlib
import pkgutil
import re
import runpy

import numpy as np
import pytest
from oracle import ROOT

import treedepth as td


def output_of(name, capsys):
    runpy.run_path(str(ROOT / "examples" / name))
    return capsys.readouterr().out


def test_networkx(capsys):
    assert output_of("with_networkx.py", capsys).startswith("8 <= tree-depth <= 8")


def test_sparse_matrix(capsys):
    pytest.importorskip("sksparse")
    printed = output_of("order_sparse_matrix.py", capsys)
    given, metis, ours = np.array(
        re.findall(r"(\d+) entries.* residual (.*)", printed), dtype=float
    )
    assert ours[0] < 1.1 * metis[0] < given[0] and ours[1] < 1e-9


def test_contraction_hierarchy(capsys):
    pytest.importorskip("pymetis"), pytest.importorskip("routingkit_cch")
    metis, ours, dijkstra = re.findall(
        r"trip is (\d+)", output_of("contraction_hierarchy.py", capsys)
    )
    assert metis == ours == dijkstra


def test_independent_sets(capsys):
    assert output_of("count_independent_sets.py", capsys) == "5598861 independent sets\n"  # A006506


def test_docstrings():
    modules = [
        importlib.import_module(m.name)
        for m in pkgutil.walk_packages(td.__path__, "treedepth.")
        if "._native." not in m.name
    ]
    # The public classes say that they live in the package itself, which lists them on request.
    for name in td.__all__:
        getattr(td, name)
    results = [doctest.testmod(module) for module in [td, *modules]]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 10
