"""The parts of the paper's 13 claims, each as the comparisons that would bear it out."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from acodsa.study.judging import departures, paper
from acodsa.study.judging.inference import PAPERS_RUNS, PERCENT, POINTS, Comparison, compare
from acodsa.study.judging.paper import STAGES
from acodsa.study.running.sweep import on_one_clock

Comparisons = Callable[[pd.DataFrame], Iterator[Comparison]]
GAIN = 1.0  # points that a stage must gain; in Table 5 each gains at least 2
MARGIN = 0.1  # "no worse than" allows this share of the paper's error
SLIGHTLY = 2.5  # points; by Table 8 itself, ACO-DSA is 1.57 behind IGSAA
AVERAGE = "the average"


class Missing(Exception):
    """The runs lack what a part is about. The message says what."""


class Measure(NamedTuple):
    """Something of which less is better."""

    words: str
    of: Callable[[pd.DataFrame], pd.Series]
    unit: str = POINTS


def _logarithm(column: str) -> Callable[[pd.DataFrame], pd.Series]:
    """On this scale, a small difference is a difference in percent."""

    def of(runs: pd.DataFrame) -> pd.Series:
        if not on_one_clock(runs):
            raise Missing("the times are from different machines or versions of the code")
        return 100 * np.log(runs[column].clip(lower=1e-6))

    return of


def _deviation(runs: pd.DataFrame) -> pd.Series:
    return abs(runs.gap - runs.groupby(["instance", "setting"]).gap.transform("median"))


ERROR = Measure("more accurate than", lambda runs: runs.gap)
SPREAD = Measure("more stable than", _deviation)
TIME = Measure("faster than", _logarithm("cpu_seconds"), PERCENT)
FIRST_TIME = Measure("faster than", _logarithm("first_seconds"), PERCENT)
PEAK = Measure("at its best sooner than", lambda runs: runs.best_level, "levels")
CONVERGENCE = Measure(
    "near the optimum sooner than", lambda runs: runs.work_to_target / 1e6, "million steps"
)


def _by_seed(leads: pd.Series) -> pd.Series:
    """Each seed's average over the instances, from which the tables take their intervals too."""
    return leads.groupby("seed").mean()


def beats(
    winner: str, rivals: Sequence[str], measure: Measure, average: bool = False
) -> Comparisons:
    """The winner has less than every rival, seed by seed: on each instance, or on average."""

    def comparisons(runs: pd.DataFrame) -> Iterator[Comparison]:
        if absent := [s for s in (winner, *rivals) if s not in set(runs.setting)]:
            raise Missing(f"there are no runs of {', '.join(absent)}")
        named = runs[runs.setting.isin([winner, *rivals])]
        values = named.assign(value=measure.of(named)).pivot_table(
            "value", ["instance", "seed"], "setting", sort=False
        )
        for rival in rivals:
            leads = (values[rival] - values[winner]).dropna()
            what = f"{winner} is {measure.words} {rival}"
            places = leads.groupby("instance", sort=False)
            for where, here in [(AVERAGE, _by_seed(leads))] if average else places:
                yield compare(what, str(where), [here], unit=measure.unit)

    return comparisons


def _stage(runs: pd.DataFrame, stage: str) -> pd.Series:
    if f"{stage} gap" not in runs or runs[f"{stage} gap"].isna().any():
        raise Missing(f"the {stage} is missing from these runs")
    return runs[f"{stage} gap"]


def improves(stage: str) -> Comparisons:
    """On each instance, the stage gains more than a trifle on the one before."""

    def comparisons(runs: pd.DataFrame) -> Iterator[Comparison]:
        after = _stage(runs, stage)
        gains = _stage(runs, STAGES[STAGES.index(stage) - 1]) - after
        for name, here in gains.groupby(runs.instance, sort=False):
            yield compare(f"the {stage} gains over {GAIN:g} point", str(name), [here], needed=GAIN)

    return comparisons


def _leads(runs: pd.DataFrame, ours: pd.Series, printed: pd.Series) -> pd.Series:
    """By instance and seed, how far each run is below the printed figure, if there is one."""
    leads = (runs.instance.map(printed) - ours).dropna()
    if leads.empty:
        raise Missing("the paper has no figure for these instances")
    return leads.groupby([runs.instance, runs.seed]).mean()


