"""What an edge costs the search: its length, with two additions that keep the best route best."""

from typing import Any, NamedTuple

import numpy as np

from acodsa.distance import Space, distance
from acodsa.jit import Floats, Ints, inline, kernel
from acodsa.route import Route

unsigned: Any = np.uint32  # an unsigned index needs no test for being negative


class Costs(NamedTuple):
    """An open path is a round trip through one more node, the gate, which comes after the cities.

    Every tour pays each node's penalty twice, so penalties change no comparison between tours.
    """

    space: Space
    penalties: Floats  # one for each node
    start: int  # the cities that reach the gate for nothing, or -1
    end: int
    fee: float  # what any other city pays to reach it


def route_costs(space: Space, route: Route, fee: float) -> Costs:
    """Costs with no penalties yet. `fee` must exceed the length of some route of this shape."""
    ends = [-1 if city is None else city for city in (route.start, route.end)]
    return Costs(
        space,
        np.zeros(len(space.data) + route.open),
        ends[0],
        ends[1],
        fee if route.open and max(ends) >= 0 else 0.0,
    )


@inline
def cost(costs: Costs, i: int, j: int) -> float:
    """The cost of the edge between two nodes."""
    if max(i, j) == len(costs.space.data):
        length = 0.0 if min(i, j) == costs.start or min(i, j) == costs.end else costs.fee
    else:
        length = distance(costs.space, i, j)
    return length + (costs.penalties[i] + costs.penalties[j])


def edge_costs(costs: Costs, edges: Ints) -> Floats:
    """The cost of each row of `edges`."""
    values = np.empty(len(edges))
    _fill(costs, np.ascontiguousarray(edges, np.int64), values)
    return values


@kernel
def _fill(costs: Costs, edges: Ints, values: Floats) -> None:
    for k in range(len(edges)):
        values[k] = cost(costs, edges[k, 0], edges[k, 1])


def tour_edges(tour: Ints) -> Ints:
    """The edges of a round trip, one to a row."""
    return np.column_stack([tour, np.roll(tour, -1)]).astype(np.int64)
