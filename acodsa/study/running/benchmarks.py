"""Speed, measured side by side with a yardstick on one quiet machine, and kept like any record."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from acodsa.instance import Instance
from acodsa.io import load
from acodsa.io.catalogue import MissingInstance, locate
from acodsa.paper.settings import table_4
from acodsa.solver import solve
from acodsa.study.keeping import fingerprints, places, records
from acodsa.study.keeping.store import Store
from acodsa.study.running.witness import FIRST_RELEASE, witness

Rows = list[dict[str, Any]]
REPEATS = 5
TIMES = {  # the methods that each benchmark times
    "against_c": ("msa-1",),
    "against_scikit_opt": ("eaco", "msa-1"),
    "whole_benchmark": ("aco-dsa",),
    "whole_process": ("aco-dsa-plus",),
    "growth": ("aco-dsa-plus", "aco-dsa"),
    "largest": ("aco-dsa-plus",),
    "one_way_streets": ("aco-dsa-plus",),
    "_one_way_streets": ("aco-dsa-plus",),  # in the records of dd36656
}
SIZES = (100, 1_000, 10_000, 100_000)


def measured(benchmark: Callable[[], Rows | None]) -> pd.DataFrame:
    """A benchmark's stored rows, or else new ones. It returns None if it cannot run here."""
    name, store = benchmark.__name__, Store("speed-benchmarks", lambda record: record["setting"])
    stored = store.versions.get(name, [])
    if not (record := next((r for r in stored if not fault_in(r)), None)):
        places.refuse_timing_while_busy()
        if stored:
            print(f"computing {name} again, because {fault_in(stored[0])}", file=sys.stderr)
        try:
            rows = benchmark()
        except MissingInstance:
            rows = None
        if rows is None:
            store.carry_over([name])
            record = min(store.versions.get(name, []), key=fault_in, default=None)
        else:
            made: dict[str, Any] = {
                "machine": records.machine(),
                "package": fingerprints.of_package(),
            }
            made["witnesses"] = {method: witness(method) for method in TIMES.get(name, ())}
            record = store.add({"setting": name, "rows": rows, "replayable": False} | made)
    if record is None:
        return pd.DataFrame().assign(machine="")
    package = record.get("package", "of the first release")
    if fault_in(record):
        package += " (an earlier version, which cannot be timed again here)"
    return pd.DataFrame(record["rows"]).assign(
        machine=f"{record['machine']}, whole package {package}"
    )


def fault_in(record: records.Record) -> str:
    """Why today's code would not give a benchmark's record, if it would not."""
    if record.get("package") != fingerprints.of_package():
        for method in TIMES.get(record["setting"], ()):
            if record.get("witnesses", FIRST_RELEASE).get(method) != witness(method):
                return f"{record['setting']} was timed with another version of {method}"
    return ""


def _side_by_side(
    work: str, rival: str, ours: Callable[[], float], theirs: Callable[[], float]
) -> dict[str, Any]:
    """Nanoseconds for one unit of work. The two take turns, and the ratio is the turns' median."""
    ours()
    turns = np.array([(ours(), theirs()) for _ in range(REPEATS)])
    ours_ns, theirs_ns = np.median(turns, axis=0)
    return {
        "work": work,
        "rival": rival,
        "ours_ns": ours_ns,
        "theirs_ns": theirs_ns,
        "ratio": np.median(turns[:, 0] / turns[:, 1]),
    }


def _nanoseconds(instance: Instance, method: str, **params: Any) -> float:
    result = solve(instance, method, **params)
    return 1e9 * result.stages[-1].seconds / result.work


def against_c() -> Rows | None:
    """Cold 2-opt proposals, against the C source file that ACODSA_YARDSTICK names.

    Its program takes FILE, T in mean edges, PROPOSALS and CUTOFF, and prints T= and wall_ns=.
    """
    source, compiler, pr299 = os.environ.get("ACODSA_YARDSTICK"), shutil.which("cc"), load("pr299")
    if not (source and compiler):
        return None
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "yardstick"
        subprocess.run([compiler, "-O3", "-march=native", source, "-lm", "-o", program], check=True)

        def in_c(figure: str) -> float:
            output = subprocess.check_output(
                [program, locate("pr299"), "0.02", "5e7", "37"], text=True
            )
            return float(re.findall(rf"\b{figure}=(\S+)", output)[0])

        cold = dict.fromkeys(("start_temperature", "end_temperature"), in_c("T"))
        return [_side_by_side(
            "cold 2-opt proposal, pr299", "C",
            lambda: _nanoseconds(pr299, "msa-1", ratio=(0, 0, 1), moves_per_level=5e7, **cold),
            lambda: in_c("wall_ns"),
        )]  # fmt: skip


