"""One run of a grid, and what identifies it."""

import json
import threading
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Self

from acodsa.errors import InputError, unknown
from acodsa.functions import Function, plain
from acodsa.instance import METRICS, Instance
from acodsa.io.catalogue import MissingInstance, catalogue
from acodsa.io.loading import load
from acodsa.methods import METHODS, find_method, method_name
from acodsa.own_method import keywords_of
from acodsa.paths import DATA
from acodsa.result import Result
from acodsa.route import Route
from acodsa.solver import has_threads, solve
from acodsa.study.keeping import fingerprints, places
from acodsa.study.keeping.records import Record, canonical
from acodsa.study.running import peers

# Keywords of `solve` that are no method's parameters
RUN_OPTIONS = ("time_limit", "threads", "best_of", "start", "end", "open")


@dataclass(frozen=True, eq=False)
class Subject:
    """An instance of a grid. A catalogue instance's records can be shown without its file."""

    source: str
    name: str
    n: int
    optimum: float | None
    checksum: str
    instance: Instance | None

    def __deepcopy__(self, _: object) -> Self:
        return self  # pandas copies a table's attributes in every operation

    @classmethod
    def of(cls, source: "str | Instance | Subject", metric: str) -> "Subject":
        if isinstance(source, Subject):
            return source
        if metric not in METRICS:
            raise unknown("metric", metric, METRICS)
        try:
            found = (
                source
                if isinstance(source, Instance)
                else load(source, None if metric == "tsplib" else metric)
            )
        except MissingInstance:
            entry = catalogue()[str(source).lower()]
            return cls(entry.name, entry.name, entry.cities, entry.optimum, entry.checksum, None)
        name = found.known_as or found.name
        if (
            not found.known_as and name.lower() in catalogue()
        ):  # so it gets no figure of the paper's
            name += " (own file)"
        origin = found.known_as or (source if isinstance(source, str) else _origin(found))
        return cls(origin, name, found.n, found.optimum, found.checksum, found)


@dataclass(frozen=True)
class Job:
    """A job carries its instance, so a worker needs no files."""

    subject: Subject
    metric: str
    setting: str  # the label in tables and figures
    method: str
    options: dict[str, Any] = field(default_factory=dict)
    seed: int = 0
    code: str = ""  # the fingerprint of what it runs, which `checked` fills in
    parts_code: str = ""  # the same for only the user's parts, in a method of ours
    axes: dict[str, Any] = field(default_factory=dict)  # its place in the grid
    traced: bool = False  # must its record say when each better tour was found?
    varies: bool = False  # does it give other tours for the same seed?
    wall_clock: bool = False  # is it charged the time on the wall, and not the processor's?

    def checked(self) -> Self:
        """A copy with the method and its options validated, and spelt in one way."""
        if self.method in peers.PEERS:
            return replace(self, code=peers.release(self.method))
        method = method_name(self.method)
        params = find_method(method).defaults.updated(_parameters(self.options)).as_dict()
        options = {k: params.get(k, v) for k, v in self.options.items()}
        code, parts = fingerprints.of_run_and_parts(method, options.values())
        return replace(self, method=method, options=options, code=code, parts_code=parts)

    def params(self) -> dict[str, Any]:
        """Every parameter, as the run would use it."""
        assert self.subject.instance
        settings = find_method(self.method).defaults.updated(_parameters(self.options))
        return settings.settled(self.subject.instance).as_dict()

    @property
    def route(self) -> Route:
        """The shape of its answer."""
        start, end, is_open = map(self.options.get, ("start", "end", "open"))
        instance = self.subject.instance
        return Route.through(instance, start, end, bool(is_open)) if instance else Route()

    @property
    def own(self) -> bool:
        """Does it run a function of the user's?"""
        return any(isinstance(x, Function) for x in (self.method, *self.options.values()))

    @property
    def foreign(self) -> bool:
        """Does it run any code from outside this package?"""
        functions = map(fingerprints.is_foreign, (self.method, *self.options.values()))
        return self.method in peers.PEERS or any(functions)

    @property
    def alone(self) -> bool:
        """Would it be charged for another job that ran beside it?"""
        threads = has_threads(self.method, self.options.get("threads", 1))
        return self.own or self.wall_clock or threads

    @property
    def timed(self) -> bool:
        """Does the clock decide the outcome? Then it needs a quiet machine, and has no replay."""
        if isinstance(self.method, Function) and "time_limit" in keywords_of(self.method)[0]:
            return True
        return "time_limit" in self.options or self.method in peers.PEERS

    @property
    def possible(self) -> bool:
        """Are the instance and the solver on this machine?"""
        return self.subject.instance is not None and (
            self.method not in peers.PEERS or peers.installed(self.method)
        )

    def header(self) -> Record:
        subject, optional = self.subject, {"axes": plain(self.axes), "wall_clock": self.wall_clock}
        return {
            "instance": subject.name,
            "source": subject.source,
            "checksum": subject.checksum,
            "cities": subject.n,
            "optimum": subject.optimum,
            "metric": subject.instance.metric if subject.instance else self.metric,
            "setting": self.setting,
            "method": str(self.method),
            "options": plain(self.options),
            "seed": self.seed,
        } | {name: value for name, value in optional.items() if value}

    def result(self, stop: threading.Event | None = None, **extra: Any) -> Result:
        instance = self.subject.instance
        assert instance is not None
        if self.method in peers.PEERS:
            return peers.solve(instance, self.method, self.seed, **self.options)
        return solve(
            instance,
            self.method,
            seed=self.seed,
            progress=False,
            stop=stop,
            **self.options,
            **extra,
        )


