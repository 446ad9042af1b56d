import math

import numpy as np
import pytest

from acodsa import load, solve
from acodsa.paper.cooling import Schedule, metropolis, start_temperature, tolerance
from acodsa.rng import new_rng


@pytest.mark.parametrize(
    ("delta", "chance"),
    [(-5, 1), (0, 1), (10 * math.log(2), 0.5), (10, 0.3679), (30, 0.0498), (400, 0)],
)
def test_metropolis_accepts_as_eq_15_says(delta, chance):
    rng, draws = new_rng(1), 20_000
    allowed = 4 * math.sqrt(chance * (1 - chance) / draws)
    assert (
        abs(np.mean([metropolis(float(delta), 10.0, rng) for _ in range(draws)]) - chance)
        <= allowed
    )
    assert abs(np.mean([delta <= tolerance(10.0, rng) for _ in range(draws)]) - chance) <= allowed


def test_eq_16_under_both_readings():
    # The mean less the least is 20, and ln 0.01 is -4.60517.
    assert start_temperature([100, 120, 140], 2, 0.01) == pytest.approx(2.171472)
    assert start_temperature([100, 120, 140], 2, 0.01, a_divides=False) == pytest.approx(8.685890)


@pytest.mark.parametrize(
    ("start", "end", "cooling", "levels"),
    [(8, 1, 0.5, 3), (9, 1, 0.5, 4), (300, 1, 0.998, 2850), (0, 1, 0.5, 1)],
)
def test_the_number_of_levels(start, end, cooling, levels):
    assert Schedule.between(start, end, cooling, 1).levels == levels


def test_the_history_follows_the_schedule(scattered):
    result = solve(
        scattered(30),
        "msa-1",
        start_temperature=8,
        end_temperature=1,
        cooling=0.5,
        moves_per_level=70,
    )
    assert list(result.history["temperature"]) == [8, 4, 2]
    assert list(result.history["work"]) == [70, 140, 210]
    assert result.work == 210


@pytest.mark.parametrize("insertion", ["adjacent", "relocate"])
def test_the_tour_returned_is_the_best_seen(scattered, insertion):
    hot = {"start_temperature": 40, "end_temperature": 10, "first_tour": "random"}
    result = solve(scattered(25), "msa-1", insertion=insertion, **hot)
    assert result.length == pytest.approx(result.history["best"][-1])
    assert result.length < result.history["length"][-1]


def test_the_annealers_differ_only_in_parameters():
    pr76 = load("pr76", "real")
    assert solve(pr76, "sa").length == solve(pr76, "msa-1", ratio="1:0:0").length
    assert solve(pr76, "msa", start_temperature=300).length == solve(pr76, "msa-1").length
    assert solve(pr76, "msa").details["start_temperature"] > 1000
