"""Our first rule for verdicts, which `rule.py` has replaced. It decides nothing in the book.

It was fixed before the study, so the method page shows in one table what it would have said.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise

import pandas as pd

from acodsa.study.judging import paper
from acodsa.study.judging.claim_parts import with_first_seconds
from acodsa.study.judging.paper import STAGES
from acodsa.study.judging.stats import HOLDS, REVERSED, Test, negative, rising, smaller, with_holm
from acodsa.study.running.sweep import on_one_clock

_MOST, _FEWEST_RUNS = 0.8, 10
Tests = Callable[[pd.DataFrame], Iterator[Test]]
WORDS = {
    "gap": "is more accurate than",
    "cpu_seconds": "is faster than",
    "best_level": "peaks sooner than",
    "spread": "varies less than",
}


def rank_tests(winner: str, losers: list[str] | None, *measures: str) -> Tests:
    """On each instance, the winner has less of each measure than the losers (None: all others)."""

    def tests(runs: pd.DataFrame) -> Iterator[Test]:
        middle = runs.groupby(["instance", "setting"]).gap.transform("median")
        for instance, here in runs.assign(spread=abs(runs.gap - middle)).groupby(
            "instance", sort=False
        ):
            groups = dict(list(here.groupby("setting", sort=False)))
            for loser in losers or groups:  # a claim is not judged without all that it names
                if loser != winner and {winner, *(losers or ())} <= groups.keys():
                    for m in measures:
                        if m == "cpu_seconds" and not on_one_clock(here):
                            continue
                        yield smaller(
                            f"{winner} {WORDS[m]} {loser}",
                            str(instance),
                            groups[winner][m],
                            groups[loser][m],
                        )

    return tests


def both(first: Tests, second: Tests) -> Tests:
    return lambda runs: iter([*first(runs), *second(runs)])


def each_stage_improves(runs: pd.DataFrame) -> Iterator[Test]:
    stages = [stage for stage in STAGES if f"{stage} gap" in runs]
    for instance, here in runs.groupby("instance", sort=False):
        for earlier, later in pairwise(stages):
            change = (here[f"{later} gap"] - here[f"{earlier} gap"]).dropna()
            if len(change):
                yield negative(f"the {later} shortens the tour", str(instance), change)


def reaches_table_5(runs: pd.DataFrame) -> Iterator[Test]:
    for instance, here in (
        runs[~runs.options.map(bool)]
        .merge(paper.table(5)[["instance", "second_sd_avg"]])
        .groupby("instance", sort=False)
    ):
        yield negative(
            "the final error is no worse than Table 5's",
            str(instance),
            here.gap - here.second_sd_avg,
        )


def trends(varied: str, fixed: str, more: str, unit: str) -> Tests:
    """Along each line of Table 6, the error falls and the time rises."""

    def tests(runs: pd.DataFrame) -> Iterator[Test]:
        for value, line in with_first_seconds(runs).groupby(fixed):
            if line[varied].nunique() > 1:
                where = unit.format(value)
                yield rising(f"{more} are more accurate", where, line[varied], -line.gap)
                if on_one_clock(line):
                    yield rising(f"{more} are slower", where, line[varied], line.first_seconds)

    return tests


def against_literature(runs: pd.DataFrame) -> Iterator[Test]:
    quoted = paper.table(8).query("setting != 'ACO-DSA'").rename(columns={"setting": "rival"})
    ours = runs[runs.setting == "ACO-DSA"].merge(quoted[["instance", "rival", "sd_avg"]])
    for (rival, instance), here in ours.groupby(["rival", "instance"]):
        sign, word = (-1, "is behind") if rival == "IGSAA" else (1, "beats")
        yield negative(f"ACO-DSA {word} {rival}", str(instance), sign * (here.gap - here.sd_avg))


CLASSICS = ["ACO", "SA", "GA", "PSO"]
FIRST_TESTS: dict[int, Tests] = {
    1: both(rank_tests("EACO", ["ACO"], "gap"), rank_tests("AEACO", ["ACO", "EACO"], "gap")),
    2: rank_tests("AEACO", ["ACO", "EACO"], "cpu_seconds"),
    3: rank_tests("1:1:2", None, "gap", "best_level"),
    4: rank_tests("MSA-1", ["SA"], "gap"),
    5: rank_tests("MSA", ["MSA-1"], "gap"),
    6: each_stage_improves,
    7: reaches_table_5,
    8: trends("cities_per_cluster", "L0", "larger clusters", "L0 = {}"),
    9: trends("L0", "cities_per_cluster", "more iterations", "{} cities"),
    10: rank_tests("ACO-DSA", CLASSICS, "gap"),
    11: rank_tests("ACO-DSA", CLASSICS, "cpu_seconds"),
    12: against_literature,
    13: rank_tests("ACO-DSA", ["ACO", "EACO", "AEACO", "SA", "MSA"], "gap", "spread"),
}
NO_WORSE = 7  # the claim that stood unless it was reversed


def first_verdict(decided: pd.DataFrame) -> str:
    """Reproduced if most of a claim's rank tests hold, and none is reversed."""
    if decided.empty or decided.runs.min() < _FEWEST_RUNS:
        return "not testable"
    holds, reversals = (decided.outcome == HOLDS).sum(), (decided.outcome == REVERSED).sum()
    if holds >= _MOST * len(decided) and not reversals:
        return "reproduced"
    return "partly reproduced" if holds > reversals else "not reproduced"


def under_the_first_rule(number: int, runs: pd.DataFrame) -> str:
    """The verdict that it gives a whole claim on these runs."""
    return first_verdict(with_holm(list(FIRST_TESTS[number](runs)), number == NO_WORSE))
