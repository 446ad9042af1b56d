import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acodsa.paper.annealing import Moves
from acodsa.paper.moves import (
    RELOCATE,
    SWAP,
    TWO_OPT,
    draw_move,
    make_move,
    move_delta,
    new_links,
    origin,
)
from acodsa.rng import new_rng


def every_move(n):
    for i, j in itertools.permutations(range(n), 2):
        yield from [(SWAP, i, j), (RELOCATE, i, j), (TWO_OPT, min(i, j), max(i, j))]


def edges(tour):
    return [frozenset(pair) for pair in zip(tour, np.roll(tour, -1), strict=True)]


@given(n=st.integers(4, 9), seed=st.integers(0, 10**6))
def test_every_delta_is_the_recomputed_difference(n, seed):
    rng = np.random.default_rng(seed)
    half = np.triu(rng.integers(1, 1000, (n, n)), 1).astype(float)
    d, tour = half + half.T, rng.permutation(n)
    for move in every_move(n):  # so adjacent positions and the wrap-around too
        make_move(moved := tour.copy(), move)
        change = d[moved, np.roll(moved, -1)].sum() - d[tour, np.roll(tour, -1)].sum()
        assert move_delta(d, tour, move) == change, move


@pytest.mark.parametrize(
    ("move", "expected"),
    [
        ((SWAP, 1, 4), "042315"),
        ((TWO_OPT, 1, 4), "043215"),
        ((RELOCATE, 1, 4), "023415"),
        ((RELOCATE, 4, 1), "041235"),
    ],
)
def test_what_each_move_does(move, expected):
    make_move(tour := np.arange(6), move)
    assert "".join(map(str, tour)) == expected


@pytest.mark.parametrize("n", range(2, 8))
def test_a_move_is_described_without_being_made(n):
    for move in every_move(n):
        make_move(moved := np.arange(n), move)
        assert [origin(move, p) for p in range(n)] == list(moved)
        made = {p for p, edge in enumerate(edges(moved)) if edge not in edges(np.arange(n))}
        assert made <= set(new_links(move, n))


def test_moves_are_drawn_in_their_ratio_and_uniformly():
    rng, mix = new_rng(1), Moves(ratio=(1, 3, 4), insertion="relocate").mix()
    drawn = Counter(draw_move(mix, 4, rng) for _ in range(48_000))
    expected = {SWAP: 6000 / 12, RELOCATE: 18_000 / 12, TWO_OPT: 24_000 / 6}
    assert set(drawn) == set(every_move(4))
    for move, count in drawn.items():
        assert abs(count - expected[move[0]]) < 4 * expected[move[0]] ** 0.5


def test_an_insertion_as_described_swaps_neighbours():
    rng, mix = new_rng(1), Moves(ratio=(0, 1, 0)).mix()
    assert {draw_move(mix, 5, rng) for _ in range(200)} == {
        (SWAP, i, (i + 1) % 5) for i in range(5)
    }
