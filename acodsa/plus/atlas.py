"""The instance as the search sees it: renumbered, so that nearby cities have nearby numbers."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.spatial import KDTree

from acodsa.distance import EXPLICIT, Space
from acodsa.jit import Floats, Ints
from acodsa.plus.costs import Costs, edge_costs, route_costs, tour_edges
from acodsa.plus.graph import embed
from acodsa.route import Route


@dataclass(frozen=True)
class Atlas:
    """In a k-d tree's order, a range of numbers is both a region and one piece of memory."""

    cities: Ints  # each node's position in the input
    nodes: Ints  # and the other way round
    space: Space
    points: Floats
    route: Route

    @classmethod
    def of(cls, space: Space, route: Route) -> Self:
        points = embed(space)
        cities = KDTree(points, leafsize=3).indices
        nodes = np.empty_like(cities)
        nodes[cities] = np.arange(len(cities))
        data = space.data[np.ix_(cities, cities) if space.rule == EXPLICIT else cities]
        start, end = (
            None if city is None else int(nodes[city]) for city in (route.start, route.end)
        )
        return cls(
            cities,
            nodes,
            space._replace(data=np.ascontiguousarray(data)),
            points[cities],
            Route(start, end, route.open),
        )

    def mean_edge(self, tour: Ints) -> float:
        """The mean length of a tour's edges, but for those to the gate; 1 if they have none."""
        edges = tour_edges(tour[tour < len(self.cities)])
        return float(edge_costs(route_costs(self.space, Route(), 0.0), edges).mean()) or 1.0

    def with_gate(self, order: Ints) -> tuple[Ints, Costs]:
        """The cities' order as a round trip that obeys the route, and costs that keep it so."""
        start, end, is_path = self.route.start, self.route.end, self.route.open
        if is_path and start is not None:
            order = np.roll(order, -int(np.argmax(order == start)))
        if is_path and end is not None:
            order = np.append(order[order != end], end)
        tour = np.append(order, len(order)) if is_path else order
        return tour, route_costs(self.space, self.route, 2 * len(order) * self.mean_edge(order))

    def as_given(self, tour: Ints) -> Ints:
        """A round trip of the search as the user's tour, or as the path from gate to gate."""
        return self.cities[np.roll(tour, -int(tour.argmax()))[1:] if self.route.open else tour]
