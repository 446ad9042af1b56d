"""The rule for verdicts: one part of a claim, held against some runs under each reading."""

from collections.abc import Callable
from dataclasses import dataclass, field

import pandas as pd

from acodsa.errors import InputError
from acodsa.study.judging import paper
from acodsa.study.judging.claim_parts import PARTS, Missing, Part
from acodsa.study.judging.departures import AXES, departures, instances_of, pooled
from acodsa.study.judging.inference import DEPENDS, FEWEST_RUNS, NOT_TESTABLE, decide, verdict
from acodsa.study.judging.other_readings import FIRST, MATCHED, each_reading, first_reading


@dataclass(frozen=True)
class Finding:
    """A part's tests under each reading for which there are runs."""

    name: str
    tests: dict[str, pd.DataFrame] = field(default_factory=dict)
    obstacle: str = ""  # why the tests, if there are any, are no verdict on the paper
    left_out: tuple[str, ...] = ()  # the paper's instances that the runs lack
    scope: str = ""  # such as "on 2 of the 13 instances of Table 8", unless it is on all
    basis: str = ""  # a sentence that names the runs behind the tests

    @property
    def part(self) -> Part:
        return PARTS[self.name]

    @property
    def outcomes(self) -> dict[str, str]:
        """What the runs say under each reading, whether or not that speaks of the paper."""
        return {reading: verdict(tests) for reading, tests in self.tests.items()}

    @property
    def verdict(self) -> str:
        """The verdict on the method as described, in which the matched reading has no say."""
        said = {v for reading, v in self.outcomes.items() if reading != MATCHED} - {NOT_TESTABLE}
        if self.obstacle or not said:
            return NOT_TESTABLE
        return said.pop() if len(said) == 1 else DEPENDS


def judge(runs: pd.DataFrame, *claims: int) -> dict[str, Finding]:
    """Test every part of some of the paper's claims on these runs, by the method page's rule.

    Returns:
        A finding for each part, such as "7b". It has the `verdict`, the `outcomes` and the `tests`
        under each reading, and the `obstacle` if there can be no verdict.
    """
    names = [name for name, part in PARTS.items() if claim_number(name) in claims]
    for claim in set(claims) - set(map(claim_number, names)):
        raise InputError(f"the paper's claims have the numbers 1 to 13, and not {claim!r}")
    findings = {name: _finding(name, runs, each_reading) for name in names}
    for tests in (finding.tests for finding in findings.values()):
        for reading in [r for r in tests if r != FIRST and tests[r].equals(tests[FIRST])]:
            del tests[reading]  # it changes none of the methods that this part is about
    return findings


def claim_number(part: str) -> int:
    return int(part.rstrip("abcd"))


def _finding(
    name: str, runs: pd.DataFrame, split: Callable[[pd.DataFrame], dict[str, pd.DataFrame]]
) -> Finding:
    part, wanted = PARTS[name], instances_of(PARTS[name].table)
    first = first_reading(runs)
    obstacle = part.obstacle
    if changed := departures(first, part.table):
        obstacle = f"these runs depart from the paper's algorithm in {', '.join(changed)}"
    if part.table in (5, 8) and (first.metric != "real").any():
        obstacle = "the paper's figures are for unrounded distances"
    evidence, unit = pd.DataFrame({"instance": wanted}), "instances"
    if part.table == 6 and {*AXES[6]} <= {*runs}:
        evidence, unit = paper.table(6)[list(AXES[6])].merge(evidence, how="cross"), "cells"
    if len(shared := runs.merge(evidence)):
        runs = shared
    else:
        other = unit if runs.instance.isin(wanted).any() else "instances"
        obstacle = f"the claim is about other {other}"
    tests = {}
    for reading, here in split(runs).items():
        try:
            tests[reading] = decide(list(part.comparisons(here)))
        except Missing as lack:
            if reading == FIRST:
                return Finding(name, obstacle=str(lack))
    if tests[FIRST].empty or tests[FIRST].runs.min() < FEWEST_RUNS:
        return Finding(name, obstacle=f"a test needs at least {FEWEST_RUNS} runs")
    count, names = len(shared.drop_duplicates(list(evidence))), runs.instance.unique()
    scope = f"on {count} of the {len(evidence)} {unit} of Table {part.table}"
    basis = f"They are on {', '.join(names)}. {pooled(runs, AXES.get(part.table, ['setting']))}"
    left_out = tuple(instance for instance in wanted if instance not in names)
    partial = count < len(evidence) and not obstacle
    return Finding(name, tests, obstacle, left_out, scope if partial else "", basis.strip())
