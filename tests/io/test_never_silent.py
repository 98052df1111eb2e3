"""A table is read right, or with a warning, or refused. A clean one is read quietly."""

import csv
import io
import random
import warnings
from collections import Counter, namedtuple

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

import treedepth as td

KITE = nx.krackhardt_kite_graph()
EDGES = list(KITE.edges)
U, V = map(list, zip(*EDGES, strict=True))
FRAME = pd.DataFrame({"source": U, "target": V})
MATRIX = nx.to_numpy_array(KITE, dtype=int)
ROWS = sparse.csr_matrix(MATRIX)


def lines(pattern, top=""):
    return top + "".join(pattern.format(u=u, v=v, i=i + 1) + "\n" for i, (u, v) in enumerate(EDGES))


def read(given, **options):
    """Return the edges as text, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        if isinstance(given, str | bytes):
            file = io.BytesIO(given if isinstance(given, bytes) else given.encode())
            graph = td.read_graph(file, **options)
        else:
            graph = td.Graph(given, **options)
    return spelled(graph.edges()), [str(w.message) for w in caught if w.category is td.GraphWarning]


def spelled(edges):
    return {frozenset(str(end).removesuffix(".0") for end in edge) for edge in edges}


QUIET = {
    "polars with a row index": lambda: pl.DataFrame({"source": U, "target": V}).with_row_index(),
    "lazy polars": lambda: pl.LazyFrame({"to": V, "w": 1, "from": U}),
    "Arrow": lambda: pa.table({"id": list(range(len(U))), "src": U, "dst": V}),
    "itertuples": FRAME.itertuples,
    "to_dict": FRAME.to_dict,
    "to_dict by row": lambda: FRAME.to_dict("index"),
    "records": FRAME.to_records,
    "networkx's dicts": lambda: lines("{u} {v} {{'weight': {i}, 'kind': 'a b'}}"),
    "rows and columns": lambda: lines("{u} {v} -1.5", "10 10\n"),
    "R's names for numbers": lambda: pd.DataFrame(MATRIX).add_prefix("X").to_csv(),
    "names in an array": lambda: np.array([("from", "to"), *EDGES]),
    "tiny entries": lambda: 1e-15 * MATRIX,
    "ends in the index": lambda: FRAME.assign(km=2.5, lanes=2).set_index(["source", "target"]),
    "one end in the index": lambda: FRAME.assign(amount=U).set_index("source"),
    "a series of weights": lambda: FRAME.assign(w=0.5).set_index(["source", "target"])["w"],
    "a series of neighbours": lambda: pd.Series({v: list(KITE[v]) for v in sorted(KITE)[::-1]}),
    "a matrix as dicts": lambda: pd.DataFrame(MATRIX).to_dict(),
    "vertices and edges": lambda: (list(KITE), EDGES),
    "sets by name": lambda: {"vertices": set(KITE), "edges": set(EDGES)},
    "edges with records": lambda: {edge: {"colour": "red"} for edge in EDGES},
    "compressed rows": lambda: (ROWS.indptr, ROWS.indices),
    "from_csr": lambda: td.Graph.from_csr(ROWS.indptr.tolist(), ROWS.indices),
    "coordinates": lambda: sparse.find(ROWS),
    "edge_index": lambda: {"edge_index": np.array([U, V])},
    "csv.reader": lambda: csv.reader(io.StringIO(FRAME.to_csv(index=False))),
    "names in a comment": lambda: lines("17{i}00 {u} {v}", "# when from to\n"),
    "Markdown": lambda: lines("| {u} | {v} |", "| from | to |\n| :--- | ---: |\n"),
    "one name twice": lambda: FRAME.set_axis(["id", "id"], axis=1),
    "a margin": lambda: lines(",,{u},{v}"),
    "R's row names": lambda: lines('"{i}" {u} {v}', '"source" "target"\n'),
    "two rows of titles": lambda: lines("{u},{v}", ",,Style\nVertex 1,Vertex 2,Colour\n"),
    "two rows of floats": lambda: "\n".join(" ".join(f"{x:.3e}" for x in row) for row in (U, V)),
    "times behind": lambda: lines("{u} {v} 1700{i}"),
    "fractions behind": lambda: lines("{u} {v} 0.{i}5"),
    "Graphology": lambda: str(
        {"nodes": [{"key": v} for v in KITE], "edges": FRAME.to_dict("records")}
    ).replace("'", '"'),
}


@pytest.mark.parametrize("name", QUIET)
def test_what_says_what_it_is_is_read_quietly(name):
    assert read(QUIET[name]()) == (spelled(EDGES), [])


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "dia", "bsr"])
def test_npz(layout):
    matrix = (
        sparse.triu(ROWS).tobsr((2, 5)) if layout == "bsr" else sparse.triu(ROWS, format=layout)
    )
    sparse.save_npz(file := io.BytesIO(), matrix)
    assert read(file.getvalue()) == (spelled((u + 1, v + 1) for u, v in EDGES), [])


def test_npz_loads_no_pickle():
    np.savez(file := io.BytesIO(), format=np.array([print], dtype=object))
    with pytest.raises(td.GraphFormatError, match="allow_pickle"):
        read(file.getvalue())


LONG = pd.DataFrame(MATRIX).stack().rename_axis(["from", "to"]).reset_index(name="weight")
TWO_MODE = spelled((f"L{u}", f"R{v}") for u, v in EDGES)
SENTINEL = np.where(MATRIX, 3, -1) + np.eye(10, dtype=int)
# The input, what the warning names, the option that settles it, and then the edges.
DOUBTS = {
    "times in front": (lines("9{i}0 {u} {v}"), "--columns", {"columns": [2, 3]}, spelled(EDGES)),
    "weights in front": (
        [(0.5, *e) for e in EDGES],
        "columns=",
        {"columns": [2, 3]},
        spelled(EDGES),
    ),
    "all pairs": (LONG, "no_edge=0", {"no_edge": 0}, spelled(EDGES)),
    "all pairs in a file": (LONG.to_csv(), "--no-edge 0", {"no_edge": 0}, spelled(EDGES)),
    "a sentinel": (SENTINEL, "no_edge=-1", {"no_edge": -1}, spelled(EDGES)),
    "two modes": (lines("{u},{v}", "pupil,club\n"), "--two-mode", {"two_mode": True}, TWO_MODE),
    "one mode": (
        pd.DataFrame({"pupil": U, "friend": V}),
        "two_mode=False",
        {"two_mode": False},
        spelled(EDGES),
    ),
    "an edge as names": (
        pd.read_csv(io.StringIO(lines("{u},{v}"))),
        "header=False",
        {"header": False},
        spelled(EDGES),
    ),
    "an edge of words as names": (
        pd.read_csv(io.StringIO(lines("n{u},n{v}"))),
        "header=False",
        {"header": False},
        spelled((f"n{u}", f"n{v}") for u, v in EDGES),
    ),
    "names above names": (
        [["src", "dst"], ["ann", "bo"]],
        "header=False",
        {"header": False},
        spelled([("src", "dst"), ("ann", "bo")]),
    ),
    "numbers as names": (
        pd.DataFrame([(u + 1, v + 1, 0.5) for u, v in EDGES]).to_csv(index=False),
        "--header",
        {"header": True, "columns": [1, 2]},
        spelled((u + 1, v + 1) for u, v in EDGES),
    ),
    "a dict of rows": (
        FRAME.set_axis(["x", "y"], axis=1).to_dict("index"),
        "columns=",
        {"columns": ["x", "y"]},
        spelled(EDGES),
    ),
    "a named index": (
        FRAME.set_axis(["x", "y"], axis=1).rename_axis("line"),
        "columns=",
        {"columns": ["x", "y"]},
        spelled(EDGES),
    ),
    "a dict of columns": ({"x": U, "y": V}, "columns=", {"columns": ["x", "y"]}, spelled(EDGES)),
}


@pytest.mark.parametrize("name", DOUBTS)
def test_a_choice_is_told_and_can_be_overruled(name):
    given, option, options, edges = DOUBTS[name]
    (warning,) = read(given)[1]
    assert option in warning and "\n" not in warning
    assert read(given, **options) == (edges, [])


@pytest.mark.parametrize(
    ("given", "said"),
    [
        (pd.crosstab(pd.Series(U + V), pd.Series(V + U), margins=True), "totals"),
        (FRAME.astype({"target": str}), "are read as two vertices"),
        ('from,to\na,"b, c"\nb,c\nc,d\n', "is read as one vertex"),
        (Counter(EDGES).items(), "an edge and a number"),
        (lines("n{u}[x] --> n{v}[y]"), "brackets"),
        (lines("{u}-{v}"), "pairs such as 1-2"),
        (lines("arc({u}, {v})."), "is no name"),
        ("source,target\n1.23457E+17,1.23458E+17\n", "rounded"),
        ("s td 1 2 2\nb 1 1 2\n", "tree decomposition"),
        ([([1], 2)], "cannot name a vertex"),
        (",ann,bo\n", "may be a header"),
        ("ann,bo,cy,di\n", "may be a header"),
        ([("x", "y"), *EDGES], "header=True"),
        ("0,1\n1,2\n2,3\n3,4\n4,1\n", "--header"),
        (pd.DataFrame([("j", "k"), ("k", "l")], columns=["i", "j"]), "like a first edge"),
        ("%%MatrixMarket matrix array real general\n1 1\n1\n2\n", "stated wrongly"),
        ("*Vertices 2\n*Matrix\n0 1\n1 0\n1 1\n", "stated wrongly"),
        ("*Vertices 2\n*Matrix\n0 1\n", "cut off"),
        ((ROWS.indptr + 1, ROWS.indices), "would run from 0 to 36"),
    ],
)
def test_a_message_names_the_cause(given, said):
    try:
        message = read(given)[1][0]
    except (ValueError, TypeError) as error:
        message = str(error)
    assert said in message


def test_names_in_an_array_that_goes_straight_to_solve():
    with pytest.warns(td.GraphWarning, match="header=True"):
        td.solve(np.array([("from", "to"), *EDGES]))


def test_an_option_that_would_do_nothing_is_refused():
    for given in KITE, ROWS, "p tdp 2 1\n1 2\n":
        with pytest.raises(ValueError, match="are for tables"):
            read(given, no_edge=0)


def test_strict(cli, tmp_path):
    (tmp_path / "edges.txt").write_text(DOUBTS["times in front"][0])
    told, refused = cli("solve", "edges.txt"), cli("solve", "edges.txt", "--strict")
    assert (told.returncode, told.stderr.count("--columns")) == (0, 1)
    assert refused.returncode == 2 and "edges.txt, line 1" in refused.stderr
    assert cli("solve", "edges.txt", "--strict", "--columns", "2,3").returncode == 0
    assert cli("batch", "edges.txt", "--strict").returncode == 1


NAMES = [("source", "target"), ("u", "v"), ("a", "b"), ("gene1", "gene2"), ("left", "right")]
EXTRAS = {
    "weight": lambda rng, row: rng.randint(1, 9),
    "km": lambda rng, row: rng.random(),
    "stamp": lambda rng, row: 1_700_000_000 + 20 * row,
    "id": lambda rng, row: row,
    "layer": lambda rng, row: rng.randint(0, 2),
    "kind": lambda rng, row: rng.choice(["road", "rail"]),
}
WRITERS = {
    "pandas": lambda frame, rng: frame,
    "pandas index": lambda frame, rng: frame.set_index(rng.sample(list(frame), rng.randint(1, 2))),
    "pandas unnamed": lambda frame, rng: pd.DataFrame(frame.to_numpy(dtype=object).tolist()),
    "polars": lambda frame, rng: pl.DataFrame(frame.to_dict("list")),
    "Arrow": lambda frame, rng: pa.table(frame.to_dict("list")),
    "NumPy": lambda frame, rng: frame.to_numpy(),
    "structured": lambda frame, rng: frame.to_records(index=rng.random() < 0.5),
    "tuples": lambda frame, rng: list(frame.itertuples(index=False, name=None)),
    "named tuples": lambda frame, rng: list(
        map(namedtuple("Edge", frame.columns)._make, frame.itertuples(index=False))
    ),
    "dict": lambda frame, rng: frame.to_dict(rng.choice(["dict", "list", "records"])),
    "csv": lambda frame, rng: frame.to_csv(index=rng.random() < 0.3, header=rng.random() < 0.6),
    "json": lambda frame, rng: frame.to_json(orient=rng.choice(["records", "columns"])),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_no_table_comes_back_silently_as_another_graph(writer, full):
    rng, quiet = random.Random(writer), 0
    for _ in range(tries := 2000 if full else 100):
        size = rng.randint(8, 40)
        graph = nx.gnm_random_graph(size, rng.randint(size, 3 * size), seed=rng)
        label = rng.choice([int, lambda v: 7 * v + 100, "v{}".format])
        edges = [[label(v) for v in rng.sample(edge, 2)] for edge in graph.edges]
        frame = pd.DataFrame(rng.sample(edges, len(edges)), columns=rng.choice(NAMES))
        for name in rng.sample(list(EXTRAS), rng.randint(0, 2)):
            column = [EXTRAS[name](rng, row) for row in range(len(frame))]
            frame.insert(rng.randint(0, frame.shape[1]), name, column)
        try:
            found, told = read(WRITERS[writer](frame, rng))
        except (ValueError, TypeError) as error:
            assert "unhashable" not in str(error)
            continue
        assert told or found == spelled(edges), frame.head(8)
        quiet += not told
    assert quiet >= 0.2 * tries


def test_matrices_and_graphs_come_back_quietly():
    rng = random.Random(0)
    for _ in range(30):
        graph = nx.gnp_random_graph(rng.randint(5, 30), rng.uniform(0.2, 0.9), seed=rng)
        nx.set_edge_attributes(graph, {e: rng.randint(1, 9) for e in graph.edges}, "weight")
        frame = nx.to_pandas_adjacency(graph)
        rows = nx.to_scipy_sparse_array(graph, format=rng.choice(["csr", "coo", "lil", "dok"]))
        for given in graph, rows, frame.sample(frac=1), frame.to_numpy(), frame.to_csv():
            assert read(given) == (spelled(graph.edges), [])
