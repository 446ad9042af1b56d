"""Verdicts on the page: one part with its evidence, and the board of them all."""

from collections import Counter
from collections.abc import Iterable, Mapping
from html import escape

import pandas as pd
from IPython.display import HTML, display

from acodsa.pages import page, tables
from acodsa.study.chapters import chapters
from acodsa.study.judging.claim_parts import AVERAGE, PARTS
from acodsa.study.judging.inference import (
    FEWEST_RUNS,
    NOT_REPRODUCED,
    NOT_TESTABLE,
    PARTLY,
    PERCENT,
    REPRODUCED,
    VERDICTS,
    announce_too_few,
    by_place,
    verdict,
)
from acodsa.study.judging.other_readings import FIRST, MATCHED, WITHIN
from acodsa.study.judging.rule import Finding
from acodsa.study.judging.stats import ALPHA, HOLDS, REVERSED, UNDECIDED, Estimate

SHORT = {REPRODUCED: "yes", PARTLY: "partly", NOT_REPRODUCED: "no", NOT_TESTABLE: "–"}
_NAMES = {
    WITHIN: "Another reading within the text",
    MATCHED: "Matched reading (fitted, so no part of the verdict)",
}


def warn_of_too_few(runs: int, needed: int = FEWEST_RUNS, what: str = "a verdict") -> None:
    """Say so before the wait, on the terminal and on the page."""
    if lack := announce_too_few(runs, needed, what):
        page.say(f"**These runs are too few:** {lack}.")


def explain(findings: Mapping[str, Finding]) -> None:
    """Show each part's verdict in a line, and fold the reasons away behind it."""
    display(HTML("".join(map(_box, findings.values()))))


def badge(verdict: str) -> str:
    return f'<span class="verdict {verdict.replace(" ", "-")}">{verdict}</span>'


def stated(finding: Finding) -> str:
    """The verdict's badge. One on a part of the paper's evidence says so wherever it stands."""
    return badge(finding.verdict) + (f", but only {finding.scope}" if finding.scope else "")


def _box(finding: Finding) -> str:
    name, part = finding.name, finding.part
    html = f"<summary><b>Claim {name}.</b> {escape(part.text)}: {stated(finding)}</summary>"
    if finding.obstacle:
        more = " For what it is worth, our runs say this:" if finding.tests else ""
        html += f"<p>It cannot be tested here, because {escape(finding.obstacle)}.{more}</p>"
    if finding.tests:
        lines = [
            f"<li><i>{_NAMES.get(reading, reading.capitalize())}: {_word(tests)}.</i> "
            f"{escape(_reason(tests))}</li>"
            for reading, tests in finding.tests.items()
        ]
        html += f"<ul>{''.join(lines)}</ul>"
        html += tables.html(
            _each_test(finding),
            f"The tests of claim {name}: “{part.text}”. {finding.basis} "
            "A positive lead sides with the claim.",
            folded="Each test",
        )
    return f'<details class="claim" id="claim-{name}">{html}</details>'


def _reason(tests: pd.DataFrame) -> str:
    """The evidence under one reading, in a sentence or two."""
    places, sentences = by_place(tests), []
    if len(places) == 1:
        counted = tests[~tests.guard]
        where = "On average" if places.index[0] == AVERAGE else f"On {places.index[0]}"
        if len(counted) == 1:
            test = next(counted.itertuples())
            sentences.append(f"{where}{_one_test(test)}")
        for outcome, words in (
            (REVERSED, "contradict that"),
            (UNDECIDED, "leave open whether"),
        ):
            if len(counted) > 1 and len(cases := counted.what[counted.outcome == outcome]):
                sentences.append(f"The runs {words} {_together(cases)}.")
        sentences = sentences or [f"{where}, {_together(counted.what)}."]
    for outcome, words in (
        (HOLDS, "holds"),
        (REVERSED, "clearly fails"),
        (UNDECIDED, "is undecided"),
    ):
        if len(places) > 1 and len(found := places.index[places == outcome]):
            count = (
                f"all {len(places)}"
                if len(found) == len(places)
                else f"{len(found)} of {len(places)}"
            )
            which = page.joined(found) if len(found) <= 4 else f"{count} cases"
            sentences.append(f"It {words} for {which}.")
    if len(open_ := tests[(tests.outcome == UNDECIDED) & ~tests.guard]):
        size = f"{float(f'{open_.detectable.max():.2g}'):g} {open_.unit.iloc[0]}".replace(" %", "%")
        sentences.append(f"The runs could have detected a difference of about {size}.")
    return " ".join(sentences)


