import _thread
import signal
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from acodsa import InputError, load, solve
from acodsa.methods import METHODS, find_method

# Budgets that would run for hours, each in another stage
ENDLESS = [
    ("aco", {"ants": 10**9}),
    ("aeaco", {"iterations": 10**9}),
    ("sa", {"moves_per_level": 10**12}),
    ("msa", {"samples": 10**9}),
    ("msa-1", {"cooling": 1 - 1e-12}),
    ("aco-dsa", {"clusters": 1}),
    ("aco-dsa", {"samples": 10**9}),
    ("aco-dsa", {"first_moves_per_level": 10**9}),
    ("aco-dsa", {"second_moves_per_level": 10**12, "first_cooling": 0.5}),
    ("two-opt", {"starts": 10**9}),
    ("ga", {"generations": 10**9}),
    ("pso", {"iterations": 10**9}),
    ("exact", {}),
    ("aco-dsa-plus", {"kicks": 10**12}),
]


@pytest.mark.parametrize("method", METHODS)
class TestEveryMethod:
    @pytest.mark.parametrize("n", [1, 2, 3, 4, 5])
    def test_few_cities(self, method, n, scattered, brute_force):
        cities = scattered(n)
        result = solve(cities, method)
        assert sorted(result.tour) == list(range(n))
        assert result.length == cities.length(result.tour)
        assert result.length <= (1.5 if n > 3 else 1 + 1e-12) * brute_force(cities.matrix())

    def test_coincident_cities(self, method):
        assert solve(np.ones((9, 2)), method).length == 0
        corners = np.tile([(0, 0), (1, 0), (1, 1), (0, 1)], (3, 1))
        assert 4 <= solve(corners, method).length < 5

    @pytest.mark.parametrize("scale", [1e-6, 1e6])
    def test_scale(self, method, scale, scattered):
        points = scattered(20).data
        assert solve(points * scale, method).length / scale < 1.3 * solve(points, "exact").length

    def test_the_seed_decides_the_tour(self, method, scattered):
        cities = scattered(35)
        first, again = solve(cities, method, seed=3), solve(cities, method, seed=3, snapshots=5)
        assert list(first.tour) == list(again.tour)
        assert again.snapshots
        if method not in ("aco-dsa-plus", "exact"):
            assert list(solve(cities, method, seed=3, threads=2).tour) == list(first.tour)
        histories = {
            solve(cities, method, seed=seed).history["length"].tobytes() for seed in range(4)
        }
        assert len(histories) > 1

    def test_a_limit_that_is_over_at_once_still_gives_a_tour(self, method, scattered):
        assert sorted(solve(scattered(200), method, time_limit=1e-9).tour) == list(range(200))

    def test_too_many_cities_are_refused_with_advice(self, method):
        limit = find_method(method).max_cities
        with pytest.raises(
            InputError,
            match=f"at most {limit:,} cities" + ".*use aco-dsa-plus" * (method != "aco-dsa-plus"),
        ):
            solve(np.zeros((limit + 1, 2)), method)


@pytest.mark.parametrize(("method", "params"), ENDLESS)
def test_every_stage_obeys_the_time_limit(method, params, scattered):
    solve(scattered(30), method)
    result = solve(scattered(900), method, time_limit=0.3, **params)
    assert result.stopped == "time limit"
    assert result.seconds < 5  # a test of stopping, not of speed
    assert sorted(result.tour) == list(range(900))


def test_a_stop_gives_the_best_tour_so_far(scattered):
    solve(scattered(30), "msa")
    threading.Timer(0.3, (stop := threading.Event()).set).start()
    result = solve(scattered(100), "msa", moves_per_level=10**12, stop=stop)
    assert (result.stopped, len(result.tour)) == ("interrupt", 100)


def test_ctrl_c_in_python_ends_the_kernel_too(scattered):
    solve(scattered(30), "msa")
    before = set(threading.enumerate())
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        solve(scattered(100), "msa", moves_per_level=10**12, time_limit=60)
    for thread in set(threading.enumerate()) - before:
        thread.join(5)
        assert not thread.is_alive()


