"""The whole study at a glance: what `verdict` shows, and lends to the front and method pages."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from markdown_it import MarkdownIt
from matplotlib.figure import Figure

from acodsa.pages import page, style, tables, verdicts
from acodsa.pages.chapters.benchmark import averages
from acodsa.study.judging.first_rule import FIRST_TESTS, under_the_first_rule
from acodsa.study.judging.other_readings import FIRST, MATCHED, PAPER, first_reading
from acodsa.study.judging.rule import Finding, claim_number

_LABELS = {
    PAPER: "the paper",
    FIRST: "our first reading of its text",
    MATCHED: "the matched reading: our fitted variant",
}


def three_stages(runs: pd.DataFrame) -> Figure:
    """The mean error after each stage, in the paper and under each reading. d2103 stands apart."""
    groups = dict(list(runs.groupby(runs.instance == "d2103")))
    fig, axes = style.panels(len(groups), 3.0, sharey=True)
    for ax, (apart, here) in zip(axes, groups.items(), strict=True):
        errors = averages(here).filter([PAPER, FIRST, MATCHED])
        width = 0.85 / errors.shape[1]
        for k, (name, values) in enumerate(errors.items()):
            x = np.arange(len(values)) + (k - (errors.shape[1] - 1) / 2) * width
            label = _LABELS[name]
            bars = ax.bar(x, values, 0.92 * width, label=label, color=style.READINGS[name])
            ax.bar_label(bars, fmt="%.1f", padding=2, size=8)
        ax.set_xticks(range(len(errors)), [f"after the\n{stage}" for stage in errors.index])
        count = page.counted(here.instance.nunique(), "instance")
        ax.set_title("the largest instance, d2103" if apart else f"the mean of {count}")
        ax.grid(axis="x", visible=False)
        ax.margins(y=0.1)
    axes[0].set_ylabel("error (% above the optimum)")
    style.shared_legend(fig)
    return fig


def both_rules(runs: Mapping[str, pd.DataFrame], findings: Mapping[str, Finding]) -> str:
    """The first rule's verdict on each claim, beside the verdicts on its parts."""
    rows = []
    for number in FIRST_TESTS:
        parts = [f for name, f in findings.items() if claim_number(name) == number]
        badges = (f"{verdicts.link(f.name)} {verdicts.stated(f)}" for f in parts)
        evidence = first_reading(runs[parts[0].part.experiment])
        rows.append({
            "claim": number,
            "first rule": under_the_first_rule(number, evidence),
            "present rule": "<br>".join(badges),
        })  # fmt: skip
    caption = "The two rules on today's runs, whose instances each link names. The first rule knew "
    caption += "only our first reading."
    return tables.html(pd.DataFrame(rows), caption, raw=True)


def html(markdown: str) -> str:
    """Markdown as HTML, which another page can take over with its links."""
    return MarkdownIt().render(markdown)
