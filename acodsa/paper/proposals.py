"""Other proposals than the paper's uniform ones: among near cities, or by a user's function.

Lists of neighbours and Or-opt are old ideas, which the book's `readings` chapter credits.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import types
from numpy import uint64  # an unsigned index needs no test for being negative

from acodsa.calls import caller
from acodsa.jit import Floats, Ints, inline, kernel
from acodsa.paper.moves import (
    SWAP,
    TWO_OPT,
    Mix,
    Move,
    after,
    before,
    draw_move,
    edge,
    make_move,
    move_delta,
)
from acodsa.parts import ABSENT, Part
from acodsa.rng import Rng, bits, scaled, uniform
from acodsa.tours import reverse

# The kind TWO_OPT + k is Or-opt: it moves the k cities from position i to just after position j.
LONGEST_SEGMENT = 3
FEWEST_LISTED = 8  # a user's function may count on so many neighbours
BELOW_ONE = 1 - 2.0**-53


class Neighbourhood(NamedTuple):
    """What it takes to find a city's neighbours in the tour."""

    position: Ints  # of each city
    nearest: Ints  # a row of cities for each, the nearest first
    neighbours: int  # how many of them a near move chooses from
    far_share: float
    function: Any  # the address of the user's


def _is_a_move(move: Move, tour: Ints) -> bool:
    kind, i, j = move
    inside = 0 <= i < len(tour) and 0 <= j < len(tour)
    return inside and (SWAP <= kind < TWO_OPT or (kind == TWO_OPT and i <= j))


_ROW, _TABLE = (types.Array(types.int64, rank, "C", readonly=True) for rank in (1, 2))
PROPOSAL = Part(
    {"tour": _ROW, "position": _ROW, "nearest": _TABLE, "u": types.float64, "v": types.float64},
    types.UniTuple(types.int64, 3),
    _is_a_move,
    "return (kind, i, j): acodsa.SWAP (0), RELOCATE (1) or TWO_OPT (2), and two whole positions "
    "from 0 to len(tour) - 1, with i <= j for TWO_OPT",
)
_call_proposal = caller(PROPOSAL.arguments, PROPOSAL.returns)


def nearest_cities(d: Floats, count: int) -> Ints:
    """Each city's nearest others. Where there are too few, the list begins again."""
    nearest = np.zeros((len(d), min(count, len(d) - 1)), np.int64)
    _fill_nearest(d, nearest)
    return nearest.take(range(count), axis=1, mode="wrap")


@kernel
def _fill_nearest(d: Floats, nearest: Ints) -> None:
    """An insertion sort that keeps only the first few. Of two as near, the earlier comes first."""
    for city in range(len(d)):
        row, listed, way = nearest[city], 0, d[city]
        for other in range(len(d)):
            if other != city and (listed < len(row) or way[other] < way[row[-1]]):
                listed = min(listed + 1, len(row))
                k = listed - 1
                while k and way[other] < way[row[k - 1]]:
                    row[k], k = row[k - 1], k - 1
                row[k] = other


@inline
def propose(around: Neighbourhood, tour: Ints, mix: Mix, rng: Rng) -> Move:
    """The user's move, a near one, or now and then one of the paper's."""
    if around.function != ABSENT:
        return _own_move(around, tour, rng)
    if uniform(rng) < around.far_share:
        return draw_move(mix, len(tour), rng)
    return near_move(around, tour, rng)


@inline
def _own_move(around: Neighbourhood, tour: Ints, rng: Rng) -> Move:
    """u and v hold the three draws of `draw_move`, so that a function can repeat it exactly."""
    n, word = len(tour), bits(rng)
    u = min((scaled(word, n) + uniform(rng)) * (1 / n), BELOW_ONE)
    v = np.int64(word >> uint64(32)) * 2.0**-32
    return _call_proposal(around.function, (tour, around.position, around.nearest, u, v))


@inline
def near_move(around: Neighbourhood, tour: Ints, rng: Rng) -> Move:
    """A 2-opt or an Or-opt move that puts a random city beside one of its nearest."""
    n, word = len(tour), bits(rng)
    i = scaled(word, n)
    other = around.nearest[uint64(tour[uint64(i)]), scaled(word >> uint64(32), around.neighbours)]
    j, word = around.position[uint64(other)], bits(rng)
    coins = scaled(word, 8)
    is_two_opt, behind, leads = coins & 1, coins & 2, coins & 4
    if is_two_opt:  # replace the edges behind the two cities, or those before them
        first, last = min(i, j), max(i, j)
        return (TWO_OPT, first + 1, last) if behind else (TWO_OPT, first, last - 1)
    size = 1 + scaled(word >> uint64(32), LONGEST_SEGMENT)
    return TWO_OPT + size, i if leads else i - size + 1, j if behind else before(j, n)


@inline
def _insertions(d: Floats, tour: Ints, first: int, last: int, j: int) -> tuple[float, float]:
    """What a segment adds between position j and the next: as it runs, and turned round."""
    k = after(j, len(tour))
    ahead = edge(d, tour, j, first) + edge(d, tour, last, k) - edge(d, tour, j, k)
    turned = edge(d, tour, j, last) + edge(d, tour, first, k) - edge(d, tour, j, k)
    return ahead, turned


@inline
def proposal_delta(d: Floats, tour: Ints, move: Move) -> float:
    """The change in length, or infinity if there is nothing to do."""
    kind, i, j = move
    if kind <= TWO_OPT:
        return move_delta(d, tour, move) if i != j else np.inf
    n, last = len(tour), i + kind - TWO_OPT - 1
    if i < 0 or last >= n or j == before(i, n) or i <= j <= last:
        return np.inf
    h, k = before(i, n), after(last, n)
    saved = edge(d, tour, h, i) + edge(d, tour, last, k) - edge(d, tour, h, k)
    return min(_insertions(d, tour, i, last, j)) - saved


@inline
def make_proposal(d: Floats, tour: Ints, position: Ints, move: Move) -> None:
    """Change the tour, and note where its cities now stand."""
    kind, i, j = move
    first, last = min(i, j), max(i, j)
    if kind <= TWO_OPT:
        make_move(tour, move)
    else:  # the segment and the stretch that it passes trade places, by three reversals
        end = i + kind - TWO_OPT - 1
        ahead, turned = _insertions(d, tour, i, end, j)
        if ahead <= turned:
            reverse(tour, i, end)
        passed = (end + 1, j) if j > end else (j + 1, i - 1)
        first, last = min(i, passed[0]), max(end, passed[1])
        reverse(tour, passed[0], passed[1])
        reverse(tour, first, last)
    if kind == SWAP:
        position[tour[i]], position[tour[j]] = i, j
    else:
        for k in range(first, last + 1):
            position[uint64(tour[uint64(k)])] = k