def _parameters(options: dict[str, Any]) -> dict[str, Any]:
    return {k: v for k, v in options.items() if k not in RUN_OPTIONS}


def _origin(instance: Instance) -> str:
    """What would load the instance again."""
    shipped = instance.path is None or instance.path.parent == DATA / "instances"
    return instance.name if shipped else str(instance.path)


def key(record: Record) -> str:
    """What makes two runs the same run. A catalogue instance has other defaults than its copy."""
    catalogued = record["instance"].lower() in catalogue()
    options = without_defaults(record["method"], canonical(record["options"]))
    named = (record[k] for k in ("checksum", "metric", "setting", "method", "seed"))
    clock = ["wall"] if record.get("wall_clock") else []
    return "|".join(map(str, (catalogued, *named, options, *clock)))


@cache
def without_defaults(method: str, options: str) -> str:
    """To spell out a default, as a chapter with a new parameter does, makes no other run."""
    usual = find_method(method).defaults.as_dict() if method in METHODS else {}
    usual = json.loads(canonical(usual | {"best_of": 1}))
    given = json.loads(options).items()
    return canonical({k: v for k, v in given if k not in usual or v != usual[k]})


class Restorer:
    """Gives the job behind a record, or None if its file has moved or changed.

    A method or a parameter that is gone raises `InputError`.
    """

    def __init__(self) -> None:
        self._subject, self._cell = cache(self._load), cache(self._check)

    def __call__(self, record: Record) -> Job | None:
        subject = self._subject(record["source"], record["metric"])
        if subject is None or subject.checksum != record["checksum"]:
            return None
        method = record.get("origin") or record["method"]
        if method.rpartition(":")[0].endswith(".py"):
            method = str(places.study_folder() / method)
        labels = record["metric"], record["setting"], method, json.dumps(record["options"])
        rest = {name: record[name] for name in ("seed", "axes", "wall_clock") if name in record}
        return replace(self._cell(subject, *labels), **rest)

    @staticmethod
    def _load(source: str, metric: str) -> Subject | None:
        try:
            return Subject.of(source, metric)
        except InputError:
            return None

    @staticmethod
    def _check(subject: Subject, metric: str, setting: str, method: str, options: str) -> Job:
        return Job(subject, metric, setting, method, json.loads(options)).checked()
