"""The best tree and bound as arrays."""

from dataclasses import fields

import numpy as np

from treedepth._model.graph import Graph
from treedepth._model.routing import Routing
from treedepth._run.checkpoint.floors import floor_arrays, floors_in
from treedepth._run.checkpoint.folder import Arrays
from treedepth._run.cluster.tasks import Answer
from treedepth._work.interval import Bound, Interval, Tree


def bound_arrays(bound: Bound) -> Arrays:
    arrays = {} if bound.sets is None else {"sets": bound.sets}
    if bound.routing:
        arrays |= {field.name: getattr(bound.routing, field.name) for field in fields(Routing)}
    return {**arrays, **floor_arrays(bound.floors)}


def take_over(
    graph: Graph, interval: Interval, tree: Arrays, lower: int, source: str, proof: Arrays
) -> None:
    """The tree, the minor and a routing are checked. A search's verdict is taken as saved."""
    own = {name: np.array(array) for name, array in proof.items()}
    sets = own.get("sets")
    floors = floors_in(own)
    routing = None
    if "steps" in own:
        own["edges"] = own["edges"].reshape(-1, 2)
        routing = Routing(**{field.name: own[field.name] for field in fields(Routing)})
    parents = np.array(tree["parents"])
    answer = Answer(parents, lower, "finished", 0, {}, sets, source, routing, floors=floors)
    answer.verified(graph, "auto")
    interval.offer(Tree.of(answer.parents), "checkpoint")
    interval.prove(lower, source, sets, routing, floors)
