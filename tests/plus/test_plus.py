import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import minimum_spanning_tree

from acodsa import Instance, load, solve
from acodsa.plus.candidates import choose_candidates
from acodsa.plus.costs import edge_costs, route_costs, tour_edges
from acodsa.plus.kicks import double_bridge
from acodsa.plus.merge import merge
from acodsa.plus.one_tree import alphas, cheapest_one_tree
from acodsa.plus.repair import activate_since, new_searcher, repair
from acodsa.plus.ring import new_ring, undo
from acodsa.route import Route

GO_ON = np.zeros(2, np.int64)


def edge_set(tour):
    return set(map(frozenset, tour_edges(np.asarray(tour)).tolist()))


def circle(n):
    angles = 2 * np.pi * np.arange(n) / n
    return route_costs(
        Instance.from_points(np.column_stack([np.cos(angles), np.sin(angles)])).space, Route(), 0.0
    )


@given(n=st.integers(4, 30), seed=st.integers(0, 10**6))
def test_a_kick_and_its_repair_know_their_cost_and_can_be_undone(n, seed):
    rng = np.random.default_rng(seed)
    costs = route_costs(Instance.from_points(rng.random((n, 2))).space, Route(), 0.0)
    candidates = choose_candidates(
        costs, np.transpose(np.triu_indices(n, 1)).copy(), 0.1, 7, 5, lambda: False
    )
    ring = new_ring(costs, tour := rng.permutation(n))
    searcher = new_searcher(ring, candidates, 25, 1e-12, GO_ON)

    def change():
        return (
            edge_costs(costs, tour_edges(ring.order)).sum()
            - edge_costs(costs, tour_edges(tour)).sum()
        )

    damage = double_bridge(ring, *rng.integers(0, n, 4).astype(np.uint32))
    assert damage == pytest.approx(change(), abs=1e-9)
    activate_since(searcher, 0)
    assert repair(searcher, damage, True) == pytest.approx(change(), abs=1e-9)
    assert list(ring.place[ring.order]) == list(range(n))
    undo(ring, 0)
    assert edge_set(ring.order) == edge_set(tour)


def test_the_double_bridge():
    ring = new_ring(circle(8), np.arange(8))
    double_bridge(ring, *np.array([5, 1, 7, 3], np.uint32))
    assert edge_set(ring.order) == edge_set([0, 1, 6, 7, 4, 5, 2, 3])


def test_merging_takes_the_better_of_each_place():
    ours, theirs = np.arange(20), np.arange(20)
    ours[[3, 4]], theirs[[13, 14]] = (4, 3), (14, 13)
    assert edge_set(merge(circle(20), ours, theirs, GO_ON)) == edge_set(range(20))
    both = merge(circle(20), ours, theirs, GO_ON, ancestor=np.arange(20))
    assert len(edge_set(both) - edge_set(range(20))) == 4


def test_merging_takes_both_halves_of_a_double_bridge():
    bridged = np.arange(16).reshape(4, 4)[[0, 3, 2, 1]].ravel()
    assert edge_set(merge(circle(16), bridged, np.arange(16), GO_ON)) == edge_set(range(16))


@given(n=st.integers(4, 60), seed=st.integers(0, 10**6), changes=st.integers(1, 6))
def test_a_merge_is_a_tour_and_no_longer_than_ours(n, seed, changes):
    rng = np.random.default_rng(seed)
    cities, tours = Instance.from_points(rng.random((n, 2))), [np.arange(n), np.arange(n)]
    for tour in tours * changes:
        i, j = sorted(rng.integers(0, n, 2))
        tour[i:j] = tour[i:j][::-1]
    costs = route_costs(cities.space, Route(), 0.0)
    assert cities.length(merge(costs, *tours, GO_ON)) <= cities.length(tours[0]) + 1e-12
    assert sorted(merge(costs, *tours, GO_ON, ancestor=np.arange(n))) == list(range(n))


def test_alpha_is_the_price_of_forcing_an_edge(scattered):
    d, edges = scattered(9).matrix(), np.transpose(np.triu_indices(9, 1)).copy()
    lengths, none = d[tuple(edges.T)], np.zeros(9)
    least = minimum_spanning_tree(d[:8, :8]).sum() + np.sort(d[8, :8])[:2].sum()
    assert cheapest_one_tree(edges, lengths, none)[2] == pytest.approx(least)
    forced = [
        cheapest_one_tree(edges, lengths - 1000 * row, none)[2] + 1000 for row in np.eye(len(edges))
    ]
    assert alphas(edges, lengths, none) == pytest.approx(np.array(forced) - least, abs=1e-9)


@pytest.mark.parametrize(
    "name",
    [
        "berlin52",
        "att48",
        "gr96",
        "gr120",
        "si175",
        "brg180",
        "pr144",
        "a280",
        "fl417",
        "dantzig42",
    ],
)
def test_every_kind_of_instance_is_solved_and_truly_bounded(name):
    result = solve(name, bound=True)
    assert result.gap < 0.3
    assert 0.93 * result.instance.optimum < result.lower_bound <= result.instance.optimum


@pytest.mark.parametrize("rule", ["manhattan", "maximum", "ceiling", "great-circle"])
@pytest.mark.parametrize("metric", ["real", "tsplib"])
def test_other_rules_against_the_exact_solver(rule, metric):
    cities = Instance(np.random.default_rng(1).uniform(-80, 80, (40, 2)), rule, metric)
    result, best = solve(cities, bound=True), solve(cities, "exact").length
    assert result.lower_bound <= best == pytest.approx(result.length)


@pytest.mark.parametrize("seed", range(8))
def test_the_bound_holds_where_the_sparse_graph_misleads(seed):
    half = np.random.default_rng(seed).random((45, 45)) ** 3  # no triangle inequality
    cities = Instance.from_matrix(half + half.T)
    assert (
        solve(cities, "aco", bound=True, iterations=1).lower_bound <= solve(cities, "exact").length
    )


@pytest.mark.parametrize("threads", [1, 2, 3])
@pytest.mark.parametrize("kicks", [1501, 9001])  # one shared tour, and one for each thread
def test_a_work_budget_repeats_exactly(threads, kicks):
    first, again = (solve("lin318", kicks=kicks, threads=threads, seed=5) for _ in range(2))
    assert list(first.tour) == list(again.tour)
    assert first.stages[-1].work == kicks
    assert first.history["best"][-1] == pytest.approx(first.length)


def test_the_known_optimum_is_not_used():
    known = load("pr299")
    anonymous = Instance(known.data, metric="tsplib")
    assert list(solve(known, kicks=500).tour) == list(solve(anonymous, kicks=500).tour)


@pytest.mark.parametrize("part", ["ants", "chains", "alpha", "walks", "heat"])
def test_each_part_can_be_left_out(part):
    whole, less = (solve("pr439", kicks=1500, without=parts) for parts in ((), part))
    assert list(less.history["length"]) != list(whole.history["length"])
    assert less.gap < 5


def test_no_matrix_is_built(scattered):
    solve(scattered(50))
    tracemalloc.start()
    result = solve(scattered(10_000), kicks=100)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10_000**2 / 2  # bytes; a matrix would take sixteen times that
    assert result.length < 0.76 * 100 * 10_000**0.5  # the optimum is near 0.72 of that
