"""Replaying a sample of the records, so that they cannot outlive the code that made them."""

import random
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from acodsa.errors import InputError
from acodsa.io.files import write_atomically
from acodsa.methods import METHODS
from acodsa.study.keeping import places, records
from acodsa.study.keeping.fingerprints import of_run
from acodsa.study.keeping.ledger import DIFFERS, FILE, SAME, Ledger
from acodsa.study.running import benchmarks
from acodsa.study.running.jobs import Restorer, key
from acodsa.study.running.recheck import Stored, changed_parameters, difference, recheck
from acodsa.study.running.workers import perform_all

QUICK_SECONDS = 1.0  # the sample is drawn from runs that took at most this long


@dataclass
class Report:
    records: int = 0
    replayed: int = 0
    timed: int = 0  # the clock decided their outcome
    unavailable: int = 0  # their instance or their method is not here
    faults: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        summary = (
            f"{self.records:,} records are intact; {self.replayed} were replayed, with "
            f"{len(self.faults)} faults. Not replayable here: {self.timed} timed runs, "
            f"{self.unavailable} runs on absent instances or of absent methods."
        )
        return "\n".join([*self.faults, summary])


def verify(sample: int = 2, seed: int | None = None, *, sign: bool = False) -> Report:
    """Check every record, and replay `sample` runs of each experiment and method.

    With `sign`, note in the study that today's code gives its records, to save others the replays.
    """
    report, chance, ledger, restore = Report(), random.Random(seed), Ledger(), Restorer()
    chosen, signed = [], ""
    for folder in (places.study_records(), places.user_records()):
        for path in sorted(folder.glob("*.jsonl")):
            by_method = defaultdict(list)
            for run in _sound(path, _runs_in(path, restore, ledger, report), ledger, report):
                if run.job.possible and not run.job.timed:
                    by_method[run.job.method].append(run)
            for group in by_method.values():
                limit = max(QUICK_SECONDS, min(run.record["seconds"] for run in group))
                quick = [run for run in group if run.record["seconds"] <= limit]
                chosen += [(path, run) for run in chance.sample(quick, min(sample, len(quick)))]
        if folder == places.study_records():
            signed = "".join(f"{line}\n" for line in sorted(ledger.relied_on))
    for (path, _), fault in zip(chosen, _replay([run for _, run in chosen]), strict=True):
        report.replayed += 1
        report.faults += [f"{path}: {fault}; {records.refresh_advice(path)}."] if fault else []
    if sign and not report.faults:
        write_atomically(places.study_records() / FILE, signed.encode())
    return report


def spot_check() -> list[str]:
    """Replay a run or two of each method that a chapter would take on trust, and say which differ.

    They can, on another platform or with another library. All of that method's records are then
    marked, so that the chapters compute them again.
    """
    ledger, restore, by_method = Ledger(), Restorer(), defaultdict(list)
    for folder in (places.study_records(), places.user_records()):
        for path in sorted(folder.glob("*.jsonl")):
            for record in records.read(path):
                if record["replayable"] and record["method"] in METHODS:
                    by_method[record["method"], record.get("code")].append(record)
    chosen, codes = [], {method: of_run(method) for method, _ in by_method}
    for (method, then), group in by_method.items():
        code = codes[method]
        trusted = [r for r in group if then == code or ledger.says(SAME, r, code)]
        trusted.sort(key=lambda record: record["seconds"])
        quick = trusted[: len(trusted) // 4 + 1]
        for record in random.sample(quick, min(2, len(quick))):
            with suppress(InputError):  # a parameter is gone
                job = restore(record)
                if job and job.possible and not ledger.says(DIFFERS, record, code):
                    chosen.append(Stored(key(record), job, record))
    faults = {}
    for run, fault in zip(chosen, _replay(chosen), strict=True):
        if fault and (batch := (run.job.method, run.record.get("code"))) not in faults:
            faults[batch] = f"{fault}; the runs of {run.job.method} will be computed again"
            ledger.note(DIFFERS, ((record, run.job.code) for record in by_method[batch]))
    return list(faults.values())


def _replay(runs: list[Stored]) -> list[str]:
    """How each run differs from its record, if it does."""
    done = perform_all([run.job for run in runs], None, None, timing=False)
    now = {(key(record), record["code"]): record for record in done}
    return [difference(run.record, now[run.key, run.job.code]) for run in runs]


def _runs_in(path: Path, restore: Restorer, ledger: Ledger, report: Report) -> list[Stored]:
    """The file's runs that there is something to check about, each with its job."""
    stored, binding = records.read(path), path.parent == places.study_records()
    report.records += len(stored)
    report.timed += sum(not record["replayable"] for record in stored)
    runs, gone = {}, set()
    for record in stored:
        if "rows" in record:
            gone.add(benchmarks.fault_in(record) if binding else "")
            continue
        try:
            job = restore(record)
        except InputError as error:  # a function of a notebook's is checked by that notebook
            job = None
            gone.add(str(error) if binding and not _has_a_function(record) else "")
        report.unavailable += record["replayable"] and not (job and job.possible)
        if job is None:
            continue
        # A user's folder also keeps runs of earlier edits. Those are checked if they are wanted.
        earlier = record.get("code", job.code) != job.code or ledger.says(DIFFERS, record, job.code)
        if binding or not earlier:
            runs[key(record)] = Stored(key(record), job, record)
    report.faults += [f"{path}: {x}; {records.refresh_advice(path)}." for x in sorted(gone) if x]
    return list(runs.values())


def _has_a_function(record: records.Record) -> bool:
    texts = (x for x in (record["method"], *record["options"].values()) if isinstance(x, str))
    return any(":" in text for text in texts)


def _sound(path: Path, runs: list[Stored], ledger: Ledger, report: Report) -> list[Stored]:
    """The runs that pass a chapter's own check, and whose parameters are today's."""
    found = recheck({r.key: r.job for r in runs}, {r.key: [r.record] for r in runs}, ledger)
    faults = {run.key: found.stale.get(run.key, "") for run in runs if run.job.possible}
    cells = {
        (run.record["checksum"], run.job.setting, records.canonical(run.record["params"])): run
        for run in runs
        if run.job.possible and run.record["replayable"]
    }
    for run in cells.values():
        faults[run.key] = faults[run.key] or changed_parameters(run.job, run.record)
    report.faults += [
        f"{path}: {fault}; {records.refresh_advice(path)}."
        for fault in dict.fromkeys(faults.values())
        if fault
    ]
    return [run for run in runs if not faults.get(run.key)]
