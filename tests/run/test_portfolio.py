import networkx as nx

from treedepth._io.conversion import as_graph
from treedepth._run.job import Job
from treedepth._run.portfolio import portfolio_steps
from treedepth._work.budget import Budget
from treedepth._work.interval import Interval, Tree
from treedepth._work.technique import Technique


def test_the_first_that_is_due_goes_next_and_any_open_one_when_none_is():
    turns = []

    def technique(name, slices, due_for):
        class Counting(Technique):
            is_open = property(lambda self: turns.count(name) < slices)
            is_due = property(lambda self: turns.count(name) < due_for)

            def advance(self, work, spare=0):
                turns.append(name)
                return work

        return Counting

    graph = as_graph(nx.petersen_graph())._csr
    interval = Interval(graph, Tree.by_degree(graph))
    lineup = [technique("a", 3, 1), technique("b", 2, 2)]
    list(portfolio_steps(lineup, Job("auto", interval, Budget(), 0, None), interval))
    assert "".join(turns) == "abbaa"
