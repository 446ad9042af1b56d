"""The order in which a build executes its chapters, several at a time."""

import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from joblib import Parallel, cpu_count, delayed

from acodsa.errors import Busy, InputError, unknown
from acodsa.publishing.execute import environment
from acodsa.study.chapters import chapters
from acodsa.study.running.verify import spot_check

Run = Callable[[str], None]
CHECK = "(spot check)"


def run_afresh(names: Sequence[str], run: Run) -> None:
    """Two at a time, so that one computes while the other draws."""
    _side_by_side(_needs(names), run, 2)


def run_from_records(names: Sequence[str], run: Run) -> None:
    """Spot-check the records, and execute the chapters. Those that need none begin at once."""

    def step(name: str) -> None:
        if name != CHECK:
            return run(name)
        for fault in spot_check():
            print(fault, file=sys.stderr)

    known, needs = chapters(), _needs(names)
    for name, others in needs.items():
        if others or name not in known or known[name].has_grids:
            others.append(CHECK)
    _side_by_side({CHECK: []} | needs, step, 4)


def _needs(names: Sequence[str]) -> dict[str, list[str]]:
    """For each of these chapters, those among them that must end before it begins."""
    known, needs = chapters(), {}
    for name in names:
        declared = known[name].depends_on if name in known else []
        for other in set(declared) - set(known):
            raise unknown(f"chapter in {name}'s DEPENDS_ON:", other, known)
        if name == "verdict" and not declared:  # in a study from before chapters declared this
            declared = [other for other in names if other != name]
        needs[name] = [other for other in declared if other in names]
    return needs


def _side_by_side(needs: Mapping[str, Sequence[str]], run: Run, most: int) -> None:
    """Run each step once those that it needs have ended.

    One that turns out to need a timing gives up, and is run again when the others are done.
    """
    try:
        names = list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        raise InputError(f"chapters depend on each other: {' → '.join(error.args[1])}") from None
    ended, later = {name: threading.Event() for name in names}, set[str]()

    def attempt(name: str) -> None:
        try:
            for other in needs.get(name, ()):
                ended[other].wait()
            if later.intersection(needs.get(name, ())):
                raise Busy
            run(name)
        except Busy:
            later.add(name)
        finally:
            ended[name].set()

    with environment(ACODSA_BUSY=Path("yes")):
        pool = Parallel(min(most, cpu_count()), backend="threading", batch_size=1)
        pool(map(delayed(attempt), names))
    for name in filter(later.__contains__, names):
        run(name)
