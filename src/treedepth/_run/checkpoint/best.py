"""The best tree and bound as arrays."""

from dataclasses import fields

import numpy as np

from treedepth._model.graph import Graph
from treedepth._model.routing import Routing
from treedepth._run.checkpoint.folder import Arrays
from treedepth._run.cluster.tasks import Answer
from treedepth._work.interval import Bound, Interval, Tree


def bound_arrays(bound: Bound) -> Arrays:
    arrays = {} if bound.sets is None else {"sets": bound.sets}
    if bound.routing:
        arrays |= {field.name: getattr(bound.routing, field.name) for field in fields(Routing)}
    return arrays


def take_over(
    graph: Graph, interval: Interval, tree: Arrays, lower: int, source: str, proof: Arrays
) -> None:
    """The tree, the minor and a routing are checked. A search's verdict is taken as saved."""
    own = {name: np.array(array) for name, array in proof.items()}
    sets = own.pop("sets", None)
    routing = None
    if own:
        routing = Routing(own.pop("edges").reshape(-1, 2), **own)
    answer = Answer(np.array(tree["parents"]), lower, "finished", 0, {}, sets, source, routing)
    answer.verified(graph, "auto")
    interval.offer(Tree.of(answer.parents), "checkpoint")
    interval.prove(lower, source, sets, routing)
