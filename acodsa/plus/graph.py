"""Which cities are near each other, found without an n x n matrix."""

import numpy as np
from scipy.spatial import Delaunay, KDTree, QhullError

from acodsa.distance import EXPLICIT, GEO, GREAT_CIRCLE, Space, degrees
from acodsa.jit import Floats, Ints, kernel

NEAREST = 8
NEAREST_IN_MATRIX = 20  # more, because a matrix has no Delaunay graph to join its clusters


def embed(space: Space) -> Floats:
    """Points in a unit box that are close where the cities are, no two of them on one spot."""
    points = space.data
    if space.rule == EXPLICIT:  # the distances from three far-flung cities serve as coordinates
        pivots = [int(points[0].argmax())]
        for _ in range(2):
            pivots.append(int(points[pivots].min(axis=0).argmax()))
        points = points[:, pivots]
    elif space.rule in (GEO, GREAT_CIRCLE):
        lat, lon = np.radians(degrees(space)).T
        points = np.column_stack(
            [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
        )
    points = (points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1.0)
    return points + 1e-9 * np.random.default_rng(0).random(points.shape)


def nearest_edges(space: Space, points: Floats, cities: Ints, count: int) -> Ints:
    """An edge from each of these cities to its `count` nearest among them, and to itself."""
    count = min(count + 1, len(cities))
    if space.rule == EXPLICIT:
        _nearest_in_matrix(space.data, cities, nearest := np.zeros((len(cities), count), np.int64))
    else:
        nearest = KDTree(points[cities]).query(points[cities], count)[1]
    return np.column_stack([np.repeat(cities, count), cities[nearest].ravel()])


@kernel
def _nearest_in_matrix(d: Floats, cities: Ints, nearest: Ints) -> None:
    """By insertion, which is quicker than a sort and breaks ties alike on every machine."""
    last = nearest.shape[1] - 1
    for i in range(len(cities)):
        row, found = d[cities[i]], nearest[i]
        for j in range(len(cities)):
            k = min(j, last)
            if j <= last or row[cities[j]] < row[cities[found[last]]]:
                while k and row[cities[j]] < row[cities[found[k - 1]]]:
                    found[k], k = found[k - 1], k - 1
                found[k] = j


def delaunay_edges(space: Space, points: Floats) -> Ints:
    """The Delaunay graph, which also joins clusters that lie far apart."""
    if space.rule in (GEO, GREAT_CIRCLE):  # seen from above the middle of the cities
        centred = points - points.mean(axis=0)
        points = centred @ np.linalg.eigh(centred.T @ centred)[1][:, 1:]
    try:
        corners = Delaunay(points, qhull_options="QJ Qbb").simplices
    except QhullError:  # too few cities to triangulate
        return np.empty((0, 2), np.int64)
    return corners[:, np.transpose(np.triu_indices(corners.shape[1], 1))].reshape(-1, 2)


def sparse_graph(space: Space, points: Floats, triangulate: bool = True) -> Ints:
    """The edges that a good tour is likely to use. Some are listed twice."""
    count = NEAREST_IN_MATRIX if space.rule == EXPLICIT else NEAREST
    edges = nearest_edges(space, points, np.arange(len(points)), count)
    return np.vstack([edges, delaunay_edges(space, points)]) if triangulate else edges


def distinct(*lists: Ints) -> Ints:
    """Each edge of the lists once, with its lower node first."""
    i, j = np.vstack(lists).astype(np.int64).T
    keys = np.sort((np.minimum(i, j) << 32 | np.maximum(i, j))[i != j])
    keys = keys[np.diff(keys, prepend=-1) > 0]
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF])


def gate_edges(cities: int, nodes: int) -> Ints:
    """An edge from every city to the gate, if there is one."""
    return np.column_stack([np.arange(cities), np.full(cities, cities)])[
        : cities * (nodes > cities)
    ]
