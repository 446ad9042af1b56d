"""`compare`: one call from a change to a table."""

import os
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from acodsa import InputError
from acodsa.study import Comparison, compare
from acodsa.study.keeping import fingerprints, places, records
from acodsa.study.running import sweep

pytestmark = pytest.mark.usefixtures("study")
QUICK = {"method": "msa-1", "cooling": 0.98}
VARIANTS = {"longer": {"cooling": 0.999}, "shorter": {"moves_per_level": 2}, "idle": {"draws": 1}}


def stored(name):
    return len(records.read(places.user_records() / f"{name}.jsonl"))


@pytest.fixture
def found():
    return compare("t", ["eil51", "st70"], QUICK, VARIANTS, runs=8)


def test_each_instance_and_the_average_are_tested_seed_by_seed(found):
    table, gaps = found.table, found.runs.pivot_table("gap", "seed", ["setting", "instance"])
    assert list(table.index.unique("instance")) == ["eil51", "st70", "average"]
    assert list(table.outcome["average"].dropna()) == ["better", "worse", "the same lengths"]
    paired = stats.ttest_rel(gaps["shorter"].mean(axis=1), gaps["baseline"].mean(axis=1))
    change = table["change (points)"]["average", "shorter"]
    interval = change.value - change.margin, change.value + change.margin
    assert interval == pytest.approx(paired.confidence_interval())
    assert 1 < table.p["average", "shorter"].value / paired.pvalue <= 9.001  # nine tests


def test_a_change_that_is_clear_only_without_the_correction_is_not_called_clear():
    def outcomes(variants):
        changes = {"baseline": [0] * 5, "a": [1, 2, 3, 4, 7]} | variants
        rows = [(k, s, gap) for k, gaps in changes.items() for s, gap in enumerate(gaps)]
        runs = pd.DataFrame(rows, columns=["setting", "seed", "gap"])
        table = Comparison("t", runs.assign(instance="i", cpu_seconds=1.0), "baseline").table
        return list(table.outcome.dropna())

    assert outcomes({}) == ["worse"]
    assert outcomes({"b": [1, 2, 3, 4, 7]}) == ["no clear change"] * 2


def test_it_saves_a_table_a_figure_and_the_runs(found, tmp_path):
    files = {path.name: path for path in found.save(tmp_path / "new" / "results")}
    assert files.keys() == {"t.tex", "t.csv", "t.pdf", "t.svg", "t.png", "t-runs.csv"}
    table = pd.read_csv(files["t.csv"], index_col=[0, 1])
    mean = found.runs.gap[found.runs.setting == "longer"].mean()
    assert table["error (%)"]["average", "longer"] == round(mean, 2)
    assert len(pd.read_csv(files["t-runs.csv"])) == 2 * 4 * 8
    for text in (files["t.tex"].read_text("utf-8"), " ".join(str(found).split())):
        assert f"{mean:.2f}" in text
        assert "8 runs of each on eil51 and st70" in text
    with pytest.raises(InputError, match="cannot be written"):
        found.save(files["t.csv"])


def test_few_runs_are_announced_first_and_get_no_outcome(capsys):
    table = compare("t", "eil51", QUICK, {"longer": VARIANTS["longer"]}, runs=2).table
    assert "too few runs" in capsys.readouterr().err.splitlines()[0]
    assert list(table.outcome.dropna()) == ["too few runs"]


@pytest.mark.parametrize("yes", [True, np.True_])
def test_equal_time_stretches_the_variants_and_leaves_the_baseline(yes):
    baseline = {"method": "aco-dsa", "stretch": 0.2}
    variants = {"short": {"first_annealing": False}, "alone": {"method": "msa", "cooling": 0.9}}
    runs = compare("t", ["kroA100"], baseline, variants, runs=3, equal_time=yes).runs
    options = runs.groupby("setting").options.first()
    assert options["baseline"] == {"stretch": 0.2}
    assert options["short"]["stretch"] > 0.2
    assert options["alone"]["moves_per_level"] > 100
    assert "stretch" not in options["alone"]


def test_a_parts_runs_are_kept_until_the_part_changes(monkeypatch, tmp_path):
    def run(heat="end"):
        (tmp_path / "idea.py").write_text(f"def f(start, end, levels): return [{heat}] * levels")
        compare("t", ["eil51"], QUICK, {"mine": {"schedule": f"{tmp_path}/idea.py:f"}}, runs=2)
        return stored("t")

    assert [run(), run()] == [4, 4]
    monkeypatch.setattr(fingerprints, "_of_files", lambda _: "an edit that changes no tour")
    assert run() == 4
    assert run("start") > 4


@pytest.mark.parametrize(
    ("baseline", "variants", "keywords", "words"),
    [
        ({"cooling": 0.9}, VARIANTS, {}, "names no method"),
        (QUICK, {"cooling": 0.5}, {}, "give each variant a label"),
        (QUICK, {"baseline": {}}, {}, "cannot be called"),
        (QUICK, {"a": {"coling": 0.5}}, {}, "did you mean 'cooling'"),
        ("b", {"a": QUICK}, {}, "unknown label"),
        (QUICK, VARIANTS, {"equal_time": -1}, "equal_time = -1"),
        (QUICK, VARIANTS, {"runs": 0}, "runs = 0"),
    ],
)
def test_a_slip_is_refused_before_any_run(baseline, variants, keywords, words):
    with pytest.raises(InputError, match=words):
        compare("t", ["eil51"], baseline, variants, **keywords)
    assert not list(places.user_records().glob("*.jsonl"))


def test_the_readmes_example_runs_as_a_script(checkout, tmp_path):
    (script,) = re.findall(r"(?s)```python\n(.*?)```", (checkout / "README.md").read_text("utf-8"))
    (tmp_path / "try.py").write_text(script, "utf-8")
    env = os.environ | {"PYTHONIOENCODING": "utf-8"}
    how = {"cwd": tmp_path, "env": env, "capture_output": True, "encoding": "utf-8", "check": True}
    done = subprocess.run([sys.executable, "try.py"], **how)
    assert re.search(r"(?m)^average +baseline +\d\.\d\d ± ", done.stdout)
    assert "computing bounds" in done.stderr
    assert (tmp_path / "results" / "bounds.tex").exists()
    assert stored("bounds") == 2 * 2 * 30


def linear(start, end, levels):
    return [start + (end - start) * k / levels for k in range(levels)]


@pytest.mark.parametrize(
    ("change", "threads"), [({"schedule": linear}, 1), ({"ratio": "1:1:1"}, None)]
)
def test_only_a_users_function_makes_its_rivals_run_alone(change, threads, monkeypatch):
    asked, usual = [], sweep.perform_all
    monkeypatch.setattr(sweep, "perform_all", lambda *how: asked.append(how[1]) or usual(*how))
    compare("t", ["eil51"], QUICK, {"changed": change}, runs=5)
    assert asked == [threads]
