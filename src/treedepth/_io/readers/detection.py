"""Tell a file's format. Content decides where it can, and the name where it cannot."""

import re

from treedepth._io.options import ReadOptions
from treedepth._io.readers import boeing, dimacs, graph6, metis
from treedepth._io.readers.source import Source

_SUFFIXES = {
    **dict.fromkeys([".gr", ".col", ".clq", ".dimacs"], "dimacs"),
    **dict.fromkeys([".g6", ".graph6", ".s6", ".sparse6", ".d6"], "graph6"),
    **dict.fromkeys([".graph", ".metis", ".chaco", ".mgraph"], "metis"),
    **dict.fromkeys([".edges", ".edgelist", ".el"], "edgelist"),
    **dict.fromkeys([".dot", ".gv"], "dot"),
    **dict.fromkeys([".adjlist", ".adj"], "adjlist"),
    **dict.fromkeys([".hb", ".rb", ".rsa", ".rua", ".psa", ".pua"], "hb"),
    **dict.fromkeys([".json", ".jsonl", ".cyjs"], "json"),
    **{f".{name}": name for name in ["mtx", "csv", "tsv", "graphml", "gexf", "gml", "cnf"]},
    **{f".{name}": name for name in ["sif", "tgf", "lgl"]},
}
_TABLES = ("csv", "tsv", "edgelist")
_LINES_TO_LOOK_AT = 200
_CONTAINERS = {
    b"PK\x03\x04": "a ZIP archive inside another; unpack it",
    b"\xd0\xcf\x11\xe0": "an old Excel or Word file; save the sheet as .xlsx or CSV",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard; pipe it through zstdcat",
    b"\x1f\x8b": "compressed twice; unpack it once",
    b"7z\xbc\xaf": "a 7-Zip archive; unpack it",
    b"%PDF": "a PDF document, not a graph",
}
_COMMENT_LINES = r"(?:\s*+[#%][^\n]*+)*+\s*+"
_UNSUPPORTED = {
    r"(\s*+<\?xml[^>]*+>)?(\s*+<!--.*?-->)*+\s*+<(!doctype\s+html|html|head|body)\b": (
        "an HTML page, not a graph; the download may have failed"
    ),
    # Under a line with p, an f is DIMACS's.
    r"\s*+(ply|c?off)\s*\n|(?!(.*\n)?[ \t]*+p[ \t]).*?\nf \d+\S* \d+\S* \d+": (
        "a list of faces, which is not supported"
    ),
    r"(c[^\n]*+\n)*+s td \d+ \d+ \d+": "a tree decomposition, not a graph",
    r"(\s*+\d+-\d+[,;]?)++\s*+$": "a list of pairs such as 1-2; put a blank between the two ends",
    r"version https://git-lfs": "a Git LFS pointer, not the file itself; run 'git lfs pull'",
    _COMMENT_LINES + r"LEDA\.GRAPH": "LEDA's format, which is not supported",
    r"\s*+dl[\s,]++n[mr]?\s*=": "UCINET DL, which is not supported",
    r"\s*+nodedef>": "GDF, which is not supported",
    r"\s*+40[34]:? (not found|forbidden)\s*$": "an error page, not a graph",
}
_SIGNATURES = {
    r"(?m)^[ \t]*+%++[ \t]*+MatrixMarket": "mtx",
    r"\A\s*+(<\?xml|<!--|<!doctype|<(\w+:)?(graphml|gexf))": "graphml",
    r"(?m)^[ \t]*+\*(vertices[ \t]++\d|network\b|(arcs|edges)[ \t]*+$)": "pajek",
    rf"\A.*+\n[ \t\d]++\n{boeing.TYPE_LINE}": "hb",
    r'\A\s*+(\{\s*+["}]|\[\s*+\{\s*+")': "json",
    r"(?m)(^|\*/)[ \t]*+(strict\s++)?(di)?graph\b\s*+"
    r"""("[^"\n]*+"|[^\s{,;]*+)\s*+(//[^\n]*+\s*+)?\{(?!')""": "dot",
    r"(?m)^[ \t]*+((creator|version)[^\n]*?)?\bgraph\s*+\[\s*+(\]|#|\w++\s*+[^=\s])": "gml",
}


def detect(source: Source, options: ReadOptions) -> str:
    _refuse_unsupported(source)
    named = _SUFFIXES.get(source.suffix)
    if options.are_for_a_table and named in (None, *_TABLES):
        return named or "edgelist"
    # graph6 comes first, because its lines may begin with c, p or {.
    if _is_graph6(source):
        return "graph6"
    for pattern, name in _SIGNATURES.items():
        if re.search(pattern, source.head, re.I):
            return name
    if _has_p_line(source.head):
        return "dimacs"
    if named and named not in _TABLES and not (named == "json" and _is_printed(source)):
        return named
    if all(line[:2].lower().strip() == "c" for line in source.head_lines):
        return "dimacs" if dimacs.HEADER.search(source.text) else "edgelist"
    if by_lines := _by_lines(source):
        return by_lines
    return named or ("metis" if metis.fits(source) else "edgelist")


def _is_printed(source: Source) -> bool:
    """Return whether the text has Python's brackets, and is no JSON."""
    return source.head.lstrip().startswith(("(", "[(", "{'", "[['"))


