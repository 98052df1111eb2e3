"""Section 3.2: Minimum Ordering with Independent Delays."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def moid(z: Iterable[T], delays: Iterable[tuple[Iterable[T], int]]) -> tuple[int, list[T]]:
    """Solve Minimum Ordering with Independent Delays.

    It orders `z` so as to minimise ``mu = max(|Z|, max over i of (last position of Z_i) + h_i)``.

    Parameters
    ----------
    z : iterable
        The elements to order. Positions count from 1.
    delays : iterable
        The pairs (Z_i, h_i), with each Z_i a subset of `z`. An empty Z_i counts as h_i.

    Returns
    -------
    mu : int
        The least weight.
    order : list
        An order of `z` that has it.

    Raises
    ------
    ValueError
        If some Z_i has an element that `z` lacks.

    Notes
    -----
    Give each element the largest h_i among the Z_i that hold it. Then mu is the largest sum of an
    element's position and delay. Moving a larger delay ahead of a smaller one never raises that,
    so sorting by delay is optimal. This replaces the matching in the paper's Lemma 6.

    Examples
    --------
    >>> moid("abc", [("c", 3), ("ab", 1)])
    (4, ['c', 'a', 'b'])
    """
    delay = dict.fromkeys(z, 0)
    weight = 0
    for members, height in delays:
        weight = max(weight, height)
        for member in members:
            if member not in delay:
                raise ValueError(f"{member!r} is in some Z_i but not in Z")
            delay[member] = max(delay[member], height)
    order = sorted(delay, key=delay.__getitem__, reverse=True)
    for position, member in enumerate(order, start=1):
        weight = max(weight, position + delay[member])
    return weight, order
