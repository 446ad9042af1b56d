"""Tables on the page, and what their captions and footnotes say about the runs."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape
from numbers import Integral, Real
from typing import Any

import pandas as pd
from IPython.display import HTML, display

from acodsa.io.generated import is_generated
from acodsa.pages import exports, page
from acodsa.pages.exports.cells import Table
from acodsa.pages.exports.markup import markup
from acodsa.study.judging.departures import pooled
from acodsa.study.judging.other_readings import first_reading
from acodsa.study.judging.stats import Estimate
from acodsa.study.running.budgets import complaints
from acodsa.study.running.grid import VARIES, WAITS, waiting
from acodsa.study.running.peers import PEERS
from acodsa.study.running.references import FOUND, PROVEN, PUBLISHED
from acodsa.study.running.sweep import on_one_clock

CELL = ["instance", "setting"]


def show(frame: pd.DataFrame, caption: str, digits: int = 2, folded: str = "") -> None:
    """Show a table under its caption; with `folded`, behind a line of that text."""
    display(HTML(html(frame, caption, digits, folded)))


def html(
    frame: pd.DataFrame, caption: str, digits: int = 2, folded: str = "", raw: bool = False
) -> str:
    """The table's HTML. With `raw`, its cells are HTML already. Its files get the page's digits."""
    spec = f",.{digits}f"
    rounded = frame.map(lambda cell: Estimate(cell, spec=spec) if isinstance(cell, float) else cell)
    return _html(rounded, rounded, caption, digits, folded, raw)


def _html(
    frame: pd.DataFrame, exported: pd.DataFrame, caption: str, digits: int, folded: str, raw: bool
) -> str:
    def cell(value: Any) -> str:
        if isinstance(value, Estimate):
            return f"<b>{value}</b>" if value.bold else str(value)
        if pd.api.types.is_scalar(value) and pd.isna(value):
            return "–"
        if isinstance(value, Real) and not isinstance(value, bool):
            return format(value, "," if isinstance(value, Integral) else f"z,.{digits}f")
        return str(value) if raw else escape(str(value), quote=False)

    body = markup(Table.of(exported, raw), frame.astype(object).map(cell))
    mark = exports.table(exported, caption or folded, digits, raw)
    block = (
        f'<div class="table-block {page.PLAIN}"><p class="caption-text">{escape(caption)}{mark}</p>'
        f'<div class="table-scroll" tabindex="0">{body}</div></div>'
    )
    return f"<details><summary>{escape(folded)}</summary>{block}</details>" if folded else block


def least_in_bold(cells: pd.Series) -> pd.Series:
    """A row or a column of numbers, with all that look as small as the least in bold."""
    numbers = cells.map(lambda cell: cell if isinstance(cell, Estimate) else Estimate(cell))
    least = min(numbers, key=lambda cell: (pd.isna(cell.value), cell.value))
    shown = format(least.value, f"z{least.spec}")
    return numbers.map(lambda c: replace(c, bold=format(c.value, f"z{c.spec}") == shown))


def on(runs: pd.DataFrame) -> str:
    """ "on eil51 and st70", for a caption."""
    names = runs.instance.unique()
    if len(names) > 12 and all(map(is_generated, names)):
        return f"on {len(names)} generated maps, from {names[0]} to {names[-1]}"
    if len(names) > 4:
        return f"on {len(names)} instances ({', '.join(names)})"
    return f"on {page.joined(names)}"


def sample(runs: pd.DataFrame, mark: str = "±", by: Sequence[str] = ("setting",)) -> str:
    """What stands behind each figure, for a caption: how many runs, and on which instances.

    `mark` is what shows an interval, if anything does. `by` has the columns that tell the figures
    apart, besides instance and reading. If one averages over several settings, that is said.
    """
    readings = runs.get("reading", pd.Series("", runs.index))
    count = runs.seed.groupby(readings.to_numpy()).nunique().max()
    where = f" {on(runs)}" if "instance" in runs else ""
    if not mark:
        said = f"This is from {page.counted(count, 'run')}{where}."
    elif count == 1:
        said = f"One run each{where}, so there are no intervals."
    elif count == 2:
        said = f"Means of 2 runs{where}, which are too few for an interval."
    else:
        said = f"Means of {count} runs{where}. {mark} marks a 95% interval."
    return f"{said} {pooled(runs, by)}".strip()


def span(values: pd.Series, spec: str) -> str:
    """ "1.2 to 3.4", or one number if the least and the most look alike."""
    return " to ".join(dict.fromkeys(format(x, spec) for x in (values.min(), values.max())))


def relative_time(rows: pd.DataFrame, column: str, base: str) -> pd.DataFrame:
    """The rows with `time`: the column over the base setting's mean on that instance."""
    base_time = rows[rows.setting == base].groupby("instance")[column].mean()
    clocks = rows.get("clock", rows.get("machine"))
    mixed = False if clocks is None else clocks.groupby(rows.instance).transform("nunique") > 1
    ratios = rows[column] / rows.instance.map(base_time).astype(float)
    return rows.assign(time=ratios.mask(pd.Series(mixed, rows.index, bool)))


