"""The distance between two cities under each rule, rounded as TSPLIB prescribes or not at all."""

import math
from typing import NamedTuple

import numpy as np

from acodsa.jit import Floats, Ints, inline, kernel

RULES = ("euclidean", "ceiling", "att", "manhattan", "maximum", "geo", "great-circle", "explicit")
EUCLIDEAN, CEILING, ATT, MANHATTAN, MAXIMUM, GEO, GREAT_CIRCLE, EXPLICIT = range(len(RULES))

EARTH_RADIUS = 6371.0088  # km, the mean radius
TSPLIB_RADIUS = 6378.388
TSPLIB_PI = 3.141592  # the published optima depend on this short value


class Space(NamedTuple):
    """What a kernel needs to measure distances."""

    rule: int
    rounded: bool
    data: Floats  # a row for each city: its coordinates, or its distances


@inline
def distance(space: Space, i: int, j: int) -> float:
    """The distance between cities i and j."""
    rule, rounded, data = space
    if rule == EXPLICIT:
        return data[i, j]
    if rule >= GEO:
        return _geo(data, i, j, rounded) if rule == GEO else _great_circle(data, i, j)
    dx, dy = abs(data[i, 0] - data[j, 0]), abs(data[i, 1] - data[j, 1])
    dz = abs(data[i, 2] - data[j, 2]) if data.shape[1] == 3 else 0.0
    if rule == MANHATTAN:
        d = dx + dy + dz
    elif rule == MAXIMUM:
        d = max(dx, dy, dz)
    elif rule == ATT:
        d = math.sqrt((dx * dx + dy * dy) / 10.0)
    else:
        d = math.sqrt(dx * dx + dy * dy + dz * dz)
    if not rounded:
        return d
    return math.ceil(d) if rule in (CEILING, ATT) else math.floor(d + 0.5)


@inline
def geo_radians(value: float) -> float:
    """TSPLIB's GEO coordinates are degrees and minutes, written DDD.MM."""
    degrees = math.trunc(value)
    return TSPLIB_PI * (degrees + 5.0 * (value - degrees) / 3.0) / 180.0


@kernel
def _geo(data: Floats, i: int, j: int, rounded: bool) -> float:
    if i == j:
        return 0.0
    lat_i, lat_j = geo_radians(data[i, 0]), geo_radians(data[j, 0])
    q1 = math.cos(geo_radians(data[i, 1]) - geo_radians(data[j, 1]))
    q2, q3 = math.cos(lat_i - lat_j), math.cos(lat_i + lat_j)
    cosine = 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3)
    d = TSPLIB_RADIUS * math.acos(max(-1.0, min(1.0, cosine)))
    return math.floor(d + 1.0) if rounded else d


@kernel
def _great_circle(data: Floats, i: int, j: int) -> float:
    """The haversine formula, on latitude and longitude in degrees."""
    lat_i, lat_j = math.radians(data[i, 0]), math.radians(data[j, 0])
    north = math.sin(abs(lat_i - lat_j) / 2)
    east = math.sin(math.radians(abs(data[i, 1] - data[j, 1])) / 2)
    haversine = north**2 + math.cos(lat_i) * math.cos(lat_j) * east**2
    return 2 * EARTH_RADIUS * math.asin(math.sqrt(min(1.0, haversine)))


def degrees(space: Space) -> Floats:
    """Latitudes and longitudes in decimal degrees."""
    return (
        space.data + (space.data - np.trunc(space.data)) * 2 / 3
        if space.rule == GEO
        else space.data
    )


@kernel
def fill_matrix(space: Space, matrix: Floats) -> None:
    """Write every distance into `matrix`."""
    for i in range(len(matrix)):
        for j in range(len(matrix)):
            known = j < i and space.rule in (GEO, GREAT_CIRCLE)  # cheaper to look up
            matrix[i, j] = matrix[j, i] if known else distance(space, i, j)


@kernel
def fill_legs(space: Space, tour: Ints, legs: Floats) -> None:
    """Write the distance from each city of the tour to the next into `legs`."""
    for k in range(len(legs)):
        legs[k] = distance(space, tour[k], tour[(k + 1) % len(tour)])
