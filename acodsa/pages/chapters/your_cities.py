"""A route through the reader's own stops, and the methods compared on them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import pandas as pd

from acodsa.errors import InputError
from acodsa.functions import Function
from acodsa.instance import Instance
from acodsa.io import itinerary
from acodsa.methods import find_method, method_name
from acodsa.pages import charts, page, style, tables
from acodsa.pages.chapters.kernels import warm as warm
from acodsa.plot import plot_result, plot_tour
from acodsa.result import Result, rounded_up
from acodsa.study.judging.stats import estimate
from acodsa.study.running.grid import export_runs, with_gaps
from acodsa.study.running.references import reference

MOST_ROWS = 200


def show_route(route: Result) -> None:
    page.say(page.literal(route) + ".")
    if route.missing_roads:
        page.say(_why_not_to_follow(route))
    fig, (ax,) = style.panels(1, 5.2)
    plot_result(route, ax, style.colour(route.method))
    page.figure(
        fig,
        f"The route on {route.instance.name}. The star is the first stop.",
        "A map of the stops, joined in visiting order.",
    )
    stops = pd.DataFrame(itinerary(route))[["stop", "name", "leg", "total"]]
    unit = ", with kilometres" if route.instance.geographic else ""
    ending = f": the first {MOST_ROWS}." if len(stops) > MOST_ROWS else "."
    tables.show(stops.head(MOST_ROWS), f"The visiting order on {route.instance.name}{unit}{ending}")


@contextmanager
def unless_it_refuses(method: Any, route: Result) -> Iterator[None]:
    """Leave out a method that cannot take the problem on, unless it is a user's with a bug."""
    try:
        yield
    except InputError as refusal:
        if _is_at_fault(method, route):
            raise
        page.say(f"Left out: {page.literal(refusal)}.")


def _is_at_fault(method: Any, route: Result) -> bool:
    """Is this a user's function that suits the problem, so that its error is a bug to be seen?"""
    name = method_name(method)
    return (
        isinstance(name, Function)
        and not route.route.open
        and route.instance.n <= find_method(name).max_cities
    )


def tabulated(results: Sequence[tuple[str, Result]], route: Result) -> pd.DataFrame:
    """A row for each labelled run, with its error against the instance's reference length."""
    rows = [(label, r.seed, r.length, r.seconds, bool(r.stopped)) for label, r in results]
    runs = pd.DataFrame(rows, columns=["setting", "seed", "length", "seconds", "cut short"])
    if runs.empty:
        return runs
    best, kind = reference(route.instance, route.route)
    about = {"instance": route.instance.name, "reference": best, "reference_kind": kind}
    export_runs("your_cities", runs := with_gaps(runs.assign(optimum=None, **about)))
    return runs


def show_comparison(runs: pd.DataFrame) -> None:
    if runs.empty:
        return
    tables.footnotes(runs)
    columns: dict[str, Any] = {
        "mean error (%)": ("gap", estimate),
        "best length": ("length", "min"),
        "median seconds": ("seconds", "median"),
        "runs cut short": ("cut short", "sum"),
    }
    tables.show(
        runs.groupby("setting", sort=False).agg(**columns).reset_index(names="method"),
        f"The methods compared. {tables.sample(runs)}",
    )
    page.figure(
        charts.every_run(runs),
        f"The error of every run {tables.on(runs)}, with the table's means and intervals.",
        "A row of dots for each method.",
    )


def _why_not_to_follow(route: Result) -> str:
    a, b = (page.literal(route.instance.names[city]) for city in route.missing_roads[0])
    return (
        f"**Do not follow this route:** {len(route.missing_roads)} of its legs would need a road "
        f"that your file does not have, such as the one from {a} to {b}. Add the missing "
        "distances, by way of other stops if need be, or leave out a stop that cannot be reached."
    )


def show_answer(route: Result, runs: pd.DataFrame) -> None:
    """Which order to take, and how much a better one could still save."""
    if route.missing_roads:
        page.say(_why_not_to_follow(route))
        return
    cities = route.instance
    names = [page.literal(cities.names[city]) for city in route.tour]
    least = min([route.length, *runs.length])
    if route.guarantee is None:
        promise = "There is no bound for it, so we cannot say how much another order could save."
    elif most := rounded_up(route.guarantee):
        promise = f"The lower bound shows that it is at most {most:.2f}% longer than the best."
    else:
        promise = "It reaches the lower bound, so no other order is shorter."
    page.say(
        f"**Follow the order in the table of stops**, from {names[0]} to {names[-1]}"
        + ("." if route.route.open else " and back to the start."),
        f"That route has the length **{route.length:,.7g}{' km' if cities.geographic else ''}**.",
        promise,
        len(runs)
        and (
            f"A run in the comparison found a shorter one, of {least:,.7g}, so try other seeds."
            if least < route.length * (1 - 1e-9)
            else "No run in the comparison found a shorter one."
        ),
    )


def show_directions(town: Instance, routes: Mapping[str, Result]) -> None:
    """The best route on one-way streets, beside one that was planned without the direction."""
    fig, axes = style.panels(len(routes), 3.8)
    for ax, (name, route) in zip(axes, routes.items(), strict=True):
        plot_tour(town, route.tour, ax).set_title(f"planned {name}: {route.length:,.0f} m")
    page.figure(
        fig,
        f"Two rounds through {town.name}. A leg is drawn straight, and measured along the streets.",
        "Two maps of the same stops, each with a route of arrows.",
    )
    best, blurred = (route.length for route in routes.values())
    page.say(
        f"Ignoring the direction makes this round {100 * (blurred / best - 1):.0f}% longer,",
        "even though it is the best for the mean distances, and we drive it the better way round.",
    )