def reaches(stage: str) -> Comparisons:
    """On average, our error after the stage is no worse than Table 5's, within the margin."""

    def comparisons(runs: pd.DataFrame) -> Iterator[Comparison]:
        printed = departures.printed(5).set_index("instance")[f"{stage} gap"]
        leads = [_by_seed(_leads(runs, _stage(runs, stage), printed))]
        margin = MARGIN * printed[printed.index.isin(runs.instance)].mean()
        yield compare(
            "our error is no worse than the paper's", AVERAGE, leads, True, needed=-margin
        )

    return comparisons


def against_quoted(rival: str, behind: bool = False) -> Comparisons:
    """On average over the instances that they share, against a method quoted in Table 8."""

    def comparisons(runs: pd.DataFrame) -> Iterator[Comparison]:
        printed = paper.table(8).query("setting == @rival").set_index("instance").sd_avg
        leads = _by_seed(_leads(runs, runs.gap, printed))
        if not behind:
            yield compare(f"ACO-DSA is more accurate than {rival}", AVERAGE, [leads], True)
            return
        yield compare(f"{rival} is more accurate", AVERAGE, [-leads], True)
        slight = f"{rival} leads by under {SLIGHTLY:g} points"
        yield compare(slight, AVERAGE, [leads], True, needed=-SLIGHTLY)

    return comparisons


def _best_reaches(runs: pd.DataFrame) -> Iterator[Comparison]:
    """On average, our best of 30 runs is no worse than Table 5's, within the margin.

    The scatter of a best run is that of resampled runs, and we grant the paper's the same.
    """
    printed, rng = paper.table(5).set_index("instance").sd_best, np.random.default_rng(0)
    samples = [x.head(PAPERS_RUNS) for _, x in _leads(runs, runs.gap, printed).groupby("instance")]
    if min(map(len, samples)) < PAPERS_RUNS:
        raise Missing(f"the best of {PAPERS_RUNS} takes {PAPERS_RUNS} runs")
    variances = [rng.choice(x, (400, PAPERS_RUNS)).max(axis=1).var() for x in samples]
    yield Comparison(
        "our best error is no worse than the paper's", AVERAGE,
        float(np.mean([x.max() for x in samples])), np.sqrt(2 * sum(variances)) / len(samples),
        np.inf, PAPERS_RUNS, -MARGIN * printed[printed.index.isin(runs.instance)].mean(),
    )  # fmt: skip


def with_first_seconds(runs: pd.DataFrame) -> pd.DataFrame:
    if not {"cities_per_cluster", "L0"} <= set(runs):
        raise Missing("the grid has no axes cities_per_cluster and L0")
    return runs.assign(first_seconds=runs.get("first annealing cpu_seconds", runs.cpu_seconds))


def trend(varied: str, measure: Measure, sign: int, words: str) -> Comparisons:
    """Each line of Table 6 falls (`sign` 1) or rises (-1), and no single step goes the other way.

    A seed's lead is how far the straight line through its runs moves from end to end.
    """
    fixed = "L0" if varied == "cities_per_cluster" else "cities_per_cluster"
    name = {"L0": "L0 = {}".format, "cities_per_cluster": "{} cities".format}

    def comparisons(runs: pd.DataFrame) -> Iterator[Comparison]:
        cells = with_first_seconds(runs)
        values = cells.assign(v=sign * measure.of(cells)).pivot_table("v", [fixed, "seed"], varied)
        if values.shape[1] < 2:
            raise Missing("a trend needs at least two settings")
        x = np.log(values.columns.to_numpy(float))
        x -= x.mean()
        for line, falls in (-(values @ x) * np.ptp(x) / (x @ x)).groupby(fixed):
            yield compare(words, name[fixed](line), [falls], unit=measure.unit)
        for a, b in pairwise(values.columns):
            falls = (values[a] - values[b]).groupby("seed").mean()
            step = f"the step from {name[varied](a)} to {b}"
            yield compare(words, step, [falls], unit=measure.unit, guard=True)

    return comparisons


class Part(NamedTuple):
    """Something that the paper says, and that can be true or false by itself."""

    text: str
    table: int
    experiment: str
    comparisons: Comparisons
    obstacle: str = ""  # why it cannot be tested as stated

    @property
    def chapter(self) -> str:
        return self.experiment.split("-")[0]


