import random
from itertools import count

import networkx as nx
import pytest

import treedepth as td
from treedepth.fgp._moid import moid
from treedepth.fgp._trees import closure, height_sequence, precedes

PATH = td.Forest({1: None, 2: 1, 3: 2, 4: 3})
BROOM = td.Forest({1: None, 2: 1, 3: 2, 4: 2})
FORK = td.Forest({1: None, 2: 1, 3: 1, 4: 2})


def test_closure():
    assert set(closure(FORK).edges()) == {(1, 2), (1, 3), (1, 4), (2, 4)}
    assert td.treedepth(closure(PATH)) == 4


def test_the_order_compares_from_the_deepest_level():
    assert height_sequence(BROOM) == (1, 1, 2)
    assert precedes(FORK, BROOM) and precedes(BROOM, PATH)
    assert not precedes(BROOM, FORK) and not precedes(BROOM, BROOM)


def moid_by_matching(z, delays):
    """The construction in the paper's Lemma 6."""
    for bound in count(len(z)):
        graph = nx.Graph(
            (element, -position)
            for element in z
            for position in range(1, len(z) + 1)
            if all(position + height <= bound for part, height in delays if element in part)
        )
        if len(nx.max_weight_matching(graph)) == len(z):
            return bound


def test_the_sort_agrees_with_the_matching():
    rng = random.Random(0)
    for _ in range(150):
        z = range(rng.randint(1, 7))
        delays = [
            (rng.sample(z, rng.randint(1, len(z))), rng.randint(1, 6))
            for _ in range(rng.randrange(5))
        ]
        weight, order = moid(z, delays)
        assert weight == moid_by_matching(z, delays)
        assert sorted(order) == list(z)
        assert weight == max([len(z), *(1 + max(map(order.index, part)) + h for part, h in delays)])


def test_moid_refuses_a_stranger():
    with pytest.raises(ValueError, match="not in Z"):
        moid([1], [([2], 1)])
