"""The first rule's findings, and Table 6's axes as they were read from the labels."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from acodsa.study.judging import first_rule
from acodsa.study.judging.claim_parts import PARTS
from acodsa.study.judging.first_rule import FIRST_TESTS, NO_WORSE, first_verdict, rank_tests
from acodsa.study.judging.paper import STAGES as STAGES
from acodsa.study.judging.stats import HOLDS, REVERSED, Test, with_holm
from acodsa.study.running.sweep import on_one_clock

beats, decide, verdict = rank_tests, with_holm, first_verdict
one_machine = on_one_clock
_TEXTS = (
    "EACO is more accurate than ACO, and AEACO than both",
    "AEACO is the fastest of the three colonies",
    "1:1:2 is the best mix of moves, and finds its best tour soonest",
    "MSA-1 is more accurate than SA",
    "MSA is more accurate than MSA-1",
    "Each stage of ACO-DSA improves the tour",
    "ACO-DSA reaches the errors of Table 5",
    "Larger clusters give better and slower first annealings",
    "More iterations give better and slower first annealings",
    "ACO-DSA is more accurate than ACO, SA, GA and PSO",
    "ACO-DSA is faster than ACO, SA, GA and PSO",
    "ACO-DSA beats ACO-ABC and ACO-PSO, and is slightly behind IGSAA",
    "ACO-DSA is the most accurate and stable on a delivery route (ours is a stand-in)",
)


class Claim(NamedTuple):
    text: str
    table: int
    experiment: str
    tests: first_rule.Tests
    doubt_holds: bool = False

    @property
    def chapter(self) -> str:
        return self.experiment.split("-")[0]


def table_6_cells(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs with Table 6's two axes, read from their labels, and the first annealing's time."""
    axes = runs.setting.str.extract(r"(?P<cities_per_cluster>\d+) cities, L0 = (?P<L0>\d+)").astype(
        int
    )
    return runs.join(axes).assign(
        first_seconds=runs.get("first annealing cpu_seconds", runs.cpu_seconds)
    )


def better_and_slower(varied: str, fixed: str, more: str, unit: str) -> first_rule.Tests:
    return lambda runs: first_rule.trends(varied, fixed, more, unit)(with_axes(runs))


def with_axes(runs: pd.DataFrame) -> pd.DataFrame:
    labelled = runs.setting.str.contains(r"\d+ cities, L0 = \d+").all()
    return table_6_cells(runs) if labelled and "L0" not in runs else runs


def _claim(number: int) -> Claim:
    def tests(runs: pd.DataFrame) -> Iterator[Test]:
        return FIRST_TESTS[number](with_axes(runs))

    part = PARTS.get(str(number)) or PARTS[f"{number}a"]
    return Claim(_TEXTS[number - 1], part.table, part.experiment, tests, number == NO_WORSE)


CLAIMS = {number: _claim(number) for number in FIRST_TESTS}


@dataclass(frozen=True)
class Finding:
    """A claim, held against some runs."""

    number: int
    tests: pd.DataFrame

    @property
    def claim(self) -> Claim:
        return CLAIMS[self.number]

    @property
    def verdict(self) -> str:
        return verdict(self.tests)

    @property
    def caveat(self) -> str:
        """The rule lets a fifth of the comparisons be undecided. Say if that hides a whole kind."""
        held = (self.tests.outcome == HOLDS).groupby(self.tests.what, sort=False).any()
        if self.verdict != "reproduced" or held.all():
            return ""
        doubts = ", or that ".join(held.index[~held])
        return f"Claim {self.number} passes the rule, but the runs do not show that {doubts}."

    @property
    def tally(self) -> str:
        holds, reversals = (
            int((self.tests.outcome == outcome).sum()) for outcome in (HOLDS, REVERSED)
        )
        return f"{holds} of {len(self.tests)} hold, {reversals}\xa0reversed"


def judge(number: int, runs: pd.DataFrame) -> Finding:
    """Test a claim on these runs."""
    claim = CLAIMS[number]
    return Finding(number, decide(list(claim.tests(runs)), claim.doubt_holds))
