"""Choices that the library and the command share. Importing this loads nothing heavy."""

from fractions import Fraction

PAPER_METHODS = ("dp", "fgp", "fgp-reference")
METHODS = ("auto", "minors", "heuristic", "bottom-up", "top-down", *PAPER_METHODS)

BALANCED = "balanced"
MEAN_DEPTH = "mean-depth"
FILL = "fill"
OBJECTIVES = ("depth", MEAN_DEPTH, FILL)
ORDER_OBJECTIVES = (BALANCED, *OBJECTIVES)

DEFAULT_EPSILON = Fraction(1, 10)


def check_method(method: str, epsilon: object) -> None:
    if method not in METHODS:
        raise ValueError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    if epsilon is not None and method not in ("auto", "fgp", "fgp-reference"):
        raise ValueError(f"epsilon belongs to fgp and fgp-reference, not to {method}")


def check_objective(objective: str, method: str, at_most: object, executor: object) -> None:
    if objective not in OBJECTIVES:
        raise ValueError(f"unknown objective {objective!r}; choose from {', '.join(OBJECTIVES)}")
    if objective != "depth" and method not in ("auto", "heuristic"):
        raise ValueError(
            f"{_named(objective)} is an objective of auto and heuristic, not of {method}"
        )
    if objective != "depth" and (at_most is not None or executor is not None):
        raise ValueError(
            f"{_named(objective)} goes neither with a question about the depth nor with an executor"
        )


def _named(objective: str) -> str:
    return "the " + objective.replace("-", " ")


def check_long_run(method: str, objective: str, executor: object, checkpoint: object) -> None:
    if executor is not None and method not in ("auto", "minors", "heuristic", "bottom-up"):
        raise ValueError(
            "an executor can share the work of auto, minors, heuristic and bottom-up, "
            f"but not of {method}"
        )
    if checkpoint is not None and (
        method not in ("auto", "minors", "bottom-up") or objective != "depth"
    ):
        other = method if objective == "depth" else _named(objective)
        raise ValueError(
            f"a checkpoint saves the proofs of auto, minors and bottom-up, not {other}"
        )


def parse_epsilon(epsilon: Fraction | float | str | None) -> Fraction:
    """Return the paper's parameter as an exact fraction. The float 0.1 means 1/10."""
    if epsilon is None:
        return DEFAULT_EPSILON
    try:
        value = Fraction(str(epsilon))
    except (ValueError, ZeroDivisionError):
        raise ValueError(f"epsilon is a number such as 1/10 or 0.1, not {epsilon!r}") from None
    if not 0 < value < Fraction(1, 6):
        raise ValueError(f"epsilon must lie strictly between 0 and 1/6, not {epsilon}")
    return value


#: For each input format, its reader.
FORMATS = {
    **dict.fromkeys(["pace", "dimacs", "dimacs-sp", "cnf"], "dimacs"),
    **dict.fromkeys(["graph6", "sparse6"], "graph6"),
    "mtx": "matrix_market",
    "hb": "boeing",
    **dict.fromkeys(["edgelist", "snap", "konect", "csv", "tsv", "counted", "matrix"], "tables"),
    **dict.fromkeys(["graphml", "gexf"], "xml_graphs"),
    "json": "json_graphs",
    "python": "literals",
    **{name: name for name in ["metis", "gml", "dot", "pajek"]},
    **{name: name for name in ["adjlist", "arrows", "sif", "lgl", "tgf"]},
}

#: For each output format, the extensions that stand for it.
OUTPUTS = {
    "text": (".txt",),
    "json": (".json",),
    "pace": (".tree",),
    "csv": (".csv",),
    "order": (".order",),
    "iperm": (".iperm",),
    "td": (".td",),
    "dot": (".dot", ".gv"),
}
PICTURES = ("svg", "png", "pdf")
