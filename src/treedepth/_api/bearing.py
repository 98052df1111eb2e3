"""Find the component that bears a lower bound, since the independent checker takes only one.

The choice needs no trust: the checker proves the bound on what it is given, or refuses it.
"""

import numpy as np

from treedepth._api.solving import solve
from treedepth._check.witnesses import checked_witness
from treedepth._model.arrays import spread
from treedepth._model.errors import InvalidDecomposition
from treedepth._model.forest import Forest
from treedepth._model.graph import Graph
from treedepth._model.witness import Claim
from treedepth._native import Csr, Ints
from treedepth._search.exact.claims import symmetries_of
from treedepth._search.lower.sequence import Minor
from treedepth._search.reductions.components import Components
from treedepth._work.budget import Budget
from treedepth._work.interval import Interval, Tree

# Each component in question gets this long at first, and twice as long in each further round.
_FIRST_SECONDS = 0.1


def connected_claim(graph: Graph, forest: Forest, claim: Claim, budget: Budget) -> Claim:
    """Return the claim for one component of its minor, with that component's generators.

    Raises OutOfTime or MemoryError at a limit, and InvalidDecomposition if all are too shallow.
    """
    witness = claim.witness
    if witness and witness._floors:
        return claim  # it is connected, and the checker takes no generators with floors
    minor = witness.minor._csr if witness else graph._csr
    if not minor.component_numbers().any():
        rows = symmetries_of(minor, budget) if claim.generators is None else claim.generators
        return claim._replace(generators=rows)
    budget.threads_for_trees(graph._csr)  # raises if there is no room
    tree = _tree_of(minor, forest, witness._sets if witness else None)
    components = Components(Interval(minor, tree))
    members = components.vertices_of(_bearing_component(components, claim.lower_bound, budget))
    sets = spread(np.arange(len(members), dtype=np.int32), members, minor.size + 1)
    part = checked_witness(graph, sets[witness._sets] if witness else sets[:-1])
    return Claim(claim.lower_bound, part, symmetries_of(part.minor._csr, budget))


def _tree_of(minor: Csr, forest: Forest, sets: Ints | None) -> Tree:
    """A branch set takes the place of its highest vertex."""
    if sets is None:
        return Tree.from_ranks(minor, -forest._levels)
    is_used = sets >= 0
    ranks = forest.depth - forest._levels[is_used]
    return Minor(sets[is_used], minor).tree_from(ranks).tree


def _bearing_component(components: Components, bound: int, budget: Budget) -> int:
    """A deep tree says little, since a solve lowers no component further than it must.

    So the deep ones take turns, until one is proved deep enough or is the last without a shallower
    tree. The small ones go first.
    """
    deep = np.flatnonzero(components.depths >= bound)
    waiting = deep[np.argsort(components.sizes[deep], kind="stable")]
    trees: dict[int, Forest] = {}
    seconds = _FIRST_SECONDS
    while len(waiting):
        undecided: list[int] = []
        is_cramped = True
        for number in map(int, waiting):
            if number == waiting[-1] and not undecided:
                return number
            budget.check()
            part = components.part(number)
            graph = Graph._unlabelled(part.graph)
            result = solve(
                graph,
                initial=trees.pop(number, None)
                or Forest._from_positions(graph.labels, part.tree.parents),
                at_most=max(0, bound - 1),
                time_limit=min(seconds, budget.seconds_left),
                memory_limit=budget.stated_limit,
                threads=budget.threads,
            )
            if result.lower_bound >= bound:
                return number
            if result.depth >= bound:
                undecided.append(number)
                trees[number] = result.forest
                is_cramped &= result.stop_reason == "memory_limit"
        if len(undecided) > 1 and is_cramped:
            raise MemoryError
        waiting = np.array(undecided, dtype=np.intp)
        seconds *= 2
    raise InvalidDecomposition(
        f"the lower bound {bound} does not hold: every component has a shallower tree"
    )
