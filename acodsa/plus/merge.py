"""Merging two tours. Where they differ in separate places, each place can be taken from either."""

from typing import NamedTuple

import numpy as np

from acodsa.jit import Floats, Ints, Signal, halted, inline, kernel
from acodsa.plus.costs import Costs, cost
from acodsa.plus.one_tree import Forest, join, new_forest
from acodsa.plus.start import follow


class Junctions(NamedTuple):
    """The nodes at which two tours differ, in our tour's order. What they share is left out."""

    ours: Ints  # the two junctions next to each one in our tour
    theirs: Ints
    part: Ints  # the place of difference that it belongs to
    taken: np.ndarray  # for each part, whether theirs is used


def mates_of(tour: Ints) -> Ints:
    """Each node's two neighbours, the lower first."""
    mates = np.empty((len(tour), 2), np.int64)
    _fill_mates(tour, mates)
    return mates


@kernel
def _fill_mates(tour: Ints, mates: Ints) -> None:
    for k in range(len(tour)):
        a, b = tour[k - 2], tour[k]
        mates[tour[k - 1], 0], mates[tour[k - 1], 1] = min(a, b), max(a, b)


def merge(
    costs: Costs, ours: Ints, theirs: Ints, signal: Signal, ancestor: Ints | None = None
) -> Ints:
    """Our tour, with their version of each place where that is shorter and still gives one tour.

    If both come from `ancestor`, a place that only one of them changed keeps that change even if
    it is longer. The annealing's uphill moves then survive.
    """
    mates, their_mates = mates_of(ours), mates_of(theirs)
    differs = _unequal(mates, their_mates)
    nodes, their_nodes = ours[differs[ours]], theirs[differs[theirs]]
    if not len(nodes):
        return ours
    index, forest, savings = (
        np.empty(len(ours), np.int64),
        new_forest(len(nodes)),
        np.zeros(len(nodes)),
    )
    index[nodes] = np.arange(len(nodes))
    _find_parts(costs, nodes, index, mates, their_mates, forest, savings)
    part = np.unique(forest.parent, return_inverse=True)[1]
    gains = np.bincount(part, savings).astype(float)
    if ancestor is not None:
        before = mates_of(ancestor)[nodes]
        we, they = (np.bincount(part, _unequal(m[nodes], before)) > 0 for m in (mates, their_mates))
        gains = np.where(we & they, gains, np.where(they, np.inf, -np.inf))
    junctions = Junctions(
        mates_of(index[nodes]), mates_of(index[their_nodes]), part, np.zeros(len(gains), bool)
    )
    _take_parts(
        junctions, gains, np.argsort(-gains, kind="stable"), np.zeros(len(gains), bool), signal
    )
    changed = nodes[junctions.taken[part]]
    mates[changed] = their_mates[changed]
    child = ours.copy()
    follow(mates, child)
    return child


def _unequal(mates: Ints, others: Ints) -> np.ndarray:
    return (mates[:, 0] != others[:, 0]) | (mates[:, 1] != others[:, 1])


@kernel
def _find_parts(
    costs: Costs,
    nodes: Ints,
    index: Ints,
    ours: Ints,
    theirs: Ints,
    forest: Forest,
    savings: Floats,
) -> None:
    """Join the junctions along edges that only one tour has, and point each at its part's root."""
    for k, a in enumerate(nodes):
        for mine, other, sign in ((ours, theirs, 0.5), (theirs, ours, -0.5)):
            for b in mine[a]:
                if b != other[a, 0] and b != other[a, 1]:
                    join(forest, k, index[b], 0.0)
                    savings[k] += sign * cost(costs, a, b)
    for k in range(len(nodes)):
        while forest.parent[k] != forest.parent[forest.parent[k]]:
            forest.parent[k] = forest.parent[forest.parent[k]]


@inline
def is_one_tour(junctions: Junctions) -> bool:
    previous, here, count = -1, 0, 0
    while count == 0 or here != 0:
        mates = junctions.theirs if junctions.taken[junctions.part[here]] else junctions.ours
        previous, here = here, mates[here, 0] if mates[here, 0] != previous else mates[here, 1]
        count += 1
    return count == len(junctions.part)


@kernel
def _try_taking(junctions: Junctions, p: int, q: int) -> bool:
    junctions.taken[p] = junctions.taken[q] = True
    junctions.taken[p] = junctions.taken[q] = is_one_tour(junctions)
    return junctions.taken[p]


@kernel
def _take_parts(
    junctions: Junctions, gains: Floats, best_first: Ints, failed: np.ndarray, signal: Signal
) -> None:
    """Take the parts that gain. Each half of a double bridge splits the tour, so try pairs too."""
    for p in best_first:
        if gains[p] > -gains[best_first[0]] and not halted(signal):
            feasible = _try_taking(junctions, p, p)
            junctions.taken[p], failed[p] = feasible and gains[p] > 0, not feasible
    for p in best_first:
        for q in best_first:
            if not failed[p] or gains[p] <= 0 or not gains[p] + gains[q] > 0 or halted(signal):
                break
            if failed[q] and q != p and _try_taking(junctions, p, q):
                failed[p] = failed[q] = False
