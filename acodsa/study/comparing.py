"""One call that runs a baseline and some changes to it, and says which made a difference."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from acodsa.errors import InputError, unknown
from acodsa.instance import Instance
from acodsa.methods import find_method
from acodsa.parameters import Count, Positive, checked
from acodsa.study.judging import inference
from acodsa.study.judging.stats import ALPHA, Estimate, estimate, holm
from acodsa.study.parameters import time_limit_for
from acodsa.study.running.budgets import run_at_equal_time
from acodsa.study.running.grid import Settings, run_grid
from acodsa.study.running.jobs import RUN_OPTIONS

BASELINE, AVERAGE = "baseline", "average"
BETTER, WORSE, UNCLEAR, SAME = "better", "worse", "no clear change", "the same lengths"
TRIAL_SECONDS = 0.1  # for a generator, in the runs that only show how fast each method is


@dataclass(frozen=True, repr=False)
class Comparison:
    """What `compare` found. A notebook shows it as a table and a figure, and `print` as text.

    Attributes:
        name: The experiment's.
        runs: A row for each run, as from `run_grid`.
        baseline: The `setting` of the baseline's runs.
    """

    name: str
    runs: pd.DataFrame
    baseline: str

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each instance and setting, and for each setting's average over instances.

        Each change is taken seed by seed, and tested by Student's test. `p` is corrected by Holm's
        method for all the rows together.
        """
        runs, rows = self.runs, {}
        places = dict(list(runs.groupby("instance", sort=False)))
        for place, here in (places | {AVERAGE: runs} if len(places) > 1 else places).items():
            errors = here.pivot_table("gap", "seed", "setting", sort=False)
            for label in errors:
                own = here[here.setting == label]
                rows[place, label] = {
                    "error (%)": estimate(errors[label]),
                    "seconds": Estimate(own.cpu_seconds.mean(), spec="#.3g"),
                    "changes": (errors[label] - errors[self.baseline]).round(9),
                }
        table = pd.DataFrame(rows.values(), pd.MultiIndex.from_tuples(rows))
        changes = table.pop("changes").drop(self.baseline, level=1)
        return table.join(_tested(changes)).rename_axis(["instance", "setting"])

    def save(self, folder: str | Path) -> list[Path]:
        """Write the table as LaTeX and CSV, the figure as PDF, SVG and PNG, and the runs as CSV."""
        return _drawing().save(self, Path(folder))

    def __repr__(self) -> str:
        return _drawing().as_text(self)

    def _ipython_display_(self) -> None:
        _drawing().show(self)


def _drawing() -> Any:
    """A result that shows itself is the study's one call to the layer above it."""
    from acodsa.pages import comparison

    return comparison


def _tested(changes: pd.Series) -> pd.DataFrame:
    """Each row's changes, seed by seed, as their mean, a p-value and a word."""
    table = pd.DataFrame(index=changes.index)
    table["change (points)"] = [estimate(change) for change in changes]
    if changes.empty or changes.map(len).min() < inference.FEWEST_RUNS:
        return table.assign(p=np.nan, outcome="too few runs")
    tests = inference.decide([inference.compare("", "", [change]) for change in changes])
    p = holm(tests.p)
    outcomes = np.where(p < ALPHA, np.where(tests.lead < 0, BETTER, WORSE), UNCLEAR)
    outcomes = np.where(changes.map(np.any), outcomes, SAME)
    return table.assign(p=[Estimate(x, spec=".2g") for x in p], outcome=outcomes)


def compare(
    name: str,
    instances: Iterable[str | Instance],
    baseline: Mapping[str, Any] | str,
    variants: Settings,
    *,
    runs: int = 30,
    equal_time: bool | float | Literal["slowest"] = False,
    **sweep: Any,
) -> Comparison:
    """Run a baseline and some variants of it with the same seeds, and compare their errors.

    The runs are kept, so a second call computes only what has changed.

    Args:
        name: The name of the record file, and of the files that `save` writes.
        instances: Names, paths or instances.
        baseline: Keywords for `solve`, with the `method` among them. Or else the label of one of
            the variants, each of which is then a whole setting.
        variants: Changes to the baseline, by label. One that names another `method` keeps only
            those of the baseline's options which that method has.
        runs: The number of seeds.
        equal_time: Give every setting the baseline's processor time; or so many seconds; or the
            time of the "slowest". Otherwise each takes as long as it takes.
        **sweep: Keywords for `run_grid`, such as `seed`, `metric`, `clock` and `scheduler`.
    """
    names = [instances] if isinstance(instances, str | Instance) else list(instances)
    label, settings = _settings(baseline, variants)
    runs = checked("runs", Count, runs)
    inference.announce_too_few(runs, inference.FEWEST_RUNS, "a test")
    if isinstance(equal_time, np.bool_):  # or it would pass for a number of seconds
        equal_time = bool(equal_time)
    seconds = TRIAL_SECONDS if equal_time else 1.0
    settings = {k: time_limit_for(v["method"], seconds) | v for k, v in settings.items()}
    sweep["one_clock"] = True
    if equal_time is False:
        return Comparison(name, run_grid(name, names, settings, runs=runs, **sweep), label)
    base = label if equal_time is True else None
    if equal_time is not True and equal_time != "slowest":
        base = checked("equal_time", Positive, equal_time)
    few: dict[str, Any] = sweep | {"runs": max(1, runs // 3), "traces": False}
    trial = run_grid(f"{name}-trial", names, settings, **few)
    return Comparison(name, run_at_equal_time(name, names, trial, base, runs=runs, **sweep), label)


def _settings(baseline: Any, variants: Any) -> tuple[str, dict[str, dict[str, Any]]]:
    """The baseline's label, and every whole setting with the baseline's first."""
    if not (
        isinstance(variants, Mapping) and all(isinstance(v, Mapping) for v in variants.values())
    ):
        raise InputError('give each variant a label, as in {"more clusters": {"clusters": 20}}')
    if isinstance(baseline, str):
        if baseline not in variants:
            raise unknown("label for the baseline:", baseline, variants)
        label, settings = baseline, {k: dict(variants[k]) for k in (baseline, *variants)}
    elif BASELINE in variants:
        raise InputError(f"a variant cannot be called {BASELINE!r}")
    else:
        label = BASELINE
        settings = {str(k): _changed(baseline, v) for k, v in {label: {}, **variants}.items()}
    for lacking in (k for k, setting in settings.items() if "method" not in setting):
        raise InputError(f'{lacking!r} names no method; add one, as in {{"method": "aco-dsa"}}')
    return label, settings


def _changed(baseline: Mapping[str, Any], change: Mapping[str, Any]) -> dict[str, Any]:
    if "method" not in change or change["method"] == baseline.get("method"):
        return {**baseline, **change}
    known = {*find_method(change["method"]).defaults.as_dict(), *RUN_OPTIONS}
    return {k: v for k, v in baseline.items() if k in known} | dict(change)
