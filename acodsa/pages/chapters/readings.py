"""The controls, the changes of aco-dsa-near, and what leaving a part out changes."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from acodsa.instance import Instance
from acodsa.io.generated import generate, parts
from acodsa.pages import page, style, tables
from acodsa.paper.proposals import FEWEST_LISTED, nearest_cities
from acodsa.solver import solve
from acodsa.study.judging.inference import compare, decide
from acodsa.study.judging.other_readings import FIRST
from acodsa.study.judging.rule import judge
from acodsa.study.judging.stats import HOLDS, REVERSED, UNDECIDED, Estimate, estimate, margin

WORDS = {HOLDS: "better", REVERSED: "worse", UNDECIDED: "no clear change"}
_DRAWN = 40  # proposals in a picture


def show_proposals(cities: Instance) -> None:
    """The edges that some proposals of each kind would bring into a good tour."""
    if cities.rule == "explicit":
        return page.left_out(f"{page.literal(cities.name)} has no map")
    d, tour, chance = cities.matrix(), solve(cities, "aco-dsa-near").tour, np.random.default_rng(0)
    follower, edge = np.roll(tour, -1)[np.argsort(tour)], cities.length(tour) / cities.n
    a = chance.integers(cities.n, size=100_000)
    partners = {
        "uniform": (a + chance.integers(1, cities.n, len(a))) % cities.n,
        "near": nearest_cities(d, FEWEST_LISTED)[a, chance.integers(FEWEST_LISTED, size=len(a))],
    }
    fig, axes = style.panels(2, 2.2)
    for ax, (kind, b) in zip(axes, partners.items(), strict=True):
        added = d[a, b] + d[follower[a], follower[b]] - d[a, follower[a]] - d[b, follower[b]]
        hopeful = np.mean((added < edge) & (follower[a] != b) & (follower[b] != a))
        xy = cities.data[:, :2]
        ax.plot(*xy[np.append(tour, tour[0])].T, color="#AAAAAA", lw=0.8)
        lines = np.stack([xy[a[:_DRAWN]], xy[b[:_DRAWN]]], axis=1)
        ax.add_collection(LineCollection(list(lines), color=style.colour("ACO-DSA"), lw=1.2))
        ax.set(title=f"{kind}: {hopeful:.1%} have a chance", aspect="equal")
        ax.set_axis_off()
    page.figure(
        fig,
        f"A good tour of {cities.name} in grey, and the pairs of cities that {_DRAWN} proposals of "
        "each kind would join. A 2-opt move counts as having a chance if it changes the tour, and "
        f"adds less than the length of its average edge. The shares are of {len(a):,} proposals.",
        "Two copies of a tour. Long lines cross the first, and the second has only short ones.",
    )


def seconds_of(runs: pd.DataFrame, label: str) -> pd.Series:
    """For each run, the mean time of that setting on its instance."""
    return runs.instance.map(runs[runs.setting == label].groupby("instance").cpu_seconds.mean())


def with_pulls(runs: pd.DataFrame) -> pd.DataFrame:
    """Runs on clumped maps, with the column `pull`."""
    return runs.assign(pull=[int(parts(name)[0].removeprefix("clumped")) for name in runs.instance])


def _mean_error(runs: pd.DataFrame) -> Estimate:
    """With few seeds, only the spread within each instance gives a useful interval."""
    (test,) = decide([compare("", "", [v for _, v in runs.groupby("instance").gap])]).itertuples()
    return Estimate(test.lead, test.margin if test.runs > 1 else np.nan)


def show_controls(budgets: Mapping[str, pd.DataFrame], hybrid: str, folded: str = "") -> None:
    """Each start with each last stage, under each budget."""
    runs = pd.concat(budgets, names=["budget"]).reset_index(level=0).reset_index(drop=True)
    cells = runs.groupby(["budget", "start", "last_stage"], sort=False)[["instance", "gap"]]
    table = cells.apply(_mean_error).groupby("budget", group_keys=False).apply(tables.least_in_bold)
    order = pd.MultiIndex.from_frame(runs[["budget", "start"]].drop_duplicates())
    table = table.unstack().loc[order, runs.last_stage.unique()].reset_index()
    timed = runs.dropna(subset="target_seconds")
    ratios = (timed.cpu_seconds / timed.target_seconds).groupby(timed.setting).mean()
    interval = "± marks a 95% interval, from the spread of the runs on each instance. "
    interval = interval if runs.seed.nunique() > 1 else ""
    tables.show(
        table.rename_axis(columns=None),
        "Mean error (%) for each start and last stage; the least under each budget is bold. The "
        f"matched hybrid itself is “{hybrid}”, and every figure is from our own runs. "
        "At equal time, the combinations took "
        f"{tables.span(ratios, '.2f')} times its time. {interval}"
        + tables.sample(runs, "", ["setting", "budget"]),
        folded=folded,
    )


def show_pulls(runs: pd.DataFrame, last_stage: str, base: str) -> None:
    """What each start gains over a plain one, from scattered maps to clumped ones."""
    runs, pulls = runs[runs.last_stage == last_stage], sorted(runs.pull.unique())
    fig = Figure(figsize=(style.WIDTH, 4.2), layout="constrained")
    rows = fig.add_gridspec(2, height_ratios=(1, 2.3))
    above, below = fig.add_subfigure(rows[0]), fig.add_subfigure(rows[1])
    for ax, pull in zip(np.ravel(above.subplots(1, len(pulls))), pulls, strict=True):
        ax.plot(*generate(runs.instance[runs.pull == pull].iloc[0]).data.T, "k.", ms=1.5)
        ax.set(title=f"pull {pull}%", aspect="equal", xticks=[], yticks=[])
        ax.spines[:].set(visible=True, color="#CCCCCC")
    sizes = {f"{size} cities": here for size, here in runs.groupby("cities")}
    sizes |= {"all sizes together": runs} if len(sizes) > 1 else {}
    axes = np.ravel(below.subplots(1, len(sizes), sharey=True))
    for ax, (title, here) in zip(axes, sizes.items(), strict=True):
        errors = here.pivot_table("gap", ["pull", "instance"], "start", sort=False)
        changes = errors.sub(errors.pop(base), axis=0).groupby("pull")
        for k, start in enumerate(errors):
            ax.errorbar(
                np.arange(len(pulls)) + 0.15 * (k - 1), changes[start].mean(),
                changes[start].agg(margin), marker="osD^v"[k % 5], ms=4, lw=1.4, elinewidth=0.7,
                color=style.CLUSTER_COLOURS[k % 8], label=start,
            )  # fmt: skip
        ax.axhline(0, color="black", lw=0.8)
        ax.set_xticks(range(len(pulls)), pulls)
        ax.set(title=title, xlabel="pull (%)")
    axes[0].set_ylabel(f"error minus that from {base} (points)")
    below.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    page.figure(
        fig,
        f"Above, one generated map for each pull. Below, what each start is worth against {base}, "
        f"at equal time and with the last stage “{last_stage}”. A point below the black line is "
        "the better start. Bars are 95% intervals over the maps. " + tables.sample(runs, ""),
        "Maps from evenly scattered to tightly clumped, and below them a line for each start.",
    )


def show_steps(sets: Mapping[str, pd.DataFrame], base: str) -> None:
    """Each setting's error on each set of instances, and its time beside the base's."""
    columns = {}
    for name, runs in sets.items():
        means = runs.groupby(["setting", "seed"], sort=False)[["gap", "cpu_seconds"]].mean()
        settings = means.groupby("setting", sort=False)
        columns[name, "error (%)"] = settings.gap.agg(estimate)
        columns[name, "time"] = settings.cpu_seconds.mean() / means.cpu_seconds[base].mean()
    interval = "± marks a 95% interval over the seeds, for these very instances. "
    samples = (f"{name.capitalize()}: {tables.sample(runs, '')}" for name, runs in sets.items())
    tables.show(
        pd.DataFrame(columns).rename_axis("variant"),
        "Each row with a plus adds one change to the row above it. Time is processor time, as a "
        f"multiple of the {base}'s. {interval if runs.seed.nunique() > 2 else ''}"
        + " ".join(samples),
    )


def share(runs: pd.DataFrame, others: pd.DataFrame, column: str) -> Estimate:
    """The ratio of two means over the same instances, with its interval by the delta method."""
    ours, theirs = (some.groupby("instance")[column].mean() for some in (runs, others))
    if not theirs.any():
        return Estimate(np.nan)
    ratio = ours.mean() / theirs.mean()
    return Estimate(ratio, margin(ours - ratio * theirs) / theirs.mean())


def show_predictions(
    limits: Mapping[str, float], measured: Sequence[Estimate], *runs: pd.DataFrame
) -> pd.Series:
    """Each prediction beside what was measured. Return how they fell."""
    table = pd.DataFrame({"measure": list(limits), "predicted below": limits.values()})
    table["measured"] = measured
    excess = np.array([found.value for found in measured]) - table["predicted below"]
    margins = np.array([found.margin for found in measured])
    outcomes = np.select([excess < -margins, excess > margins], ["met", "failed"], "open")
    table.insert(0, "outcome", outcomes)  # first, where a phone shows it
    tables.show(
        table,
        f"The predictions, {', and '.join(map(tables.on, runs))}. The 95% intervals are over the "
        "maps. A prediction is left open if that interval includes its limit, or if there is none.",
    )
    return table.outcome


def changes(runs: pd.DataFrame, base: str) -> pd.DataFrame:
    """Each other setting's lead over the base at the end, seed by seed, averaged over instances."""
    errors = runs.pivot_table("gap", ["instance", "seed"], "setting", sort=False)
    leads = errors.rsub(errors[base], axis=0).drop(columns=base)
    tests = [compare(k, "", [v for _, v in leads[k].dropna().groupby("instance")]) for k in leads]
    return decide(tests).set_index("what")


def annealers_by_choice(runs: pd.DataFrame) -> pd.DataFrame:
    """The annealers' errors under each choice, and what the tests of claims 4 and 5 then give."""
    rows = []
    for choice, here in runs.assign(setting=runs.annealer).groupby("choice", sort=False):
        errors = here.groupby(["setting", "seed"], sort=False).gap.mean()
        rows.append(
            {"reading": choice}
            | errors.groupby("setting", sort=False).agg(estimate).to_dict()
            | {
                f"claim {k}": v.outcomes.get(FIRST, "not testable")
                for k, v in judge(here, 4, 5).items()
            }
        )
    return pd.DataFrame(rows)
