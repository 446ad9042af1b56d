"""A first tour: small clusters in a greedy order with an ant path through each, or greedy alone."""

import numpy as np

from acodsa.distance import Space, distance
from acodsa.jit import Floats, Ints, Signal, kernel
from acodsa.paper.ants import Habits, Land, Nest, find_path, new_nest, to_closeness
from acodsa.plus.costs import edge_costs, route_costs
from acodsa.plus.graph import distinct, nearest_edges
from acodsa.plus.one_tree import Forest, join, new_forest
from acodsa.rng import Rng
from acodsa.route import Route

CLUSTER_SIZE = 6  # at most


def greedy_tour(space: Space, points: Floats, cities: Ints) -> Ints:
    """Take the shortest edges that leave no city with three and close no cycle."""
    costs, n = route_costs(space, Route(), 0.0), len(points)
    forest, mates, ends, missing = new_forest(n), np.full((n, 2), -1), cities, len(cities) - 1
    while missing:
        edges = distinct(nearest_edges(space, points, ends, 5))
        missing -= _link(forest, mates, edges[np.argsort(edge_costs(costs, edges), kind="stable")])
        ends = ends[forest.degree[ends] < 2]
    tour = np.full(len(cities), ends[0])
    follow(mates, tour)
    return tour


@kernel
def _link(forest: Forest, mates: Ints, edges: Ints) -> int:
    added = 0
    for k in range(len(edges)):
        i, j = edges[k, 0], edges[k, 1]
        if max(forest.degree[i], forest.degree[j]) < 2 and join(forest, i, j, 0.0):
            mates[i, forest.degree[i] - 1], mates[j, forest.degree[j] - 1] = j, i
            added += 1
    return added


@kernel
def follow(mates: Ints, tour: Ints) -> None:
    """Fill in the tour from its first city, given each city's two neighbours."""
    previous = -1
    for k in range(1, len(tour)):
        here = tour[k - 1]
        tour[k] = mates[here, 0] if mates[here, 0] != previous else mates[here, 1]
        previous = here


def cluster_tour(
    space: Space, points: Floats, edge: float, rng: Rng, signal: Signal
) -> tuple[Ints, int]:
    """The tour and the ant steps made. The cities must be numbered in a k-d tree's order."""
    bounds = np.array([0, len(points)])
    while np.diff(bounds).max() > CLUSTER_SIZE:  # the tree's leaves
        bounds = np.union1d(bounds, (bounds[:-1] + bounds[1:]) // 2)
    middles = (bounds[:-1] + bounds[1:]) // 2
    order = np.searchsorted(middles, greedy_tour(space, points, middles))
    clusters = np.column_stack([bounds[order], bounds[order + 1]])
    # EACO, with deposits in proportion to the map's scale
    habits = Habits(1.0, 5.0, 0.1, edge, 0.5 * edge, np.inf, False, True, 1e-9 * edge)
    tour, scratch = np.arange(len(points)), np.zeros((2, CLUSTER_SIZE, CLUSTER_SIZE))
    return tour, _thread(
        space, clusters, habits, scratch, new_nest(CLUSTER_SIZE), tour, rng, signal
    )


@kernel
def _thread(
    space: Space,
    clusters: Ints,
    habits: Habits,
    scratch: Floats,
    nest: Nest,
    tour: Ints,
    rng: Rng,
    signal: Signal,
) -> int:
    """Leave each cluster by the shortest link to the next, and let ants find the way there."""
    done, work, entry = 0, 0, clusters[0, 0]
    for c in range(len(clusters)):
        first, stop = clusters[c, 0], clusters[c, 1]
        following, m = clusters[(c + 1) % len(clusters)], stop - first
        leave, enter, least = entry, entry, np.inf
        for a in range(first, stop):
            for b in range(following[0], following[1]):
                if a != entry and distance(space, a, b) < least:
                    leave, enter, least = a, b, distance(space, a, b)
            for b in range(first, stop):
                scratch[0, a - first, b - first] = distance(space, a, b)
        land = Land(m, scratch[0], scratch[1])
        to_closeness(habits, land)
        work += find_path(habits, land, nest, entry - first, leave - first, rng, signal)[1]
        for k in range(m):
            tour[done + k] = first + nest.best[k]
        done, entry = done + m, enter
    return work