def _by_lines(source: Source) -> str | None:
    """Return a format whose marks the first lines have. Its reader holds all the others to it."""
    from treedepth._io.readers import neighbours  # a file with a header does not pay for this

    everything = source.head_lines[:_LINES_TO_LOOK_AT]
    lines = [text for _, text in neighbours.content_lines(enumerate(everything)) if text[0] != "#"]
    if not lines:
        return None
    if re.match(
        r"(\w++\s*+=\s*+)?((\w++\.)?(array|tensor|\w*View)\()?[(\[{]", lines[0]
    ) and not re.match(
        r"[(\[{][^()\[\]{}]*+[)\]}][ \t,;]*+[^\s,;(\[{]|\([^()]*+\)[ \t,;]++\([^()]*+\)$", lines[0]
    ):
        return "python"
    if dimacs.has_only_edge_lines(source):
        return "dimacs"
    if any(line.startswith("# GMT ") for line in everything[:3]):
        return "adjlist"
    if 3 * sum(bool(neighbours.HEAD.match(line)) for line in lines) > 2 * len(lines):
        return "adjlist"
    # Only the delimiter of a table would stand before an arrow that is part of a name.
    arrows = [neighbours.ARROW.search(line) for line in lines]
    if 2 * sum(
        bool(
            a
            and a.start()
            and not re.search(r"[,;\t]", a.string[: a.start()])
            and not re.search(r"[;\t].|,\S.* - ", a.string[a.end() :])
        )
        for a in arrows
    ) > len(lines):
        return "arrows"
    if _is_tgf(source):
        return "tgf"
    heads = sum(bool(re.fullmatch(r"#\s*+\S++", line)) for line in everything)
    are_neighbours = all(re.fullmatch(r"\S++(\s++[-\d.eE+]++)?", line) for line in lines)
    if (
        heads > 1
        and everything[0][0] == "#"
        and heads + len(lines) == len(everything)
        and are_neighbours
        and any(line[0] == "#" for line in everything[everything.index(lines[0]) :])
    ):
        cause = "each line with # could be a comment, or a vertex above its neighbours"
        raise source.error(f"{cause}; choose with --format lgl or --format edgelist")
    return None


def _is_tgf(source: Source) -> bool:
    """A lone # parts lines that each declare an id from lines that start with two of those."""
    if "#" not in source.text or not (mark := re.search(r"\n[ \t]*+#[ \t]*+(\n|\Z)", source.text)):
        return False
    ids = [line.split()[0] for line in source.text[: mark.start()].split("\n") if line.strip()]
    known = set(ids)
    pairs = (line.split()[:2] for line in source.text[mark.end() :].split("\n"))
    is_declared = bool(ids) and len(known) == len(ids) and not any(name[0] in "#%" for name in ids)
    return is_declared and all(known.issuperset(pair) for pair in pairs)


def _refuse_unsupported(source: Source) -> None:
    for magic, what in _CONTAINERS.items():
        if source.start.startswith(magic):
            raise source.error(f"this is {what}")
    if source.start[257:262] == b"ustar":
        raise source.error("this is a tar archive inside another; unpack it")
    if re.match(r"\d+\s*\n(c[^\n]*\n)*p ", source.head) and (
        source.suffix == ".b" or source.is_binary or "\0" in source.head or "\ufffd" in source.head
    ):
        raise source.error("this is binary DIMACS, which is not supported; convert it to text")
    if source.suffix in (".hgr", ".hypergraph"):
        raise source.error("this is a hypergraph, which is not supported")
    if source.is_binary:
        raise source.error("this is binary data, not a graph in a format that we read")
    for pattern, what in _UNSUPPORTED.items():
        if re.match(pattern, source.head, re.I | re.S):
            raise source.error(f"this is {what}")
    if not source.head_lines and not source.text.strip():
        raise source.error("the file is empty")


def _is_graph6(source: Source) -> bool:
    lines = source.head_lines[:50]
    if not lines or re.match(r">>(di)?(graph6|sparse6)<<", lines[0], re.I):
        return bool(lines)
    rows = [line.split() for line in lines]
    if len(source.head_lines) == 1 and len(lines[0]) > 60_000 and len(rows[0]) == 1:
        return bool(re.fullmatch(r"(~|:)[?-~]+", lines[0]))  # one code, longer than the head
    # Most is enough: a bad line among many is reported with its number later.
    codes = sum(
        graph6.is_code(row[0].lstrip("&;")) and not "".join(row[1:]).strip("0123456789.-")
        for row in rows
    )
    alone = sum(len(row) == 1 and bool(re.fullmatch(r"[:&;]?[?-~]+", row[0])) for row in rows)
    return (
        codes == len(rows)
        or (codes > 0 and 2 * alone >= len(rows))
        or (rows[0][0].startswith("&") and alone == len(rows))
    )


def _has_p_line(text: str) -> bool:
    """In an edge list, ``p 1 2`` could be an edge from p. A real header has a name or is first."""
    header = dimacs.HEADER.search(text)
    if not header:
        return False
    before = text[: header.start()].split("\n")
    return bool(header[1]) or all(line[:2].lower().strip() in ("", "c") for line in before)
