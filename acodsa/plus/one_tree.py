"""Held and Karp's 1-trees: a spanning tree on all nodes but the last, and two edges to that one.

Every tour is a 1-tree. Penalties on the nodes push the cheapest 1-tree towards being a tour, and
what it then costs to force an edge into it, the edge's alpha, says how promising that edge is.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from acodsa.jit import Floats, Ints, inline, kernel


class Forest(NamedTuple):
    """Disjoint sets, joined by size. Paths are not shortened, so they remember each join."""

    parent: Ints
    size: Ints
    joined_at: Floats  # the cost of the edge that gave the node its parent
    degree: Ints


def new_forest(n: int) -> Forest:
    return Forest(np.arange(n), np.ones(n, np.int64), np.full(n, np.inf), np.zeros(n, np.int64))


@inline
def join(forest: Forest, i: int, j: int, weight: float) -> bool:
    """Add an edge, unless it would close a cycle."""
    a, b = np.uint64(i), np.uint64(j)
    while forest.parent[a] != np.int64(a):
        a = np.uint64(forest.parent[a])
    while forest.parent[b] != np.int64(b):
        b = np.uint64(forest.parent[b])
    if a == b:
        return False
    if forest.size[a] > forest.size[b]:
        a, b = b, a
    forest.parent[a], forest.joined_at[a] = b, weight
    forest.size[b] += forest.size[a]
    forest.degree[i] += 1
    forest.degree[j] += 1
    return True


@kernel
def _kruskal(forest: Forest, edges: Ints, weights: Floats, by_weight: Ints) -> float:
    last, total, missing = len(forest.parent) - 1, 0.0, len(forest.parent)
    for k in by_weight:
        i, j = edges[k, 0], edges[k, 1]
        if j == last and forest.degree[last] < 2:
            forest.degree[i] += 1
            forest.degree[last] += 1
            forest.joined_at[last] = weights[k]
        elif j == last or not join(forest, i, j, weights[k]):
            continue
        total, missing = total + weights[k], missing - 1
        if not missing:
            break
    return total


def cheapest_one_tree(
    edges: Ints, lengths: Floats, penalties: Floats
) -> tuple[Forest, Floats, float]:
    """The tree, the penalised weights, and its value: its weight less twice the penalties."""
    weights = lengths + penalties[edges[:, 0]] + penalties[edges[:, 1]]
    forest = new_forest(len(penalties))
    return (
        forest,
        weights,
        _kruskal(forest, edges, weights, np.argsort(weights)) - 2 * penalties.sum(),
    )


def without_ties(lengths: Floats, scale: float) -> Floats:
    """Lengths that all differ, so that every machine sorts them the same way."""
    return lengths + 1e-6 * scale * np.random.default_rng(0).random(len(lengths))


def ascend(
    edges: Ints,
    lengths: Floats,
    penalties: Floats,
    step: float,
    rounds: int,
    give_up: Callable[[], bool],
) -> Floats:
    """Better penalties: raise them where the tree has too many edges, and lower them at leaves.

    Each node has its own pace, which grows while it is pushed one way and shrinks when it is
    pushed back, because the gaps in one map can differ a thousandfold.
    """
    best, highest = penalties, -np.inf
    direction, pace = np.zeros(len(penalties)), np.ones(len(penalties))
    for done in range(rounds):
        forest, _, value = cheapest_one_tree(edges, lengths, penalties)
        if value > highest:
            best, highest = penalties, value
        push = forest.degree - 2
        if not push.any() or give_up():
            break
        pace = np.clip(pace * (1 + 0.3 * np.sign(push * direction)), 0.01, 50)
        direction = 0.3 * push + 0.7 * direction
        penalties = penalties + step * 0.05 ** (done / rounds) * pace * direction
    return best


def alphas(edges: Ints, lengths: Floats, penalties: Floats) -> Floats:
    """How much dearer the cheapest 1-tree becomes if it must have each edge."""
    forest, weights, _ = cheapest_one_tree(edges, lengths, penalties)
    _subtract_replaced(forest, edges, weights)
    return np.maximum(weights, 0)


@kernel
def _subtract_replaced(forest: Forest, edges: Ints, weights: Floats) -> None:
    """An edge would replace the dearest on the tree's path between its ends: their last join."""
    last = len(forest.parent) - 1
    for k in range(len(edges)):
        a, b, dearest = edges[k, 0], edges[k, 1], forest.joined_at[last]
        while a != b and edges[k, 1] != last and dearest < np.inf:
            if forest.joined_at[a] > forest.joined_at[b]:
                a, b = b, a
            dearest, a = forest.joined_at[a], forest.parent[a]
        weights[k] -= dearest
