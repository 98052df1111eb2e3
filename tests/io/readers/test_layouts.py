"""Random graphs in every layout and spelling. Each is read back equal or refused, never misread."""

import io
import json
import random
import tarfile
import zipfile
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io as scipy_io

import treedepth as td

NAMES = [
    f"{a}{b}" for a in ("An", "Bo", "Cé", "Du", "El", "Fy") for b in ("na", "rt", "sh", "lk", "mi")
]
SPELLINGS = {
    "from 0": lambda n: list(range(n)),
    "from 1": lambda n: list(range(1, n + 1)),
    "gaps": lambda n: [7 * v + 100 for v in range(n)],
    "names": lambda n: NAMES[:n],
    "with blanks": lambda n: [f"{NAMES[v]} {NAMES[-1 - v % 3]}" for v in range(n)],
}


def lines(rows):
    return "".join(f"{row}\n" for row in rows)


def each_edge(pattern, top=""):
    def write(graph, rng):
        edges = list(graph.edges)
        if rng.random() < 0.5:
            edges = [rng.sample(edge, 2) for edge in rng.sample(edges, len(edges))]
        counts = {"n": len(graph), "m": len(edges)}
        rows = (
            pattern.format(u=u, v=v, i=i, w=rng.randint(1, 9)) for i, (u, v) in enumerate(edges)
        )
        return top.format(**counts) + lines(rows)

    return write


def each_vertex(pattern, between):
    return lambda graph, rng: lines(
        pattern.format(v, between.join(map(str, graph[v]))) for v in graph
    )


def saved_by(write):
    def save(graph, rng):
        write(graph, file := io.BytesIO())
        return file.getvalue()

    return save


def frame(graph):
    return nx.to_pandas_adjacency(graph, dtype=int)


def weighted_matrix(graph, rng):
    return lines(" ".join(map(str, row)) for row in nx.to_numpy_array(graph) * 2.5)


def harwell_boeing(graph, rng):
    scipy_io.hb_write(
        file := io.StringIO(), nx.to_scipy_sparse_array(graph, dtype=float, format="csc")
    )
    return file.getvalue()


def tgf(graph, rng):
    number = {v: i for i, v in enumerate(graph, 1)}
    return lines(
        [
            *(f"{number[v]} {v}" for v in graph),
            "#",
            *(f"{number[u]} {number[v]} x" for u, v in graph.edges),
        ]
    )


def zipped(graph, rng):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("data/README.txt", "1 2\n")
        archive.writestr("data/edges.csv", each_edge("{u},{v}", "from,to\n")(graph, rng))
    return file.getvalue()


def tarred(graph, rng):
    members = {"g/g.json": json.dumps(nx.node_link_data(graph, edges="links")), "g/g_b.mtx": "1 1"}
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w:gz") as archive:
        for name, text in members.items():
            (entry := tarfile.TarInfo(name)).size = len(text.encode())
            archive.addfile(entry, io.BytesIO(text.encode()))
    return file.getvalue()


ANY, WORDS, NUMBERS, DENSE = (
    list(SPELLINGS),
    list(SPELLINGS)[:4],
    list(SPELLINGS)[:3],
    list(SPELLINGS)[:2],
)
# The writer, the spellings that it can hold, and whether it keeps isolated vertices and labels.
LAYOUTS = {
    "pairs.txt": (each_edge("{u} {v}"), WORDS, ""),
    "quoted.txt": (each_edge('"{u}" "{v}"'), ANY, ""),
    "weights.txt": (each_edge("{u} {v} {w}"), WORDS, ""),
    "tabs.txt": (each_edge("{u}\t{v}\t0.{w}"), ANY, ""),
    "header.csv": (each_edge("{w};{u};{v}", "Weight;Source;Target\n"), ANY, ""),
    "numbered.csv": (each_edge("{i},{u},{v}", ",0,1\n"), ANY, ""),
    "row numbers.csv": (each_edge("{i},{u},{v}"), ["names", "with blanks"], ""),
    "arrows.txt": (each_edge("{u} -> {v}"), ANY, ""),
    "dashes.txt": (each_edge("{u} -- {v};"), ANY, ""),
    "tuples.txt": (each_edge("({u!r}, {v!r})"), ANY, ""),
    "letters.txt": (each_edge("e {u} {v}"), NUMBERS, ""),
    "relation.sif": (each_edge("{u}\tpp\t{v}"), ANY, ""),
    "relation.txt": (each_edge("{u} pp {v}"), ["names"], ""),
    "n m.txt": (each_edge("{u} {v}", "{n} {m}\n"), DENSE, "isolated, positions"),
    "n m weights.txt": (each_edge("{u} {v} {w}", "{n} {m}\n"), DENSE, "isolated, positions"),
    "n then m.txt": (each_edge("{u} {v}", "{n}\n{m}\n"), DENSE, "isolated, positions"),
    "n.txt": (each_edge("{u} {v}", "{n}\n"), DENSE, "isolated, positions"),
    "clauses.cnf": (each_edge("-{u} {v} 0", "p cnf {n} {m}\n"), ["from 1"], "isolated"),
    "list.txt": (lambda g, rng: str(list(g.edges(data=rng.random() < 0.5))), ANY, ""),
    "array.txt": (lambda g, rng: str(np.array(g.edges)), NUMBERS, ""),
    "dict.txt": (lambda g, rng: str(nx.to_dict_of_lists(g)), ANY, "isolated"),
    "colons.txt": (each_vertex("{}: {}", " "), WORDS, "isolated"),
    "commas.txt": (each_vertex("{}: [{}]", ", "), ANY, "isolated"),
    "lists.adjlist": (saved_by(nx.write_adjlist), WORDS, "isolated"),
    "lists.txt": (lambda g, rng: lines(nx.generate_adjlist(g)), WORDS, "isolated"),
    "both ways.txt": (each_vertex("{} {}", " "), WORDS, "isolated"),
    "heads.lgl": (lambda g, rng: lines(f"# {v}\n{lines(g[v])}" for v in g), WORDS, "isolated"),
    "sections.txt": (tgf, ANY, "isolated"),
    "labelled.csv": (lambda g, rng: frame(g).to_csv(), ANY, "isolated"),
    "columns only.csv": (
        lambda g, rng: frame(g).to_csv(index=False),
        [*DENSE, "names"],
        "isolated",
    ),
    "bare.csv": (lambda g, rng: frame(g).to_csv(index=False, header=False), ["from 0"], "isolated"),
    "matrix.txt": (weighted_matrix, ["from 0"], "isolated"),
    "matrix.json": (lambda g, rng: str(frame(g).to_numpy().tolist()), ["from 0"], "isolated"),
    "matrix.rb": (harwell_boeing, ["from 1"], "isolated"),
    "pajek.net": (saved_by(nx.write_pajek), ANY, "isolated"),
    "gephi.gexf": (saved_by(nx.write_gexf), ANY, "isolated"),
    "cytoscape.json": (lambda g, rng: json.dumps(nx.cytoscape_data(g)), ANY, "isolated"),
    "adjacency.json": (lambda g, rng: json.dumps(nx.adjacency_data(g)), ANY, "isolated"),
    "neighbours.json": (lambda g, rng: json.dumps(nx.to_dict_of_lists(g)), ANY, "isolated"),
    "records.json": (lambda g, rng: nx.to_pandas_edgelist(g).to_json(orient="records"), ANY, ""),
    "edges.xlsx": (saved_by(lambda g, file: nx.to_pandas_edgelist(g).to_excel(file)), ANY, ""),
    "download.zip": (zipped, ANY, ""),
    "download.tar.gz": (tarred, ANY, "isolated"),
}


