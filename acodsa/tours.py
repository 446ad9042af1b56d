"""Small operations on tours over a distance matrix, shared by the algorithms."""

import numpy as np

from acodsa.jit import Floats, Ints, inline, kernel


@inline
def copy(source: np.ndarray, target: np.ndarray) -> None:
    """target[:] = source, without the temporary array that numba would allocate."""
    for i in range(len(source)):
        target[i] = source[i]


@inline
def argmin(values: Floats) -> int:
    """The position of the first smallest value. numba's own needs its runtime."""
    least = 0
    for k in range(len(values)):
        least = k if values[k] < values[least] else least
    return least


@inline
def reverse(tour: Ints, first: int, last: int) -> None:
    """Reverse positions first to last, both included."""
    while first < last:
        i, j = np.uint64(first), np.uint64(last)  # unsigned: no test for a negative index
        tour[i], tour[j] = tour[j], tour[i]
        first, last = first + 1, last - 1


@kernel
def tour_length(d: Floats, tour: Ints) -> float:
    """The length of the closed tour."""
    length = d[tour[-1], tour[0]]
    for k in range(len(tour) - 1):
        length += d[tour[k], tour[k + 1]]
    return length


def nearest_neighbour(d: Floats, first: int = 0) -> Ints:
    """The tour that begins at `first` and always goes on to the nearest unvisited city."""
    tour = np.roll(np.arange(len(d)), -first)
    _sort_by_nearest(d, tour)
    return tour


@kernel
def _sort_by_nearest(d: Floats, tour: Ints) -> None:
    for k in range(1, len(tour)):
        row, nearest = d[tour[k - 1]], k
        for other in range(k + 1, len(tour)):
            if row[tour[other]] < row[tour[nearest]]:
                nearest = other
        tour[k], tour[nearest] = tour[nearest], tour[k]


def typical_edge(d: Floats) -> float:
    """The mean edge of a nearest-neighbour tour: the scale for temperatures and tolerances."""
    return tour_length(d, nearest_neighbour(d)) / len(d) or 1.0


def shortest_distance(d: Floats) -> float:
    """What stands in for a distance of zero wherever a formula divides by one."""
    return 1e-9 * (float(d[0].max()) or 1.0)
