"""The three moves on a circular sequence: how one is drawn, what it costs, and making it."""

from typing import NamedTuple

from numpy import uint64  # an unsigned index needs no test for being negative

from acodsa.jit import Floats, Ints, inline
from acodsa.rng import Rng, two_below, uniform
from acodsa.tours import reverse

SWAP, RELOCATE, TWO_OPT = range(3)
Move = tuple[int, int, int]  # the kind, and two positions


class Mix(NamedTuple):
    """A draw below `swap` makes a swap, one below `insert` an insertion, the rest a 2-opt."""

    swap: float
    insert: float
    relocates: bool  # False: an insertion swaps two neighbours, as the paper describes it


@inline
def draw_move(mix: Mix, n: int, rng: Rng) -> Move:
    """A random move on n items."""
    i, j = two_below(rng, n)
    draw = uniform(rng) if mix.insert > 0 else 1.0
    if draw >= mix.insert:
        return TWO_OPT, min(i, j), max(i, j)
    if draw < mix.swap:
        return SWAP, i, j
    return (RELOCATE, i, j) if mix.relocates else (SWAP, i, after(i, n))


@inline
def before(position: int, n: int) -> int:
    """The previous position on a circle of n."""
    return (position if position else n) - 1


@inline
def after(position: int, n: int) -> int:
    """The next position on a circle of n."""
    return position + 1 if position + 1 < n else 0


@inline
def edge(d: Floats, tour: Ints, i: int, j: int) -> float:
    """The distance between the cities at positions i and j."""
    return d[uint64(tour[uint64(i)]), uint64(tour[uint64(j)])]


@inline
def two_opt_delta(d: Floats, tour: Ints, i: int, j: int) -> float:
    """The change in length if positions i to j are reversed: two edges go, and two come."""
    h, k = before(i, len(tour)), after(j, len(tour))
    if h == j:  # the whole tour
        return 0.0
    return edge(d, tour, h, j) + edge(d, tour, i, k) - edge(d, tour, h, i) - edge(d, tour, j, k)


@inline
def swap_delta(d: Floats, tour: Ints, i: int, j: int) -> float:
    """The change in length if the cities at i and j trade places."""
    n = len(tour)
    if after(j, n) == i:
        i, j = j, i
    if after(i, n) == j:  # neighbours keep the edge between them
        return two_opt_delta(d, tour, i, j)
    change = 0.0
    for beside_i, beside_j in ((before(i, n), before(j, n)), (after(i, n), after(j, n))):
        change += edge(d, tour, beside_i, j) - edge(d, tour, beside_i, i)
        change += edge(d, tour, beside_j, i) - edge(d, tour, beside_j, j)
    return change


@inline
def detour(d: Floats, tour: Ints, left: int, via: int, right: int) -> float:
    """What it costs to call at `via` between `left` and `right`."""
    return edge(d, tour, left, via) + edge(d, tour, via, right) - edge(d, tour, left, right)


@inline
def relocate_delta(d: Floats, tour: Ints, i: int, j: int) -> float:
    """The change in length if the city at i is taken out and put back at position j."""
    n = len(tour)
    if abs(i - j) == n - 1:  # from one end to the other only turns the circle
        return 0.0
    left, right = (j, after(j, n)) if i < j else (before(j, n), j)
    return detour(d, tour, left, i, right) - detour(d, tour, before(i, n), i, after(i, n))


@inline
def move_delta(d: Floats, tour: Ints, move: Move) -> float:
    """The change in length that a move would make, in constant time."""
    kind, i, j = move
    if kind == TWO_OPT:
        return two_opt_delta(d, tour, i, j)
    return swap_delta(d, tour, i, j) if kind == SWAP else relocate_delta(d, tour, i, j)


@inline
def make_move(tour: Ints, move: Move) -> None:
    """Change the sequence."""
    kind, i, j = move
    if kind == TWO_OPT:
        reverse(tour, i, j)
    elif kind == SWAP:
        tour[i], tour[j] = tour[j], tour[i]
    else:
        item, step = tour[i], 1 if i < j else -1
        for position in range(i, j, step):
            tour[position] = tour[position + step]
        tour[j] = item


@inline
def origin(move: Move, position: int) -> int:
    """Where the item stands now that the move would bring to `position`."""
    kind, i, j = move
    if kind == SWAP:
        return j if position == i else i if position == j else position
    if not min(i, j) <= position <= max(i, j):
        return position
    if kind == TWO_OPT:
        return i + j - position
    return i if position == j else position + (1 if i < j else -1)


@inline
def new_links(move: Move, n: int) -> tuple[int, int, int, int]:
    """The positions p whose link to p + 1 the move would make. Some are listed twice."""
    kind, i, j = move
    if kind == SWAP:
        return before(i, n), i, before(j, n), j
    if kind == TWO_OPT:
        return before(i, n), j, j, j
    return before(i, n) if i < j else i, before(j, n), j, j