def random_graph(rng):
    n = rng.randint(4, 24)
    kind = rng.choice(["any", "any", "any", "regular", "tree", "cycle"])
    if kind == "regular":
        return nx.random_regular_graph(3, n - n % 2, seed=rng)
    if kind != "any":
        return nx.random_labeled_tree(n, seed=rng) if kind == "tree" else nx.cycle_graph(n)
    graph = nx.empty_graph(n)
    graph.add_edges_from(
        rng.sample(
            list(combinations(range(n), 2)), rng.randint(n - 1, min(3 * n, n * (n - 1) // 2))
        )
    )
    return graph


def as_text(graph):
    return {*map(str, graph)}, {frozenset(map(str, edge)) for edge in graph.edges}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_is_read_back_or_refused(name, tmp_path, full):
    write, spellings, keeps = LAYOUTS[name]
    rng, refused, tries = random.Random(name), 0, 1500 if full else 40
    for _ in range(tries):
        shape = random_graph(rng)
        labels = SPELLINGS[rng.choice(spellings)](len(shape))
        graph = nx.empty_graph(labels)
        graph.add_edges_from((labels[u], labels[v]) for u, v in shape.edges)
        content = write(graph, rng)
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        try:
            found = td.read_graph(tmp_path / name).to_networkx()
        except td.GraphFormatError:
            refused += 1
            continue
        if "isolated" not in keeps:
            graph.remove_nodes_from(list(nx.isolates(graph)))
        if "positions" in keeps and not graph[labels[0]]:  # ids may then start at 0 or at 1
            assert nx.is_isomorphic(found, graph), content
        else:
            assert as_text(found) == as_text(graph), content
    # Only where two readings fit small graphs may a good part be refused.
    assert refused <= tries * (0.5 if name in ("n m.txt", "lists.txt") else 0.12)


def test_a_workbook_with_several_sheets(tmp_path):
    edges = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"]})
    for second in "Edges", "More":
        with pd.ExcelWriter(tmp_path / f"{second}.xlsx") as book:
            pd.DataFrame({"id": ["a"]}).to_excel(book, sheet_name="Nodes")
            edges.to_excel(book, sheet_name=second)
    assert td.read_graph(tmp_path / "Edges.xlsx").labels == ("a", "b", "c")
    with pytest.raises(td.GraphFormatError, match="Nodes, More all hold data"):
        td.read_graph(tmp_path / "More.xlsx")


def test_an_archive_must_hold_one_graph_within_the_limit(monkeypatch):
    def archive(*names):
        with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as packed:
            for name in names:
                packed.writestr(name, "1 2\n" * 100_000)
        return io.BytesIO(file.getvalue())

    assert td.read_graph(archive("x/out.x", "x/meta.x", "x/README.x", "__MACOSX/x")).num_edges == 1
    with pytest.raises(td.GraphFormatError, match=r"several files .*a\.gr, b\.gr"):
        td.read_graph(archive("a.gr", "b.gr"))
    monkeypatch.setattr("treedepth._io.readers.source.MAX_BYTES", 200_000)
    with pytest.raises(td.GraphFormatError, match="larger than the limit"):
        td.read_graph(archive("a.txt"))
