"""One small graph in every text format, saved in the ways that people save files."""

import bz2
import gzip
import io
import lzma

import pytest
from oracle import shared, shared_rows

import treedepth as td

# A triangle with a tail. In each sample the vertices come in this order.
EDGES = {(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)}
SAMPLES = {
    "a.gr": "c café\np tdp 5 5\n1 2\n1 3\n2 3\n3 4\n4 5\n",
    "a.col": "c café\np edge 5 5\ne 1 2\ne 1 3\ne 2 3\ne 3 4\ne 4 5\n",
    "sp.gr": "p sp 5 5\na 1 2 0\na 1 3 7\na 2 3 1\na 3 4 1\na 4 5 1\n",
    "a.g6": "DxC\n",
    "a.s6": ":Da@i~\n",
    "a.graph": "% café\n5 5\n2 3\n1 3\n1 2 4\n3 5\n4\n",
    "a.mtx": "%%MatrixMarket matrix coordinate real general\n"
    "5 5 5\n2 1 0\n3 1 1\n3 2 1\n4 3 1\n5 4 1\n",
    "snap.txt": "# Nodes: 5 Edges: 5\n10\t20\n10\t30\n20\t30\n30\t40\n40\t50\n",
    "out.konect": "% sym unweighted\n% 5 5 5\n1 2\n1 3\n2 3\n3 4\n4 5\n",
    "a.csv": "Source,Target,Weight\nAnn,Zoé,1\nAnn,NA,2\nZoé,NA,1\nNA,Dee,1\nDee,Eve,3\n",
    "a.tsv": "from\tto\nAnn B\tZoé\nAnn B\tCy\nZoé\tCy\nCy\tDee\nDee\tEve\n",
    "a.graphml": "<graphml>\n<graph>\n"
    + "".join(f'<node id="é{v}"/>\n' for v in range(5))
    + "".join(f'<edge source="é{u}" target="é{v}"/>\n' for u, v in EDGES)
    + "</graph>\n</graphml>\n",
    "a.gml": "graph [\n"
    + "".join(f"node [ id {v} ]\n" for v in range(5))
    + "".join(f"edge [ source {u} target {v} ]\n" for u, v in EDGES)
    + "]\n",
    "a.dot": "graph {\n a -- é -- c -- a\n c -- d -- e\n}\n",
    "a.json": '{"nodes": [{"id": "a"}, {"id": "é"}, {"id": "c"}, {"id": "d"}, {"id": "e"}],\n'
    + '"links": ['
    + ",\n".join(f'{{"source": "{"aécde"[u]}", "target": "{"aécde"[v]}"}}' for u, v in EDGES)
    + "]}\n",
}
SAVED = {
    "clean": str.encode,
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "one stray byte": lambda text: text.encode().replace("é".encode(), b"\xe9", 1),
    "decomposed accent": lambda text: text.replace("é", "e\u0301", 1).encode(),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n \n")).encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz of UTF-16": lambda text: lzma.compress(text.encode("utf-16")),
}


def assert_is_the_sample(graph):
    position = {label: index for index, label in enumerate(graph.labels)}
    assert len(graph) == 5
    assert {(position[u], position[v]) for u, v in graph.edges()} == EDGES


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("way", SAVED)
def test_by_name_and_by_content_alone(name, way, tmp_path):
    data = SAVED[way](SAMPLES[name])
    (tmp_path / name.upper()).write_bytes(data)
    assert_is_the_sample(td.read_graph(tmp_path / name.upper()))
    assert_is_the_sample(td.read_graph(io.BytesIO(data)))


@pytest.mark.parametrize("name", [name for name in SAMPLES if not name.endswith("6")])
def test_upper_case(name):
    assert_is_the_sample(td.read_graph(io.StringIO(SAMPLES[name].upper())))


@pytest.mark.parametrize("name", [n for n in SAMPLES if not n.endswith(("6", "json", "graphml"))])
def test_a_title_above_the_header(name, tmp_path):
    (tmp_path / name).write_text("Friends in the survey\n\n" + SAMPLES[name], encoding="utf-8")
    assert_is_the_sample(td.read_graph(tmp_path / name))


@pytest.mark.parametrize("name", [n for n in SAMPLES if not n.endswith(("6", "sv"))])
def test_a_file_without_its_last_line_is_refused(name, tmp_path):
    (tmp_path / name).write_text(SAMPLES[name].rsplit("\n", 2)[0], encoding="utf-8")
    with pytest.raises(td.GraphFormatError) as caught:
        td.read_graph(tmp_path / name)
    assert caught.value.file.endswith(name)
    assert caught.value.line


def test_the_public_files():
    for row in shared_rows("formats/expected.csv"):
        graphs = td.read_graphs(shared(f"formats/{row['file']}"))
        # The list has no counts for its Pajek file. These are from reading its lines.
        expected = int(row["vertices"] or 12), int(row["edges"] or 19)
        graph = next(graphs)
        assert (len(graph), graph.num_edges) == expected, row


def test_the_inputs_that_users_bring():
    for row in shared_rows("as-users-bring/expected.csv"):
        try:
            graph = td.read_graph(shared(f"as-users-bring/{row['file']}"))
        except td.GraphFormatError:
            assert "refuse" in row["outcome"], row
        else:
            assert (str(len(graph)), str(graph.num_edges)) == (row["vertices"], row["edges"]), row
