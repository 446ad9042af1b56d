import itertools

import numpy as np
import pytest
from scipy import sparse

from acodsa import Instance, load, solve
from acodsa.baselines import exact
from acodsa.baselines.genetic import order_crossover
from acodsa.baselines.population import Population
from acodsa.baselines.subtours import violated_subsets
from acodsa.baselines.swarm import attract
from acodsa.paper.moves import two_opt_delta
from acodsa.tours import nearest_neighbour


def test_nearest_neighbour_on_a_line():
    d = Instance.from_points([(x, 0) for x in (0, 10, 3, 4, -5)]).matrix()
    assert list(nearest_neighbour(d, 2)) == [2, 3, 0, 4, 1]


def test_two_opt_ends_in_a_local_optimum(scattered):
    cities = scattered(60)
    d, tour = cities.matrix(), solve(cities, "two-opt").tour
    assert (
        min(two_opt_delta(d, tour, i, j) for i, j in itertools.combinations(range(60), 2)) > -1e-9
    )


def test_order_crossover():
    child = np.arange(7)
    order_crossover(child, np.array([5, 3, 1, 6, 4, 0, 2]), 2, 4, np.zeros(7, np.int64))
    assert list(child) == [1, 6, 2, 3, 4, 0, 5]


def test_a_particle_arrives_at_the_optimum_that_attracts_it(scattered):
    cities = scattered(15)
    tours = np.array([np.arange(15), solve(cities, "exact").tour])
    particles = Population(tours, np.array([cities.length(tour) for tour in tours]))
    memory = particles.copy()
    attract(cities.matrix(), particles, memory, 0, 1, np.zeros(15, np.int64))
    assert cities.length(particles.tours[0]) == pytest.approx(memory.lengths[1])
    assert memory.lengths[0] == pytest.approx(memory.lengths[1])


@pytest.mark.parametrize("method", ["ga", "pso"])
def test_a_population_more_than_halves_the_error_of_its_best_start(method):
    cities = load("kroB100")
    best_start = min(
        cities.length(nearest_neighbour(cities.matrix(), first)) for first in range(100)
    )
    gap = np.mean([solve(cities, method, seed=s).gap for s in range(5)])
    assert gap < 100 * (best_start / cities.optimum - 1) / 2


@pytest.mark.parametrize("name", ["bays29", "att48", "ulysses22", "st70", "kroA100"])
def test_exact_proves_published_optima(name):
    result = solve(name, "exact")
    assert (result.gap, result.details["proven"], result.lower_bound) == (0, True, result.length)


@pytest.mark.parametrize("name", ["gr48", "eil51", "st70"])
def test_exact_does_not_lean_on_a_good_first_tour(name, monkeypatch):
    def poor_tour(run, _):
        run.begin("start")
        run.end(nearest_neighbour(run.instance.matrix()), 0)

    monkeypatch.setattr(exact.plus, "search", poor_tour)
    result = solve(name, "exact")
    assert result.stages[0].length > result.length == result.instance.optimum


def test_exact_admits_when_it_has_no_proof():
    result = solve(pr439 := load("pr439"), "exact", time_limit=2)
    assert result.details["proven"] is False
    assert "no proof" in str(result)
    assert result.lower_bound <= pr439.optimum <= result.length


def test_a_connected_fractional_solution_can_break_eq_4():
    x = np.zeros((6, 6))
    for i, j, value in [
        (0, 1, 1),
        (1, 2, 1),
        (0, 2, 0.5),
        (3, 4, 1),
        (4, 5, 1),
        (3, 5, 0.5),
        (0, 3, 0.5),
        (2, 5, 0.5),
    ]:
        x[i, j] = x[j, i] = value
    (subset,) = violated_subsets(sparse.csr_array(x))
    assert set(np.flatnonzero(subset)) in ({0, 1, 2}, {3, 4, 5})
