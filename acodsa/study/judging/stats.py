"""Intervals and rank tests."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy  # scipy.stats takes a second to import, so it is left until a rank test needs it
from numpy.typing import ArrayLike
from scipy.special import stdtrit

ALPHA = 0.05
HOLDS, REVERSED, UNDECIDED = "holds", "reversed", "undecided"


class Test(NamedTuple):
    """One comparison. Its effect lies in [-1, 1], and is positive if it favours the claim."""

    what: str
    where: str
    effect: float
    p: float
    runs: int


def margin(values: ArrayLike) -> float:
    """Half the width of the 95% Student interval of the mean; NaN for one or two values."""
    x = np.asarray(values, float)
    if len(x) < 3:
        return np.nan
    return float(stdtrit(len(x) - 1, 0.975) * x.std(ddof=1) / np.sqrt(len(x)))


@dataclass(frozen=True)
class Estimate:
    """A cell of a table: a number, perhaps with its margin, that is shown as 6.47 ± 0.12."""

    value: float
    margin: float = np.nan
    spec: str = ",.2f"
    bold: bool = False

    def __float__(self) -> float:
        return float(self.value)

    def __repr__(self) -> str:
        if np.isnan(self.value):
            return "–"
        parts = (self.value,) if np.isnan(self.margin) else (self.value, self.margin)
        return "\xa0±\xa0".join(format(part, f"z{self.spec}") for part in parts)


def estimate(values: ArrayLike, digits: int = 2) -> Estimate:
    """The mean of some runs with its 95% interval, for a table.

    Give it to pandas as an aggregation: `runs.groupby("setting").gap.agg(estimate)`. It is shown
    as 6.47 ± 0.12, and exported as two numbers. Fewer than three runs get no interval.
    """
    known = pd.Series(values, dtype=float).dropna()
    return Estimate(known.mean(), margin(known), f",.{digits}f")


def smaller(what: str, where: str, a: ArrayLike, b: ArrayLike) -> Test:
    """Is a smaller than b? Mann-Whitney's U, with Cliff's delta as the effect."""
    x, y = np.asarray(a, float), np.asarray(b, float)
    outcome = scipy.stats.mannwhitneyu(x, y)
    return Test(
        what,
        where,
        1 - 2 * outcome.statistic / (len(x) * len(y)),
        np.nan_to_num(outcome.pvalue, nan=1.0),
        min(len(x), len(y)),
    )


def negative(what: str, where: str, differences: ArrayLike) -> Test:
    """Are paired differences below zero? Wilcoxon's test, with the rank-biserial correlation."""
    d = np.asarray(differences, float)
    if not len(nonzero := d[d != 0]):
        return Test(what, where, 0.0, 1.0, len(d))
    ranks = scipy.stats.rankdata(abs(nonzero))
    signed = ranks * np.sign(nonzero)
    if 1 < len(signed) <= 13:  # scipy's own way to try all signs, which ties need, is far slower
        sums = np.zeros(1)
        for rank in ranks:
            sums = np.concatenate([sums + rank, sums - rank])
        p = np.mean(abs(sums) >= abs(signed.sum()))
    else:
        p = scipy.stats.wilcoxon(nonzero).pvalue
    return Test(
        what,
        where,
        -signed.sum() / ranks.sum(),
        p,
        len(d),
    )


def rising(what: str, where: str, x: pd.Series, y: pd.Series) -> Test:
    """Does y rise with x? Kendall's tau, which is also the effect."""
    outcome = scipy.stats.kendalltau(x, y)
    return Test(
        what,
        where,
        np.nan_to_num(outcome.statistic),
        np.nan_to_num(outcome.pvalue, nan=1.0),
        int(x.value_counts().min()),
    )


def holm(p: ArrayLike) -> np.ndarray:
    """p-values corrected for their number by Holm's method, which scipy lacks."""
    values = np.asarray(p, float)
    order, adjusted = np.argsort(values), np.empty(len(values))
    adjusted[order] = np.maximum.accumulate(values[order] * np.arange(len(values), 0, -1))
    return adjusted.clip(max=1)


def with_holm(tests: Sequence[Test], doubt_holds: bool = False) -> pd.DataFrame:
    """A family of tests with corrected p-values and outcomes.

    `doubt_holds` is for a claim of being no worse, which stands unless it is reversed.
    """
    frame = pd.DataFrame(tests, columns=list(Test._fields))
    frame["p"] = holm(frame.p)
    clear = np.where(frame.effect > 0, HOLDS, REVERSED)
    return frame.assign(
        outcome=np.where(frame.p < ALPHA, clear, HOLDS if doubt_holds else UNDECIDED)
    )