def against_scikit_opt() -> Rows | None:
    """Ant steps and annealing proposals, against scikit-opt's."""
    if not find_spec("sko"):
        return None
    kroA200 = load("kroA200")
    with tempfile.TemporaryDirectory() as folder:
        np.save(matrix := Path(folder) / "d.npy", kroA200.matrix())

        def theirs(search: str, work: str) -> float:
            # In a process of its own, since it needs np.int back and sets multiprocessing's method.
            return float(_python(
                "import sys, time, numpy as np; np.int = int\n"
                "from sko.ACA import ACA_TSP; from sko.SA import SA_TSP\n"
                "d, calls = np.load(sys.argv[1]), []\n"
                "def length(tour): calls.append(1); return d[tour, np.roll(tour, 1)].sum()\n"
                f"began = time.perf_counter(); {search}.run()\n"
                f"print(1e9 * (time.perf_counter() - began) / ({work}))", str(matrix),
            ))  # fmt: skip

        return [
            _side_by_side(
                "EACO ant step, kroA200",
                "scikit-opt's ACA_TSP",
                lambda: _nanoseconds(kroA200, "eaco"),
                lambda: theirs("ACA_TSP(length, 200, 50, 1, d, alpha=1, beta=5)", "50 * 199"),
            ),
            _side_by_side(
                "MSA-1 proposal, kroA200",
                "scikit-opt's SA_TSP",
                lambda: _nanoseconds(kroA200, "msa-1", moves_per_level=2000),
                lambda: theirs(
                    "SA_TSP(length, np.arange(200), T_max=300, T_min=3, L=200)", "len(calls)"
                ),
            ),
        ]


def whole_benchmark() -> Rows:
    """One run of ACO-DSA on each of the paper's instances, on one core."""
    instances = [load(name, "real") for name in table_4()]
    solve(instances[0], "aco-dsa")
    return [{"instance": i.name, "seconds": solve(i, "aco-dsa", seed=1).seconds} for i in instances]


def whole_process() -> Rows:
    """`acodsa solve berlin52` from start to exit: with no compiled kernels, and then with them."""
    command, times = [sys.executable, "-m", "acodsa", "solve", str(locate("berlin52"))], []
    with tempfile.TemporaryDirectory() as cache:
        for _ in range(1 + REPEATS):
            began, env = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": cache}
            subprocess.run(command, env=env, check=True, capture_output=True)
            times.append(time.perf_counter() - began)
    return [{"method": "aco-dsa-plus", "first": times[0], "later": np.median(times[1:])}]


def footprint(source: str, **options: Any) -> dict[str, Any]:
    """One warm run in a process of its own, with the most memory that the process ever held.

    The source is an instance's name, or a number of random points.
    """
    cities = (
        f"np.random.default_rng(0).random(({source}, 2))"
        if source.isdigit()
        else f"acodsa.load({source!r})"
    )
    return json.loads(
        _python(
            "import acodsa, json, re, numpy as np\n"
            f"options = {options!r}\n"
            "acodsa.solve('pr439', **options | {'time_limit': None})\n"
            f"r = acodsa.solve({cities}, seed=1, **options)\n"
            "peak = re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1]\n"
            "print(json.dumps({'instance': r.instance.name, 'cities': r.instance.n, 'method': "
            "r.method,\n"
            "    'gap': r.gap, 'seconds': r.seconds, 'megabytes': int(peak) * 1024 / 1e6}))"
        )
    )


def growth() -> Rows | None:
    """Time and memory with the default budgets, on random points."""
    if sys.platform != "linux":  # where the peak memory is read
        return None
    published = [footprint(str(n), method="aco-dsa") for n in (100, 300, 1_000, 3_000)]
    return published + [footprint(str(n)) for n in SIZES]


def largest() -> Rows | None:
    """The largest instance in TSPLIB, for two minutes on two threads."""
    locate("pla85900")
    if sys.platform != "linux":
        return None
    return [footprint("pla85900", time_limit=120, threads=2)]


def one_way_streets() -> Rows | None:
    """Memory, time and the bound's guarantee on generated towns, with the default budget."""
    if sys.platform != "linux":
        return None
    solve("br17", bound=True)  # so that no other process has to compile
    names = [f"streets:{n}:1" for n in (100, 300, 1_000)]
    return [footprint(name) | {"guarantee": solve(name, bound=True).guarantee} for name in names]


def _python(code: str, *arguments: str) -> str:
    return subprocess.check_output([sys.executable, "-Pc", code, *arguments], text=True)