def _one_test(test: pd.Series) -> str:
    if test.needed >= 0:
        return f" the lead is {_lead(test)}."
    side = "above" if test.lead < 0 else "below"
    size = f"{abs(test.lead):.2f} ± {test.margin:.2f} points"
    close = " That is too close to call." if test.outcome == UNDECIDED else ""
    margin = f"the margin is {-test.needed:.2f}"
    return f" our error is {size} {side} the paper's, and {margin}.{close}"


def _word(tests: pd.DataFrame) -> str:
    """One reading's outcome. It tells a refuted claim from one that the runs leave open."""
    outcome = verdict(tests)
    unrefuted = outcome == NOT_REPRODUCED and not (tests.outcome == REVERSED).any()
    return "not shown" if unrefuted else SHORT[outcome]


def _together(statements: Iterable[str]) -> str:
    """ "A beats B" and "A beats C" as "A beats B and C"."""
    heads, tails = zip(*(text.rsplit(" ", 1) for text in statements), strict=True)
    if len(set(heads)) > 1:
        return page.joined(map(" ".join, zip(heads, tails, strict=True)))
    return f"{heads[0]} {page.joined(tails)}"


def _lead(test: pd.Series) -> str:
    unit = "log points" if test.unit == PERCENT else test.unit
    return f"{test.lead:z.2f} ± {test.margin:.2f} {unit}"


def _each_test(finding: Finding) -> pd.DataFrame:
    tests = pd.concat(finding.tests, names=["reading"]).reset_index(level=0).reset_index(drop=True)
    unit = "100 × log ratio" if tests.unit.iloc[0] == PERCENT else tests.unit.iloc[0]
    corrected = (tests.outcome == UNDECIDED) & (tests.p < ALPHA)
    tests["outcome"] = tests.outcome.mask(corrected, "undecided after Holm's correction")
    shown = pd.DataFrame({
        "reading": tests.reading, "comparison": tests.what, "where": tests["where"],
        f"lead ({unit})": [Estimate(t.lead, t.margin) for t in tests.itertuples()],
        "needed": tests.needed, "detectable": tests.detectable, "outcome": tests.outcome,
    })  # fmt: skip
    idle = [c for c in ("reading", "comparison", "where") if shown[c].nunique() == 1]
    return shown.drop(columns=idle if tests.needed.any() else [*idle, "needed"])


def link(name: str, text: str | None = None) -> str:
    """A link to a part's evidence, from any page of the book."""
    chapter = chapters()[PARTS[name].chapter].path.stem
    return f'<a href="../notebooks/{chapter}.html#claim-{name}">{escape(text or name)}</a>'


def tally(findings: Iterable[Finding]) -> str:
    """ "12 reproduced, 3 partly reproduced and ..."."""
    findings = list(findings)
    counts, partial = Counter(f.verdict for f in findings), sum(bool(f.scope) for f in findings)
    words = {"depends on the reading": "dependent on the reading"}
    said = page.listed(f"{counts[v]} {words.get(v, v)}" for v in VERDICTS if counts[v])
    return said + (f", with {partial} judged on only a part of the evidence" if partial else "")


def board(findings: Iterable[Finding], detailed: bool) -> str:
    """Every part with its verdict and what the matched reading gives; if detailed, each reading."""
    rows = []
    for f in findings:
        said = {k: f"({_word(v)})" if f.obstacle else _word(v) for k, v in f.tests.items()}
        rows.append(
            {"claim": f.name, "the paper says": link(f.name, f.part.text)}
            | {reading: said.get(reading) for reading in (FIRST, WITHIN) if detailed}
            | {"verdict": stated(f), MATCHED: said.get(MATCHED)}
        )
    caption = (
        "The paper's claims, part by part. Each links to its evidence, and is judged on all the "
        "instances of the paper's table unless it says otherwise. The matched reading is "
        "fitted, so its column is a hypothesis and no verdict. “No” means that the runs contradict "
        "a claim, “not shown” that they leave it open, and a dash that the reading was not run "
        "there or changes nothing. An outcome in brackets is of our own set-up."
    )
    return f'<div class="scoreboard">{tables.html(pd.DataFrame(rows), caption, raw=True)}</div>'
