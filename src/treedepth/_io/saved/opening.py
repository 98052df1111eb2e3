"""Open a saved result and check it against its graph."""

from treedepth._check.trees import Saved, checked_forest
from treedepth._io.readers.source import File, Source, open_source
from treedepth._io.saved import json_result
from treedepth._io.saved.json_symmetry import read_symmetry
from treedepth._io.saved.json_witness import claim_in
from treedepth._io.saved.pace_tree import read_pace
from treedepth._model.arrays import renumbered
from treedepth._model.errors import InvalidDecomposition
from treedepth._model.forest import Forest
from treedepth._model.graph import Graph


def read_saved(file: File, graph: Graph) -> Saved:
    with open_source(file) as source:
        try:
            if source.head.lstrip().startswith(("{", "[")):
                return _from_json(source, graph)
            depth, parents = read_pace(source, graph.num_vertices)
            return Saved(_of_depth(checked_forest(graph, parents), depth))
        except InvalidDecomposition as error:
            raise InvalidDecomposition(f"{source.name}: {error}", error.edge) from None


def _from_json(source: Source, graph: Graph) -> Saved:
    document = json_result.read_document(source)
    positions = json_result.positions_of(document, graph)
    parents = renumbered(json_result.parents_of(document), positions)
    forest = _of_depth(checked_forest(graph, parents), document["depth"])
    lower = document["lower_bound"]
    if lower > forest.depth or document["optimal"] != (lower == forest.depth):
        raise InvalidDecomposition(
            f"the lower bound {lower}, the depth {forest.depth} and 'optimal' contradict each other"
        )
    claim = claim_in(document, graph, positions)
    earlier = document.get("earlier_claim")
    claim = claim._replace(
        generators=read_symmetry(document.get("symmetry"), graph, claim.witness, positions)
    )
    return Saved(forest, claim, None if earlier is None else claim_in(earlier, graph, positions))


def _of_depth(forest: Forest, stated: int) -> Forest:
    if forest.depth != stated:
        raise InvalidDecomposition(
            f"the stated depth is {stated}, but the tree has depth {forest.depth}"
        )
    return forest
