"""Comparisons of means, and the rule that makes a verdict of them. The method page explains it."""

import sys
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit  # Student's distribution, and its inverse

from acodsa.study.judging.stats import ALPHA, HOLDS, REVERSED, UNDECIDED, holm

REPRODUCED, PARTLY, NOT_REPRODUCED = "reproduced", "partly reproduced", "not reproduced"
DEPENDS, NOT_TESTABLE = "depends on the reading", "not testable"
VERDICTS = (REPRODUCED, PARTLY, DEPENDS, NOT_REPRODUCED, NOT_TESTABLE)
FEWEST_RUNS = 5  # with fewer, the spread of the runs is hardly known
PAPERS_RUNS = 30
POWER = 0.8
POINTS, PERCENT = "points", "%"


class Comparison(NamedTuple):
    """A mean difference. The claim needs the lead to be above `needed`."""

    what: str
    where: str
    lead: float
    error: float  # the lead's standard error
    freedom: float
    runs: int
    needed: float = 0.0
    unit: str = POINTS
    guard: bool = False  # it need not hold, but must not be reversed


def announce_too_few(runs: int, needed: int, what: str) -> str:
    """If the runs are too few for `what`, say so on the terminal, and return the reason."""
    if runs >= needed:
        return ""
    lack = f"{what} takes at least {needed} runs, and `runs` is {runs}"
    print(f"computing with too few runs: {lack}", file=sys.stderr)
    return lack


def compare(
    what: str, where: str, leads: Iterable[pd.Series], printed: bool = False, **rest: object
) -> Comparison:
    """The average of some samples' means, such as of each instance's differences, seed by seed.

    A `printed` figure is itself a mean of 30 runs. We grant it the spread of our own.
    """
    samples = [lead.dropna() for lead in leads]
    sizes = np.array([len(sample) for sample in samples])
    variances = np.nan_to_num([sample.var() for sample in samples])
    parts = variances * (1 / sizes + printed / PAPERS_RUNS) / len(samples) ** 2
    scatter = (parts**2 / (sizes - 1).clip(1)).sum()
    freedom = parts.sum() ** 2 / scatter if scatter else np.inf  # Welch and Satterthwaite
    lead = float(np.mean([sample.mean() for sample in samples]))
    return Comparison(what, where, lead, np.sqrt(parts.sum()), freedom, sizes.min(), **rest)  # type: ignore[arg-type]


def decide(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    """Student's test of each comparison, with its interval and the least lead that it would show.

    To need all of them is strict enough as it is. To pick out some calls for Holm's correction.
    """
    tests = pd.DataFrame(comparisons, columns=list(Comparison._fields))
    tests = tests.astype({"lead": float, "error": float, "freedom": float, "guard": bool})
    excess = (tests.lead - tests.needed).astype(float).round(9)
    freedom = tests.freedom.to_numpy()
    p = 2 * stdtr(freedom, -(abs(excess) / tests.error.clip(lower=1e-12)).to_numpy())
    passed = (p < ALPHA) & (excess > 0)
    clear = holm(p) < ALPHA
    if passed[~tests.guard].all():
        clear |= passed
    quantile = stdtrit(freedom, 1 - ALPHA / 2)
    return tests.assign(
        p=p,
        margin=quantile * tests.error,
        detectable=(quantile + stdtrit(freedom, POWER)) * tests.error,
        outcome=np.where(clear, np.where(excess > 0, HOLDS, REVERSED), UNDECIDED),
    )


def by_place(tests: pd.DataFrame) -> pd.Series:
    """The outcome on each instance or line: it holds only if all its comparisons do."""

    def together(outcomes: pd.Series) -> str:
        if (outcomes == REVERSED).any():
            return REVERSED
        return HOLDS if (outcomes == HOLDS).all() else UNDECIDED

    counted = tests[~tests.guard | (tests.outcome == REVERSED)]
    return counted.groupby("where", sort=False).outcome.agg(together)


def verdict(tests: pd.DataFrame) -> str:
    """The verdict under one reading."""
    if tests.empty or tests.runs.min() < FEWEST_RUNS:
        return NOT_TESTABLE
    places = by_place(tests)
    if (places == HOLDS).all():
        return REPRODUCED
    return PARTLY if (places == HOLDS).sum() > (places == REVERSED).sum() else NOT_REPRODUCED
