"""A single run of the compiled hybrid, stage by stage."""

from collections.abc import Mapping, Sequence
from textwrap import fill

import numpy as np
import pandas as pd
from IPython.display import HTML, display

from acodsa.errors import InputError
from acodsa.pages import animations, diagrams, page, style, tables
from acodsa.paper.settings import TABLE_4_COLUMNS
from acodsa.plot import plot_tour
from acodsa.result import Result
from acodsa.study.running.references import reference


def show_flow(result: Result) -> None:
    if len(result.stages) < 3:
        raise InputError("this chapter needs at least four cities, and all three stages")
    page.figure(
        diagrams.flow(result),
        f"The flow of ACO-DSA, with this run's lengths on {result.instance.name}.",
        "Three boxes in a row: initialisation, first annealing and second annealing, with their "
        "steps.",
    )


def show_maps(result: Result) -> None:
    """The clusters, and the best tour after each stage."""
    cities, (start, first, _) = result.instance, result.stages
    best, kind = reference(cities)
    if not cities.optimum:
        page.say(
            f"No optimum is published, so errors are measured from the **{kind}**, {best:,.7g}."
        )
    fig, axes = style.panels(4, 2.4, across=2)
    diagrams.cluster_order(axes[0], cities, start)
    diagrams.chain(axes[1], cities, start)
    diagrams.chain(axes[2], cities, first)
    plot_tour(cities, result.tour, axes[3], color=style.colour("ACO-DSA"))
    largest = max(map(len, start.details["clusters"]))
    count = page.counted(len(start.details["clusters"]), "cluster")
    axes[0].set_title(f"{count}, the largest of size {largest}")
    for ax, stage in zip(axes[1:], result.stages, strict=True):
        ax.set_title(f"{stage.name}: error {100 * (stage.length / (best or 1) - 1):.1f}%")
    page.figure(
        fig,
        f"The clusters of {cities.name} in their greedy order, and the best tour after each stage. "
        "Paths run from a triangle to a square, and links are dashed.",
        "Four maps: the clusters, two tours made of coloured paths and links, and the final tour.",
    )


def show_course(result: Result) -> None:
    """How much of its tour the second annealing undoes, and the whole run as an animation."""
    cities, (_, first, second) = result.instance, result.stages
    peak = result.history["length"][result.history["stage"] == second.name].max()
    heat = second.details["start_temperature"]
    page.say(
        f"The second annealing starts at a temperature of {heat:,.4g},",
        f"where an edge of its tour averages {first.length / cities.n:,.4g}.",
        f"That is hot enough for the tour to grow by {peak / first.length - 1:.0%}. So in this run "
        "it undoes much of the earlier stages' work, and then builds anew."
        if peak > 1.1 * first.length
        else "The tour's length grows little if at all, but its edges need not "
        "survive: the last exercise counts those that do.",
    )
    animations.untangling(
        result,
        f"The three stages on {cities.name}: the current tour, its length and the temperature.",
    )


def show_stages(result: Result) -> None:
    """The picture that opens the chapter and the book."""
    cities, (start, first, _) = result.instance, result.stages
    fig, axes = style.panels(3, 2.0)
    diagrams.chain(axes[0], cities, start)
    diagrams.chain(axes[1], cities, first)
    plot_tour(cities, result.tour, axes[2], color=style.colour("ACO-DSA"))
    steps = "1. Ants in clusters", "2. Anneal the clusters", "3. Anneal the cities"
    for ax, step, stage in zip(axes, steps, result.stages, strict=True):
        ax.set_title(f"{step}\n{100 * (stage.length / reference(cities).length - 1):.0f}% too long")
    page.figure(
        fig,
        f"One run of ACO-DSA on {cities.n} cities. Each colour is a group of cities, or cluster, "
        "whose path runs from a triangle to a square. Dashes link the groups.",
        "A tour going through the three stages: twice as coloured paths, and then as one line.",
    )


def show_expected(runs: Mapping[str, Sequence[Result]]) -> None:
    """What a student's own hybrid should give, and all that is needed to try it."""
    rows, settings = {}, {}
    for name, results in runs.items():
        cities = results[0].instance
        best = reference(cities).length
        errors = np.array([[100 * (s.length / (best or 1) - 1) for s in r.stages] for r in results])
        rows[name] = {"shortest tour": best} | {
            f"after the {stage.name}": f"{x.mean():z.1f} ({x.min():z.1f} to {x.max():z.1f})"
            for stage, x in zip(results[0].stages, errors.T, strict=True)
        }
        used = results[0].params.as_dict()
        settings[name] = {key: f"{used[key]:.4g}" for key in TABLE_4_COLUMNS.values()}
    tables.show(
        pd.DataFrame(rows).T.rename_axis("map"),
        f"The error (%) to expect: the mean of {len(results)} runs, with the least and the most.",
        digits=0,
    )
    caption = "The settings of those runs, by their names in the code."
    tables.show(pd.DataFrame(settings).rename_axis("setting"), caption, folded="Their settings")
    forty = next(iter(runs.values()))[0].instance
    points = fill(f"[{', '.join(f'({x},{y})' for x, y in forty.data.tolist())}]", 80)
    summary = "<summary>The forty cities, at unrounded straight-line distances</summary>"
    display(HTML(f"<details>{summary}<pre>{points}</pre></details>"))
