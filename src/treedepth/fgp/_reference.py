"""Section 3.2: the whole algorithm A, in plain Python."""

from collections.abc import Callable

from treedepth.fgp._branching import Branch, branches
from treedepth.fgp._naive import Depths, naive_program, retrace
from treedepth.fgp._pruned import PrunedDepths, pruned_program
from treedepth.fgp._sets import SetGraph
from treedepth.fgp._solution import Solution, best_path, branch_order
from treedepth.fgp._states import Sizes, state_space


def reference(graph: SetGraph, sizes: Sizes, report: Callable[[str, float], None]) -> Solution:
    """Return the least of td*(G) and the weights of all branches, for a connected graph."""
    report("listing states", 0)
    states = state_space(graph, sizes)
    report("pruned program", 1 / 3)
    table = pruned_program(graph, states)
    report("branching", 2 / 3)

    best = table[graph.vertices]
    best_branch = None
    count = 0
    for branch in branches(graph, sizes):
        count += 1
        depth = exact_depths(graph, sizes, table, branch)
        weight, _ = best_path(graph, branch.z, branch.q_parts + branch.r_parts, depth)
        if weight < best:
            best = weight
            best_branch = branch

    if best_branch is None:
        order = retrace(graph, graph.vertices, table.__getitem__)
    else:
        order = branch_order(graph, best_branch.z, exact_depths(graph, sizes, table, best_branch))
    return Solution(int(best), order, table[graph.vertices], count, len(states))


def exact_depths(graph: SetGraph, sizes: Sizes, table: PrunedDepths, branch: Branch) -> Depths:
    """Return td on the connected subsets of the Q_i and R_j.

    td* is td on small sets (Corollary 1). At most one R_j is larger, and A_0 runs on that one.
    """
    largest = max(branch.r_parts, key=len, default=frozenset())
    return naive_program(graph, largest, table, sizes.small)
