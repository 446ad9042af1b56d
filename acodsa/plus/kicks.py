"""Chained Lin-Kernighan: a local double-bridge kick, repaired at once, and kept unless it lost."""

from acodsa.jit import halted, inline, kernel
from acodsa.plus.costs import unsigned
from acodsa.plus.repair import Searcher, activate_since, repair
from acodsa.plus.ring import Ring, exchange, price, step, undo
from acodsa.rng import Rng, below

SPAN = 30  # nodes between two cuts of a kick, at most


@inline
def further_on(ring: Ring, node: int, rng: Rng) -> int:
    """A random node a little further along the tour."""
    return ring.order[(ring.place[node] + 1 + below(rng, SPAN)) % len(ring.order)]


@inline
def free_to_cut(ring: Ring, node: int) -> int:
    """The node, or the next if the edge to that one is fixed."""
    twin = ring.costs.fixed[node]
    return twin if twin != node and twin == step(ring, node, True) else unsigned(node)


@inline
def in_tour_order(ring: Ring, a: int, b: int) -> tuple[int, int]:
    return (a, b) if ring.place[a] < ring.place[b] else (b, a)


@inline
def turn(ring: Ring, a: int, b: int, c: int, d: int) -> float:
    """Make a 2-opt move, and return its cost."""
    if b == c or a == d:
        return 0.0
    removed = price(ring, a, b) + price(ring, c, d)
    exchange(ring, a, b, c, d)
    return price(ring, a, c) + price(ring, b, d) - removed


@kernel
def double_bridge(ring: Ring, a: int, b: int, c: int, d: int) -> float:
    """Cut the tour after four nodes and rejoin A B C D as A D C B. Return the added cost.

    If two of the nodes are the same there are three cuts, and two stretches trade places.
    """
    (a, b), (c, d) = in_tour_order(ring, a, b), in_tour_order(ring, c, d)
    (a, c), (b, d) = in_tour_order(ring, a, c), in_tour_order(ring, b, d)
    b, c = in_tour_order(ring, b, c)
    if a == d:
        return 0.0
    after_a, after_b, after_c = step(ring, a, True), step(ring, b, True), step(ring, c, True)
    behind, beyond = a, step(ring, d, True)
    added = turn(ring, a, after_a, d, beyond)  # reverse B C D, and then each of them again
    for cut, first, last in ((c, after_c, d), (b, after_b, c), (a, after_a, b)):
        if cut != last:
            added += turn(ring, behind, last, first, beyond if cut == a else cut)
            behind = last
    return added


@kernel
def kick_and_repair(searcher: Searcher, kicks: int, rng: Rng) -> float:
    """Return the change in the tour's length."""
    ring, change = searcher.ring, 0.0
    for _ in range(kicks):
        if halted(searcher.signal):
            break
        ring.written[0] = 0
        a = ring.order[unsigned(below(rng, len(ring.order)))]
        b = further_on(ring, a, rng)
        c = further_on(ring, b, rng)
        d = further_on(ring, c, rng) if below(rng, 2) else c
        a, b = free_to_cut(ring, a), free_to_cut(ring, b)
        damage = double_bridge(ring, a, b, free_to_cut(ring, c), free_to_cut(ring, d))
        activate_since(searcher, 0)
        damage = repair(searcher, damage, True)
        if damage > searcher.tiny:
            undo(ring, 0)
        else:
            change += damage
    return change
