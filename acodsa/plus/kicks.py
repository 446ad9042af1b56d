"""The annealing. Its move is a local double-bridge kick, repaired at once."""

import numpy as np

from acodsa.jit import halted, inline, kernel
from acodsa.paper.cooling import metropolis
from acodsa.plus.costs import cost
from acodsa.plus.repair import Searcher, activate_since, repair
from acodsa.plus.ring import Ring, exchange, price, step, undo
from acodsa.rng import Rng, below


@inline
def wander(searcher: Searcher, node: int, steps: int, rng: Rng) -> int:
    """A node nearby: the end of a random walk over candidates, or with no steps, along the tour."""
    near, ring = searcher.candidates.nodes, searcher.ring
    if steps == 0:
        return ring.order[(ring.place[node] + 1 + below(rng, 30)) % len(ring.order)]
    for _ in range(steps):
        node = near[node, below(rng, near.shape[1])]
    return node


@inline
def in_tour_order(ring: Ring, a: int, b: int) -> tuple[int, int]:
    return (a, b) if ring.place[a] < ring.place[b] else (b, a)


@kernel
def double_bridge(ring: Ring, a: int, b: int, c: int, d: int) -> float:
    """Cut the tour after four nodes and rejoin A B C D as A D C B. Return the added cost."""
    (a, b), (c, d) = in_tour_order(ring, a, b), in_tour_order(ring, c, d)
    (a, c), (b, d) = in_tour_order(ring, a, c), in_tour_order(ring, b, d)
    b, c = in_tour_order(ring, b, c)
    if a == b or b == c or c == d:
        return 0.0
    a2, b2, c2, d2 = step(ring, a, True), step(ring, b, True), step(ring, c, True), step(ring, d, True)
    costs = ring.costs
    added = cost(costs, a, c2) + cost(costs, d, b2) + cost(costs, c, a2) + cost(costs, b, d2)
    removed = price(ring, a, a2) + price(ring, b, b2) + price(ring, c, c2) + price(ring, d, d2)
    exchange(ring, a, a2, d, d2)  # reverse B C D, and then each of them again
    exchange(ring, a, d, c2, c)
    exchange(ring, d, c, b2, b)
    exchange(ring, c, b, a2, d2)
    return added - removed


@kernel
def anneal(searcher: Searcher, region: tuple[int, int], kicks: int, walk: int, temperature: float, rng: Rng) -> int:
    """Kick at nodes of the region (first, count); keep what Metropolis accepts. Return the kicks made."""
    ring = searcher.ring
    for kick in range(kicks):
        if halted(searcher.signal):
            return kick
        ring.written[0] = 0
        a = np.uint32((region[0] + below(rng, region[1])) % len(ring.order))
        b = wander(searcher, a, walk, rng)
        c = wander(searcher, b, walk, rng)
        damage = double_bridge(ring, a, b, c, wander(searcher, c, walk, rng))
        activate_since(searcher, 0)
        if not metropolis(repair(searcher, damage, True) - searcher.tiny, temperature, rng):
            undo(ring, 0)
    return kicks
