"""DIMACS CNF as its primal graph: variables are adjacent if they share a clause."""

import re
from itertools import combinations

from treedepth._io.readers import fields
from treedepth._io.readers.source import Source
from treedepth._model.graph import Graph, check_size


def primal_graph(source: Source, header: re.Match[str], variables: int, clauses: int) -> Graph:
    is_weighted = header[1].lower() == "wcnf"
    ends: list[int] = []
    clause: set[int] | None = None
    found = 0
    line = 0
    for line, text in source.lines(header.end()):
        words = text.split()
        if words == ["%"]:  # SATLIB's files end like this, with a stray 0 behind
            break
        # Quantifiers and the weights of literals join no variables.
        if not words or words[0][0] in "cC" or words[0].lower() in ("a", "e", "w"):
            continue
        for word in words:
            if clause is None:
                clause = set()
                if is_weighted:
                    continue
            if word != "0":
                clause.add(fields.vertex(source, word.removeprefix("-"), variables, line))
                continue
            check_size(0, (len(ends) + len(clause) * (len(clause) - 1)) // 2)
            ends += [end for pair in combinations(clause, 2) for end in pair]
            clause = None
            found += 1
    if clause is not None:
        raise source.error("the last clause does not end in 0: the file looks cut off", line)
    at = source.line_at(header.start())
    if found < clauses:
        raise source.error(
            f"{clauses} clauses are declared but only {found} follow: the file looks cut off", at
        )
    fields.check_count(source, clauses, found, "clauses", at)
    return Graph._from_positions(range(1, variables + 1), ends)._read_as("cnf")
