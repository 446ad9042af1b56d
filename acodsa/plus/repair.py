"""Lin-Kernighan search in 3-opt steps, over candidate lists and a queue of active nodes.

As in Lin and Kernighan's paper, a step removes the edges t1-t2, t3-t4 and t5-t6, and adds t2-t3,
t4-t5 and t6-t1.
"""

from typing import NamedTuple

import numpy as np

from acodsa.jit import Floats, Ints, Signal, halted, inline, kernel
from acodsa.plus.costs import cost
from acodsa.plus.ring import Nodes, Ring, between, exchange, linked, price, step, undo

Step = tuple[int, int, int, int]  # t3, t4, t5, t6; a 2-opt step has t5 = t1 and t6 = t4


class Candidates(NamedTuple):
    """For each node, the few others to which it may be joined, cheapest first."""

    nodes: Nodes
    prices: Floats


class Searcher(NamedTuple):
    ring: Ring
    candidates: Candidates
    depth: int  # the most steps in one chain
    tiny: float  # a gain below this is rounding error
    queue: Nodes  # circular
    queued: np.ndarray  # for each node, whether it is in the queue
    cursor: Ints  # the queue's first position, and its length
    signal: Signal


def new_searcher(
    ring: Ring, candidates: Candidates, depth: int, tiny: float, signal: Signal
) -> Searcher:
    n = len(ring.order)
    return Searcher(
        ring,
        candidates,
        depth,
        tiny,
        np.zeros(n, np.uint32),
        np.zeros(n, bool),
        np.zeros(2, np.int64),
        signal,
    )


@inline
def activate(searcher: Searcher, node: int) -> None:
    if not searcher.queued[node]:
        k, n = searcher.cursor[0] + searcher.cursor[1], len(searcher.queue)
        searcher.queue[k if k < n else k - n], searcher.queued[node] = node, True
        searcher.cursor[1] += 1


@inline
def next_active(searcher: Searcher) -> int:
    k = searcher.cursor[0]
    node = searcher.queue[k]
    searcher.cursor[0], searcher.queued[node] = k + 1 if k + 1 < len(searcher.queue) else 0, False
    searcher.cursor[1] -= 1
    return node


@inline
def activate_since(searcher: Searcher, mark: int) -> None:
    """Queue the nodes of every exchange after the journal's row `mark`."""
    for row in range(mark, searcher.ring.written[0]):
        for column in range(4):
            activate(searcher, searcher.ring.journal[row, column])


@inline
def changed_since(ring: Ring, mark: int, a: int, b: int) -> bool:
    """Was the edge a-b added after the journal's row `mark`?"""
    for k in range(mark, ring.written[0]):
        row = ring.journal[k]
        for side in range(2):
            if (row[side] == a and row[side + 2] == b) or (row[side] == b and row[side + 2] == a):
                return True
    return False


@inline
def best_step(
    searcher: Searcher, t1: int, t2: int, gain: float, mark: int
) -> tuple[Step, float, bool]:
    """The first step that shortens the tour, with its gain and True; or else the most promising.

    `gain` is what the chain has won so far, counting t1-t2 as removed.
    """
    ring, (near, prices) = searcher.ring, searcher.candidates
    forward = step(ring, t1, True) == t2
    best, best_gain, most = (t1, t1, t1, t1), 0.0, 0.0
    for k3 in range(near.shape[1]):
        t3, g1 = near[t2, k3], gain - prices[t2, k3]
        if g1 <= 0:
            break
        if linked(ring, t2, t3):
            continue
        for closes in (True, False):  # would joining t4 to t1 give a tour?
            t4 = step(ring, t3, forward != closes)
            g2 = g1 + price(ring, t3, t4)
            total = g2 - cost(ring.costs, t4, t1) if closes and g2 > prices[t1, 0] else 0.0
            if total > searcher.tiny:
                return (t3, t4, t1, t4), total, True
            for k5 in range(near.shape[1]):
                t5, g3 = near[t4, k5], g2 - prices[t4, k5]
                if g3 <= 0:
                    break
                if t5 == t1 or linked(ring, t4, t5):
                    continue
                inside = between(ring, t2, t5, t3, forward)
                # If t4 closes, one neighbour of t5 can be t6. If not, t2 to t3 has become a
                # loop, which either edge of a t5 inside it can open.
                for side in range(1 if closes else 2 * inside):
                    t6 = step(ring, t5, forward == (inside if closes else side == 0))
                    g4 = g3 + price(ring, t5, t6)
                    promise = g4 - prices[t6, 0]  # what is left after the cheapest edge from t6
                    if t6 == t1 or promise <= 0:
                        continue
                    total = g4 - cost(ring.costs, t6, t1)
                    if total > searcher.tiny:
                        return (t3, t4, t5, t6), total, True
                    if promise > most and not changed_since(ring, mark, t5, t6):
                        best, best_gain, most = (t3, t4, t5, t6), g4, promise
    return best, best_gain, False


@kernel
def make_step(ring: Ring, t1: int, t2: int, move: Step) -> None:
    """Carry out a step as up to three 2-opt moves."""
    t3, t4, t5, t6 = move
    forward = step(ring, t1, True) == t2
    if step(ring, t4, forward) == t3:
        exchange(ring, t1, t2, t4, t3)
        exchange(ring, t1, t4, t6, t5)
    elif step(ring, t5, forward) == t6:  # two stretches trade places
        exchange(ring, t1, t2, t3, t4)
        exchange(ring, t1, t3, t6, t5)
        exchange(ring, t3, t5, t2, t4)
    else:  # two stretches are each reversed
        exchange(ring, t1, t2, t6, t5)
        exchange(ring, t2, t5, t3, t4)


@kernel
def improve(searcher: Searcher, t1: int, t2: int) -> float:
    """Remove t1-t2 and chain steps until the tour is shorter. Return the gain, or undo all."""
    ring = searcher.ring
    mark, gain = ring.written[0], price(ring, t1, t2)
    for depth in range(1, searcher.depth + 1):
        move, gain, shorter = best_step(searcher, t1, t2, gain, mark)
        if not shorter and (gain <= 0 or depth == searcher.depth):
            break
        make_step(ring, t1, t2, move)
        if shorter:
            activate_since(searcher, mark)
            return gain
        t2 = move[3]
    undo(ring, mark)
    return 0.0


@kernel
def repair(searcher: Searcher, damage: float, kicked: bool) -> float:
    """Improve from the active nodes until there are none. Return what is left of `damage`."""
    ring, done = searcher.ring, False
    while searcher.cursor[1]:
        t1 = next_active(searcher)
        full = ring.written[0] + 3 * searcher.depth > len(ring.journal)
        if done or full or halted(searcher.signal):
            continue
        gain = 0.0
        for side in range(2):
            t2 = ring.mates[t1, side]
            # After a kick, the old edges have been tried before.
            if gain == 0 and (not kicked or changed_since(ring, 0, t1, t2)):
                gain = improve(searcher, t1, t2)
        damage -= gain
        if kicked:  # most kicks are simply taken back, and then there is no more to find
            done = gain > 0 and abs(damage) < searcher.tiny
        else:
            ring.written[0] = 0
    return damage


@kernel
def descend(searcher: Searcher) -> None:
    """Improve the whole tour to a local optimum."""
    for node in searcher.ring.order:
        activate(searcher, node)
    repair(searcher, 0.0, False)