@pytest.mark.parametrize(
    ("method", "name", "value"),
    [
        ("aco", "ants", 0),
        ("aco", "iterations", 2.5),
        ("aco", "evaporation", 1.1),
        ("aco", "alpha", -1),
        ("aeaco", "reach", 0.5),
        ("aco", "ants", True),
        ("sa", "cooling", 1),
        ("sa", "cooling", float("nan")),
        ("sa", "start_temperature", float("inf")),
        ("sa", "end_temperature", 1e9),
        ("msa", "p", 2),
        ("msa", "ratio", (0, 0, 0)),
        ("msa", "ratio", "1:2"),
        ("msa", "ratio", (1, -1, 1)),
        ("msa", "insertion", "x"),
        ("aco-dsa", "clusters", 11),
        ("aco-dsa", "cap", 0.9),
        ("ga", "population", 1),
        ("aco-dsa-plus", "kicks", 0),
        ("sa", "seed", -1),
        ("sa", "time_limit", 0),
        ("sa", "time_limit", float("nan")),
        ("sa", "threads", 0),
    ],
)
def test_impossible_parameters_are_refused_by_name(method, name, value, scattered):
    with pytest.raises(InputError, match=name):
        solve(scattered(10), method, **{name: value})


def test_misspellings_get_a_suggestion(scattered):
    with pytest.raises(InputError, match="did you mean 'cooling'"):
        solve(scattered(5), "sa", colling=0.9)
    with pytest.raises(InputError, match="did you mean 'aco-dsa'"):
        solve(scattered(5), "acodsa")


def test_parameters_arrive_as_people_type_them(scattered):
    params = solve(
        scattered(8), "MSA", ratio="1:1:3", moves_per_level="1e2", a=np.int64(3), a_divides="false"
    ).params
    assert (params.ratio, params.moves_per_level, params.a, params.a_divides) == (
        (1, 1, 3),
        100,
        3,
        False,
    )
    with pytest.raises(AttributeError):
        params.a = 1


@pytest.mark.parametrize("method", ["aco-dsa-plus", "exact"])
@pytest.mark.parametrize(
    "route",
    [{"start": 2}, {"open": True}, {"start": 2, "open": True}, {"end": 1}, {"start": 2, "end": 1}],
)
@pytest.mark.parametrize("n", [3, 4, 5, 8])
def test_routes_against_brute_force(method, route, n, scattered, brute_force):
    for seed in range(3):
        cities = scattered(n, seed)
        result, best = (
            solve(cities, method, bound=True, **route),
            brute_force(cities.matrix(), **route),
        )
        assert result.length == pytest.approx(best)
        assert 0.8 * best < result.lower_bound <= best * (1 + 1e-12)
        assert (result.tour[0], result.tour[-1]) == (
            route.get("start", result.tour[0]),
            route.get("end", result.tour[-1]),
        )


def test_a_method_says_what_it_cannot_do(scattered):
    assert solve(scattered(9), "msa", start=4, end=4).tour[0] == 4
    with pytest.raises(InputError, match="msa finds only round trips"):
        solve(scattered(9), "msa", open=True)
    with pytest.raises(InputError, match="aco cannot begin from a given tour"):
        solve(scattered(9), "aco", initial=range(9))


@pytest.mark.parametrize("method", ["sa", "msa", "two-opt", "aco-dsa-plus"])
def test_a_given_tour_is_never_made_worse(method):
    best = solve("a280")
    assert solve(best.instance, method, initial=best.tour, time_limit=0.02).length <= best.length


def test_a_path_has_no_gap_to_the_round_trips_optimum():
    assert solve(load("berlin52"), open=True).gap is None


def test_a_dataframe_keeps_its_names():
    stops = pd.DataFrame({"y": [0, 0, 3, 3], "x": [0, 4, 4, 0], "name": list("ABCD")})
    result = solve(stops, start="C", end="D")
    assert ([result.instance.names[k] for k in result.tour], result.length) == (list("CBAD"), 10)


def test_importing_the_package_is_light():
    code = (
        "import acodsa, sys; print({'pandas', 'matplotlib', 'IPython', 'papermill'} & "
        "set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize(("excess", "said"), [(0, "0.00"), (1e-11, "0.00"), (1e-7, "0.01")])
def test_a_guarantee_is_rounded_up_unless_it_is_only_rounding_error(excess, said):
    result = solve("bays29", "two-opt")
    bounded = replace(result, lower_bound=result.length / (1 + excess))
    assert f"at most {said}% above the best possible" in str(bounded)
