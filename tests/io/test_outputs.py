import csv
import io
import sys
import warnings
from itertools import combinations
from xml.etree import ElementTree

import networkx as nx
import pytest
from matplotlib.text import Text

import treedepth as td
from treedepth._io.drawing.tree_layout import place_forest
from treedepth._io.writers import render

HOSTILE = ["=1+1", "@x", 'a"\\N', "$\\frac$", "<b>&amp;", "\x1b[2J\n", "-3"]
RESULT = td.solve(nx.path_graph(HOSTILE))


def texts_in(svg):
    return {
        element.text
        for element in ElementTree.fromstring(svg).iter()
        if element.tag.endswith("text")
    }


def test_csv_holds_the_tree_and_no_formula():
    rows = list(csv.DictReader(io.StringIO(render(RESULT, "csv"))))
    assert [row["vertex"] for row in rows] == ["'=1+1", "'@x", *HOSTILE[2:5], "\\x1b[2J\\n", "'-3"]
    assert rows[0] == {"vertex": "'=1+1", "parent": "'@x", "level": "3", "rank": "1"}
    assert rows[3]["parent"] == ""


def test_order_has_one_line_for_each_vertex():
    lines = render(RESULT, "order").splitlines()
    assert (len(lines), lines[-1]) == (7, "$\\frac$")


def test_dot_reads_back_as_the_tree():
    text = render(RESULT, "dot")
    assert nx.is_tree(td.read_graph(io.StringIO(text)).to_networkx())
    assert '[label="a\\"\\\\N"]' in text
    assert "<b>&amp;amp;" in text


@pytest.mark.parametrize("format", ["text", "csv", "order", "dot", "json"])
def test_no_output_steers_the_terminal(format):
    assert "\x1b" not in render(RESULT, format)


def test_labels_stay_text_in_a_picture():
    assert texts_in(RESULT._repr_svg_()) >= {*HOSTILE[:5], "tree-depth 3, proved optimal"}


@pytest.mark.parametrize(
    "graph", [nx.Graph(), nx.empty_graph(70), nx.complete_graph(70), nx.star_graph(900)]
)
def test_odd_graphs_can_be_drawn(graph, tmp_path):
    td.solve(graph).draw(tmp_path / "picture.png")
    assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")


def test_a_large_tree_is_folded_and_keeps_its_deepest_path():
    forest = td.solve(nx.grid_2d_graph(40, 40), method="heuristic", time_limit=0.5).forest
    nodes = place_forest(forest, fold=True)[1:]
    assert len(nodes) < 100
    assert (
        max(max(node.bottom, node.hidden_to) for node in nodes if node.is_deepest) == forest.depth
    )


def test_the_command_draws_a_saved_result(cli, gr, tmp_path):
    path = gr(nx.grid_2d_graph(12, 12))
    cli("solve", path, "--time-limit", 0.5, "-o", "r.json")
    assert cli("draw", path, "r.json", "--time-limit", 0.2, "-o", "p.svg").returncode == 0
    depth = td.verify(td.read_graph(path), tmp_path / "r.json")
    assert any(
        text.endswith(f"≤ tree-depth ≤ {depth}")
        for text in texts_in((tmp_path / "p.svg").read_bytes())
    )
    assert cli("draw", path, "-o", "p.bmp").returncode == 2


def test_a_missing_extra_says_how_to_install_it(monkeypatch):
    for name in [name for name in sys.modules if name.startswith("treedepth._io.drawing")]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert RESULT._repr_svg_() is None
    with pytest.raises(ImportError, match=r"treedepth\[draw\]"):
        RESULT.draw()


def test_ordinary_text_is_not_escaped_and_no_two_labels_collide():
    ordinary = ["San\xa0Remo", "\u0645\u06cc\u200c\u0631", "\U0001f469\u200d\U0001f52c", "a\\b"]
    tricky = ["a\nb", "a\\nb", "a\\\nb", "a\\\\nb", "\x1b", "\\x1b"]
    lines = render(td.solve(nx.path_graph(ordinary + tricky)), "order").split("\n")[:-1]
    assert (set(lines) >= set(ordinary), len(set(lines))) == (True, 10)


def test_labels_in_a_full_picture_do_not_overlap():
    graph = nx.relabel_nodes(nx.barabasi_albert_graph(58, 2, seed=1), lambda v: f"Person {v}")
    picture = td.solve(graph, method="heuristic").draw()
    for axes in picture.axes[:2]:
        picture.draw_without_rendering()
        boxes = [Text.get_window_extent(text) for text in axes.texts]
        assert len(boxes) == 58
        assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_a_letter_that_the_default_font_lacks_comes_from_another():
    # matplotlib ships STIX, which has this letter, as a CJK font has its own.
    picture = td.solve([("\u2a00\U0001d49c", "b")]).draw()
    with warnings.catch_warnings(action="error"):
        picture.savefig(io.BytesIO(), format="png")