MIXES = ("1:1:1", "2:1:1", "1:2:1")
FIVE = ("ACO", "EACO", "AEACO", "SA", "MSA")
HYBRID, SIZE = "ACO-DSA", "cities_per_cluster"
BETTER, SLOWER = "the error falls", "the time rises"


def _from(table: int, experiment: str, parts: dict[str, tuple[Any, ...]]) -> dict[str, Part]:
    return {name: Part(text, table, experiment, *rest) for name, (text, *rest) in parts.items()}


def _against(rival: str, words: str, given: bool = False) -> tuple[Any, ...]:
    obstacle = "" if given else f"the paper does not give the settings of its {rival}"
    return f"ACO-DSA is more accurate than {words}", beats(HYBRID, [rival], ERROR, True), obstacle


def _on_the_route(words: str, measure: Measure) -> tuple[Any, ...]:
    obstacle = "we have neither the paper's 44 cities nor its settings for them"
    return f"On a delivery route, ACO-DSA {words}", beats(HYBRID, FIVE, measure), obstacle


PARTS = (
    _from(1, "aeaco", {
        "1a": ("Elite ants (EACO) beat plain ants (ACO)", beats("EACO", ["ACO"], ERROR)),
        "1b": ("Adaptive ants (AEACO) beat both", beats("AEACO", FIVE[:2], ERROR)),
        "2": ("AEACO is the fastest of the three colonies", beats("AEACO", FIVE[:2], TIME)),
    })
    | _from(2, "msa_ratios", {
        "3a": ("1:1:2 is the most accurate mix of moves", beats("1:1:2", MIXES, ERROR)),
        "3b": ("1:1:2 finds its best tour soonest", beats("1:1:2", MIXES, PEAK)),
    })
    | _from(3, "msa_temperature", {
        "4": ("Annealing with three moves (MSA-1) beats one (SA)", beats("MSA-1", ["SA"], ERROR)),
        "5": ("A computed temperature (MSA) beats a fixed one", beats("MSA", ["MSA-1"], ERROR)),
    })
    | _from(5, "benchmark", {
        "6a": ("The first annealing improves the tour", improves(STAGES[1])),
        "6b": ("The second annealing improves the tour", improves(STAGES[2])),
        "7a": ("The initialisation is as accurate as printed", reaches(STAGES[0])),
        "7b": ("The first annealing is as accurate as printed", reaches(STAGES[1])),
        "7c": ("The final tours are as accurate as printed", reaches(STAGES[2])),
        "7d": ("The best of 30 runs is as accurate as printed", _best_reaches),
    })
    | _from(6, "cluster_size", {
        "8a": ("Larger clusters make the first annealing better", trend(SIZE, ERROR, 1, BETTER)),
        "8b": ("Larger clusters make it slower", trend(SIZE, FIRST_TIME, -1, SLOWER)),
        "9a": ("More proposals make the first annealing better", trend("L0", ERROR, 1, BETTER)),
        "9b": ("More proposals make it slower", trend("L0", FIRST_TIME, -1, SLOWER)),
    })
    | _from(7, "comparisons", {
        "10a": _against("ACO", "plain ants", given=True),
        "10b": _against("SA", "plain annealing"),
        "10c": _against("GA", "a genetic algorithm"),
        "10d": _against("PSO", "a particle swarm"),
        "11": (
            "ACO-DSA is faster than all four",
            beats(HYBRID, ["ACO", "SA", "GA", "PSO"], TIME, True),
            "the paper does not say how much work it gave its rivals",
        ),
    })
    | _from(8, "comparisons-literature", {
        "12a": ("ACO-DSA beats the published ACO-ABC", against_quoted("ACO-ABC")),
        "12b": ("ACO-DSA beats the published ACO-PSO", against_quoted("ACO-PSO")),
        "12c": ("ACO-DSA is slightly behind the published IGSAA", against_quoted("IGSAA", True)),
    })
    | _from(9, "logistics", {
        "13a": _on_the_route("is the most accurate", ERROR),
        "13b": _on_the_route("is the most stable", SPREAD),
        "13c": _on_the_route("is the fastest", TIME),
        "13d": _on_the_route("converges soonest", CONVERGENCE),
    })
)  # fmt: skip
