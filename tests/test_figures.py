"""The figures in the docs are those of the committed file, and the full run writes such a file."""

import copy
import re
import sys

import contests
import full_run
import networkx as nx
import publish
import pytest
from figures import Figures
from oracle import ROOT
from report import filled
from sections import proofs, sections


@pytest.mark.parametrize("name", publish.PAGES)
def test_a_page_agrees_with_the_file(name):
    page, written = (ROOT / name).read_text("utf-8"), sections(Figures.read())
    places = set(re.findall(r"<!-- ([\w-]+) -->", page)) - {"end"}
    assert places == ({"headline"} if name == "README.md" else set(written) - {"headline"})
    assert page == filled(page, written), "run benchmarks/publish.py"


def test_a_changed_measurement_changes_the_readme():
    figures, page = Figures.read(), (ROOT / "README.md").read_text("utf-8")
    for suite, key, value in ("orders", "flops", 9), ("trees", "depth", 10**6):
        changed = copy.deepcopy(figures)
        changed.suites[suite][0][key] = value
        assert filled(page, sections(changed)) != page


def test_every_plot_is_drawn_and_shown(tmp_path):
    (tmp_path / "docs/images").mkdir(parents=True)
    for name in publish.PAGES:
        (tmp_path / name).write_text("<!-- headline -->\nstale\n<!-- end -->")
    publish.main(["--project", str(tmp_path)])
    assert "stale" not in (tmp_path / "README.md").read_text("utf-8")
    shown = re.findall(r"\]\(images/(.*)\)", (ROOT / "docs/benchmarks.md").read_text("utf-8"))
    assert sorted(shown) == sorted(path.name for path in (tmp_path / "docs/images").iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="the benchmark reads /proc")
def test_the_full_run_counts_proofs_and_names_a_false_one(tmp_path, gr, capsys, monkeypatch):
    monkeypatch.setattr(contests, "PROOF_SECONDS", 60)
    (tmp_path / "named").mkdir()
    gr(nx.path_graph(3), "named/path.gr")
    words = [str(tmp_path), "--suites", "proofs", "--out", str(tmp_path / "figures")]
    words += ["--exact", r"right=printf '2\n2\n0\n2\n'", "--exact", r"deep=printf '3\n0\n1\n2\n'"]
    full_run.main([*words, "--exact", "silent=true"])
    assert "deep on path: claims 3, but 2 is possible" in capsys.readouterr().out
    table = proofs(Figures.read(tmp_path / "figures").suites["proofs"])
    assert "| treedepth | right | deep | silent |" in table
    assert "| symmetric | 1 | 1 | 1 | 1 | 0 |" in table
