"""An override reaches every use of a setting, and means what it says."""

import ast
from pathlib import Path

import ablation
import networkx as nx
import pytest

import treedepth as td
from treedepth._native import kernels
from treedepth._search.lower.routing import RoutingParameters
from treedepth._search.upper.annealing import Annealing
from treedepth._search.upper.multilevel_dissection import MultilevelDissection
from treedepth._work.parameters import Parameters
from treedepth._work.policy import Policy


def test_the_source_makes_no_parameters_of_its_own():
    kinds = {kind.__name__ for kind in Parameters.__subclasses__()}
    assert {"Annealing", "LeastDepth", "LiftingParameters", "MinimumFill", "Policy"} <= kinds
    for file in Path(td.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            # A call makes an instance, and any other attribute of the class is a default.
            if isinstance(node, ast.Call):
                assert getattr(node.func, "id", "") not in kinds, f"{file}:{node.lineno}"
            if isinstance(node, ast.Attribute) and node.attr != "current":
                assert getattr(node.value, "id", "") not in kinds, f"{file}:{node.lineno}"


def test_an_override_reaches_every_annealing_of_a_solve(monkeypatch):
    heats = []
    anneal = kernels.annealed_order

    def spy(*arguments, heat, **options):
        heats.append(heat)
        return anneal(*arguments, heat=heat, **options)

    monkeypatch.setattr(kernels, "annealed_order", spy)
    ablation.apply("Annealing.heat=0,MinorTree.heat=0,MinorTree.repair_heat=0")
    td.solve(nx.hexagonal_lattice_graph(12, 12), work_limit=0.3, threads=1)
    assert set(heats) == {0}


def test_a_value_has_the_type_of_its_setting():
    ablation.apply("MultilevelDissection.varies=False,Routing.efforts=(2, 4),Policy.reach=3")
    ablation.apply("Annealing.least_sweeps=2.5")
    assert MultilevelDissection.current().varies is False
    assert RoutingParameters.current().efforts == (2, 4)
    assert Policy.current().reach == 3
    assert Annealing.current().least_sweeps == 2.5


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("MultilevelDissection.varies=no", "no is no bool"),
        ("MultilevelDissection.varies=0", "0 is no bool"),
        ("MultilevelDissection.band=2.5", "2.5 is no int"),
        ("Annealing.heat=True", "True is no float"),
        ("Annealing.name='x'", "has no setting name"),
        ("Nothing.heat=1", "no settings called Nothing"),
        ("no:Nothing", "nothing called Nothing"),
        ("Annealing", "neither"),
    ],
)
def test_a_change_that_would_do_something_else_is_refused(change, cause):
    with pytest.raises(SystemExit, match=cause):
        ablation.apply(change)
