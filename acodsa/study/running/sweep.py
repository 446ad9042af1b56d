"""Getting a record for each of some runs: a stored one where that is sound, and else a new one."""

import sys
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from acodsa.study.keeping import places
from acodsa.study.keeping.ledger import Ledger
from acodsa.study.keeping.records import Record, machine
from acodsa.study.keeping.sharing import claimed
from acodsa.study.keeping.store import Store
from acodsa.study.running.jobs import Job, key
from acodsa.study.running.recheck import is_current, recheck
from acodsa.study.running.workers import perform_all
from acodsa.watch import Bar

Grid = Mapping[str, Job]
REFERENCE = "reference"  # the setting of a run whose time limit is only a cap, and no measurement
PROGRESS = "computing {desc}: {n_fmt}/{total_fmt} runs, {elapsed} so far, {remaining} left"


def complete(
    store: Store,
    grid: Grid,
    jobs: int | None = None,
    scheduler: str | None = None,
    one_clock: bool = False,
) -> dict[str, Record]:
    """The records by key, once every run that can be done here has one.

    A run that is out of date and cannot be done here keeps its record, marked as `outdated`.
    """
    ledger, versions = Ledger(), _suitable(store, grid)
    found = recheck(grid, versions, ledger)
    known, stale = found.usable, found.stale
    if one_clock:
        if any(job.alone for job in grid.values()):
            jobs = jobs or 1  # its rivals run alone too, since two threads can slow each other
        for k in _timed_otherwise(grid, known):
            stale[k] = "their times are from another machine or other code"
            del known[k]
    _explain(store.experiment, grid, stale)
    if store.fresh and (lacking := [k for k in grid if k not in known and not grid[k].possible]):
        versions = _suitable(Store(store.experiment, key, fresh=False), grid)
        kept = recheck(grid, versions, ledger).usable
        for k in filter(versions.get, lacking):
            record = store.add(kept.get(k, versions[k][0]))
            known |= {k: record} if k in kept else {}
    while todo := [k for k, job in grid.items() if k not in known and job.possible]:
        with claimed(store.target, todo) as mine:
            for k, record in store.catch_up():  # what other sweeps have done meanwhile
                if k in grid and is_current(record, grid[k]) and _suits(record, grid[k]):
                    known[k] = record
            if ours := [grid[k] for k in mine if k not in known]:
                known |= _computed(store, ours, jobs, scheduler)
    outdated = {k: v[0] | {"outdated": True} for k, v in versions.items() if v and k not in known}
    return known | outdated


def _suitable(store: Store, grid: Grid) -> dict[str, list[Record]]:
    return {k: [r for r in store.versions.get(k, ()) if _suits(r, job)] for k, job in grid.items()}


def _suits(record: Record, job: Job) -> bool:
    return "trace" in record or not job.traced


def _noticing_chance(todo: list[Job]) -> list[Job]:
    """Run each function of the user's twice with one seed, on its largest instance."""
    own = [job for job in todo if job.foreign and not job.timed]
    largest = {job.setting: job for job in sorted(own, key=lambda job: (job.subject.n, -job.seed))}
    varying = {k for k, job in largest.items() if (job.result().tour != job.result().tour).any()}
    return [replace(job, varies=job.setting in varying) for job in todo]


def _computed(
    store: Store, todo: list[Job], jobs: int | None, scheduler: str | None
) -> dict[str, Record]:
    new = {}
    if any(job.timed and job.setting != REFERENCE for job in todo):
        places.refuse_timing_while_busy()
    with Bar(
        total=len(todo), desc=store.experiment, bar_format=PROGRESS, mininterval=1, smoothing=0,
        file=sys.stderr,
    ) as bar:  # fmt: skip
        for record in perform_all(_noticing_chance(todo), jobs, scheduler):
            new[key(record)] = store.add(record)
            bar.update()
    return new


def _explain(experiment: str, grid: Grid, stale: Mapping[str, str]) -> None:
    """One line for the stored runs that are done again, and one for those that cannot be."""
    for possible, fate in (
        (True, "are computed again"),
        (False, "are shown as an earlier version's"),
    ):
        if keys := [k for k in stale if grid[k].possible == possible]:
            labels = list(dict.fromkeys(grid[k].setting for k in keys))
            which = ", ".join(labels) if len(labels) <= 4 else f"{len(labels)} settings"
            print(
                f"computing {experiment}: {len(keys):,} stored runs of {which} {fate}, because "
                f"{stale[keys[0]]}",
                file=sys.stderr,
            )


def clocks(grid: Grid, known: Mapping[str, Record]) -> dict[str, str]:
    """For each run, a name that two runs on an instance share only if their times are comparable.

    They are if one machine made both, and one version of the code: today's, or any other.
    """
    names = {}
    for keys in _by_instance(grid):
        runs = [(k, grid[k], known[k]) for k in keys if k in known]
        versions = {(job.setting, r.get("package"), r.get("code")) for _, job, r in runs}
        alike = (
            len({v[0] for v in versions}) == len(versions) and len({v[1] for v in versions}) == 1
        )
        today = all(is_current(record, job) for _, job, record in runs)
        for k, job, record in runs:
            version = f"code {record.get('package', 'of the first release')}"
            if today or (not alike and is_current(record, job)):
                version = "today's code"
            elif not alike:
                version += f" {record.get('code', '')}"
            names[k] = f"{record['machine']}; {version}"
    return names


def _timed_otherwise(grid: Grid, known: Mapping[str, Record]) -> list[str]:
    """The stored runs that must be done again for all times on their instance to be comparable."""
    names, again = clocks(grid, known), []
    for keys in _by_instance(grid):
        able = [k for k in keys if grid[k].possible]
        if any(k not in known for k in able) or len({names[k] for k in keys if k in known}) > 1:
            again += [
                k
                for k in able
                if k in known
                and (known[k]["machine"] != machine() or not is_current(known[k], grid[k]))
            ]
    return again


def _by_instance(grid: Grid) -> list[list[str]]:
    groups = defaultdict(list)
    for k, job in grid.items():
        groups[job.subject.name].append(k)
    return list(groups.values())


def on_one_clock(runs: Any) -> bool:
    """Times from different machines, or from different code, cannot be compared."""
    if "clock" in runs:
        return runs.machine.nunique() == 1 and runs.groupby("instance").clock.nunique().max() == 1
    return runs.machine.nunique() == 1