def footnotes(runs: pd.DataFrame, quoted: pd.DataFrame | None = None) -> None:
    """Say which runs have no figure of the paper's, no known optimum, or no file here."""
    page.say(notes(runs, quoted))


def notes(runs: pd.DataFrame, quoted: pd.DataFrame | None = None) -> str:
    """The footnotes, as Markdown."""
    subjects, shown = runs.attrs.get("subjects", []), set(runs.instance)
    absent = page.listed((s.name for s in subjects if not (s.instance or s.name in shown)), "")
    sentences = [absent and f"Left out, for want of the file: {absent}."]
    if "outdated" in runs and len(old := runs[runs.outdated]):
        sentences.append(
            f"**The runs of {page.listed(old.setting.unique())} on "
            f"{page.listed(old.instance.unique())} are from an earlier version of the code**, and "
            "cannot be done again here."
        )
    sentences.append(unequal_times(runs))
    if "varies" in runs:
        varying = runs.setting[runs.varies].unique()
        sentences += [f"**{page.literal(label)}** {VARIES}" for label in varying]
    if "waits" in runs:
        idle = runs.setting[waiting(runs)].unique()
        sentences += [f"**{page.literal(label)}** {WAITS}" for label in idle]
    if quoted is not None:
        if len(strangers := runs.instance[~runs.instance.isin(quoted.instance)].unique()):
            sentences.append(
                f"The paper has no figure for {page.listed(strangers)} with these settings."
            )
        known = runs[runs.instance.isin(quoted.instance)].merge(
            quoted[CELL], how="left", indicator=True
        )
        if len(others := known.setting[known._merge == "left_only"].unique()):
            sentences.append(f"The paper has no figure for {page.listed(others)}.")
    sentences += references(runs)
    if "machine" in runs and not on_one_clock(first_reading(runs)):
        sentences.append(
            "**These runs come from different machines or versions of the code**, so their times "
            "are not compared. `--fresh` makes them all here, except on instances that this "
            "machine lacks."
        )
    return " ".join(filter(None, sentences))


def unequal_times(runs: pd.DataFrame) -> str:
    """Names each method that was far from the time that it should have had, and says why."""
    said = " ".join(map(page.literal, complaints(runs)))
    return said and f"**Not every method had the time that it should.** {said}"


def references(runs: pd.DataFrame) -> list[str]:
    """Sentences that name what errors are measured from, where that is no published optimum."""
    if "reference" not in runs:
        unknown = page.listed(runs.instance[runs.optimum.isna()].unique(), "")
        measured = "so errors there are measured from the best tour found."
        return [f"The optimum of {unknown} is unknown, {measured}"] if unknown else []
    sentences = []
    for kind, here in runs[runs.reference_kind != PUBLISHED].groupby("reference_kind"):
        each = here.drop_duplicates("instance")
        lengths = page.listed(f"{r.reference:,.7g} on {r.instance}" for r in each.itertuples())
        where = "the optimum is unknown" if kind == FOUND else "no optimum is published"
        whose = "our own" if kind == PROVEN else "the"
        sentences.append(f"Where {where}, errors are measured from {whose} **{kind}**: {lengths}.")
        if kind == FOUND and (here.gap < 0).any():
            sentences.append("A negative error there means that a run beat that tour.")
    return sentences


def timed_on(runs: pd.DataFrame) -> str:
    """The mark that runs limited by time must carry."""
    alone = runs[[options.get("threads", 1) == 1 for options in runs.options]]
    share = alone.cpu_seconds.sum() / alone.seconds.sum() if len(alone) else 1.0
    busy = f" It was busy, and gave a run only {share:.0%} of a core." if share < 0.95 else ""
    return (
        "*These runs were limited by time, so they cannot be replayed. Machine: "
        f"{page.listed(runs.machine.unique())}.{busy} Code: {page.listed(_versions(runs))}.*"
    )


def _versions(runs: pd.DataFrame) -> list[str]:
    """Each method with the fingerprint of the code that ran it, or a peer's release."""
    codes = runs.get("code", pd.Series(None, runs.index)).fillna("of the first release")
    named = [
        c if c.startswith(PEERS.get(m, " ")) else f"{m} {c}"
        for m, c in zip(runs.method, codes, strict=True)
    ]
    return list(dict.fromkeys(named))


def ranking(runs: pd.DataFrame, column: str = "gap", unit: str = "%") -> str:
    """The settings from least to most of a measure, each with its mean over the instances."""
    means = (
        runs.groupby(["setting", "instance"])[column].mean().groupby("setting").mean().sort_values()
    )
    ties = means.index.groupby(means.round(2))
    return page.listed(
        f"{' = '.join(labels)} ({value:,.2f}{unit})" for value, labels in sorted(ties.items())
    )


def ranked(runs: pd.DataFrame, when: str = "") -> str:
    """The summary that stands in for a written answer. `when` is such as "at equal time"."""
    runs = first_reading(runs)
    where = page.literal(f"{on(runs)} {when}")
    order = ", from least to most" if runs.setting.nunique() > 1 else ""
    return f"The mean error {where}{order}: {ranking(runs)}."
