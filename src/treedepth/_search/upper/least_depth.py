"""The goal of a shallow tree, and the ways to lower one."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from treedepth._search.upper.annealing import Annealing
from treedepth._search.upper.candidate import Candidate
from treedepth._search.upper.deep_subtrees import OnDeepSubtrees
from treedepth._search.upper.flow_dissection import FlowDissection
from treedepth._search.upper.goal import Goal
from treedepth._search.upper.improver import Improver
from treedepth._search.upper.multilevel_dissection import MultilevelDissection
from treedepth._search.upper.separator_annealing import SeparatorAnnealing
from treedepth._search.upper.top_path import reorder_top_path
from treedepth._work.parameters import Parameters
from treedepth._work.worker import Worker

_Kind = type[Annealing | SeparatorAnnealing | FlowDissection | MultilevelDissection]

#: They start with equal shares, and each also works on subtrees of every scale.
IMPROVERS: list[_Kind] = [Annealing, SeparatorAnnealing, FlowDissection, MultilevelDissection]


@dataclass(frozen=True)
class LeastDepth(Goal, Parameters):
    #: The work on a scale goes with this power of its share, since a small subtree can gain less.
    #: That is half the work for a third of the vertices.
    weight_power: float = math.log(2, 3)
    #: A first good tree gains hundreds of levels, which says nothing about the next one. So a gain
    #: counts for at most one level and this share of the depth.
    most_gain: float = 0.02

    def key(self, tree: Candidate) -> tuple[float, ...]:
        return tree.key

    def gain(self, before: Candidate, after: Candidate) -> float:
        most = 1 / after.depth + self.most_gain
        return min(max(0, math.log(before.score / after.score)), most)

    def improvers(
        self, tree: Candidate, shares: Sequence[float]
    ) -> Iterator[tuple[Improver, float]]:
        """Dissections come last, since they hold the most memory and a short run may do without."""
        # A class of twins fills several levels, but moves as one vertex.
        depth = tree.depth * tree.graph.size / tree.graph.total_weight
        for kind in IMPROVERS:
            way = kind.current()
            for share in shares:
                depth_of_subtree = depth * math.sqrt(share)
                if depth_of_subtree >= way.least_depth:
                    improver = OnDeepSubtrees(way, share) if share < 1 else way
                    yield improver, share**self.weight_power

    def tidied(self, tree: Candidate, worker: Worker) -> Candidate:
        return reorder_top_path(tree, worker)
