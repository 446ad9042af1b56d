"""A notebook's parameters, checked against the types that its own parameters cell declares."""

import ast
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from acodsa.errors import InputError, unknown
from acodsa.functions import Function
from acodsa.methods import METHODS, find_method, method_name
from acodsa.own_method import keywords_of
from acodsa.study.kinds import Labelled, method_entry, typed_as
from acodsa.study.running.peers import PEERS


class Parameters:
    """Check a notebook's parameters: `given = Parameters(globals())`.

    A parameter is declared by an assignment with a type, such as `runs: Count = 30`. One whose
    default is None may be None. papermill hands over `5,10` or `true` as text, so each variable is
    replaced by its checked value. `given.runs` is the variable as it stands now, checked again if
    it has been assigned since. A variable that was reused for a table keeps its last value there.
    """

    def __init__(self, notebook: dict[str, Any]) -> None:
        self._notebook, self._checked = notebook, dict[str, Any]()
        self._declared = _declared_in(notebook)
        self.pick(*(name for name in self._declared if name in notebook))

    def __getattr__(self, name: str) -> Any:
        if name not in vars(self).get("_notebook", ()):
            raise AttributeError(f"this notebook has no parameter {name!r}")
        value = self._notebook[name]
        if name not in self._declared:
            return value
        last = self._checked.get(name, ...)
        is_a_table = hasattr(value, "iloc")  # to import pandas here would hold up `acodsa run`
        if value is last or (last is not ... and is_a_table):
            return last
        kind, optional = self._declared[name]
        kind = eval(kind, self._notebook) if isinstance(kind, str) else kind
        self._notebook[name] = self._checked[name] = typed_as(name, kind, value, optional)
        return self._checked[name]

    def pick(self, *names: str) -> dict[str, Any]:
        """Some of the values, as keywords."""
        return {name: getattr(self, name) for name in names}

    @property
    def sweep(self) -> dict[str, Any]:
        """Those of `runs`, `seed`, `jobs` and `scheduler` that the notebook has, as keywords."""
        return self.pick(*(k for k in ("runs", "seed", "jobs", "scheduler") if hasattr(self, k)))

    @property
    def grid(self) -> dict[str, Any]:
        """The keywords for `run_grid`: those of `sweep`, and the `metric`."""
        return self.sweep | {"metric": getattr(self, "metric", None) or "real"}

    def contenders(self, *also: Any, seconds: float = 1.0) -> dict[str, dict[str, Any]]:
        """Settings for `run_grid` from `methods` and `method_options`, after those of `also`.

        A generator, which might never end, and a function that needs a time limit get `seconds`.
        """
        entries = [*map(method_entry, also), *(self.methods or ())]
        return _contenders(entries, getattr(self, "method_options", {}), seconds)


def _declared_in(namespace: dict[str, Any]) -> dict[str, tuple[Any, bool]]:
    """A notebook's types are read from the cells that it has run, and a script's from Python.

    Only the cells have the defaults, which papermill overwrites. From Python 3.14 on, only they
    have the types either: each statement in a notebook replaces the annotations of the last.
    """
    if found := declarations(namespace.get("In", ())):
        return found
    lazy = namespace.get("__annotate__")  # from Python 3.14 on; 1 asks for the values
    kinds = lazy(1) if lazy else namespace.get("__annotations__", {})
    return {name: (kind, True) for name, kind in kinds.items()}


def declarations(cells: Iterable[str]) -> dict[str, tuple[Any, bool]]:
    """Each typed variable's type as it is written, and whether its default is None."""
    found = {}
    for cell in cells:
        with suppress(SyntaxError):
            for node in ast.parse(cell).body:
                if isinstance(node, ast.AnnAssign) and node.value:
                    optional = ast.unparse(node.value) == "None"
                    found[ast.unparse(node.target)] = ast.unparse(node.annotation), optional
    return found


def _contenders(
    entries: list[Any], changes: Mapping[str, Any], seconds: float
) -> dict[str, dict[str, Any]]:
    methods = [e.method if isinstance(e, Labelled) else e for e in entries]
    short = [m.label if isinstance(m, Function) else m for m in methods]
    labels = [e.label for e in entries if isinstance(e, Labelled)]
    for name in changes.keys() - {*methods, *short, *labels}:
        raise unknown("method in method_options:", name, [*labels, *short])
    settings: dict[str, dict[str, Any]] = {}
    for entry, method, name in zip(entries, methods, short, strict=True):
        label, options = name.upper(), changes.get(method, changes.get(name, {}))
        if isinstance(entry, Labelled):
            label, options = entry.label, options | changes.get(entry.label, {})
        elif isinstance(method, Function):  # its own name, unless that could be taken for another
            taken = short.count(name) > 1 or name.lower().replace("_", "-") in METHODS
            label = str(method) if taken else name
            label = f"{label} ({len(settings) + 1})" if label in settings else label
        if label in settings and (label in labels or settings[label]["method"] != method):
            raise InputError(f"two methods have the label {label!r}; give each its own")
        settings[label] = {"method": method, **time_limit_for(method, seconds), **options}
    return settings


def time_limit_for(method: Any, seconds: float) -> dict[str, float]:
    """A limit for a generator, which might never end, or for a function that needs one."""
    if method in PEERS or not isinstance(function := method_name(method), Function):
        return {}
    limit = keywords_of(function)[0].get("time_limit")
    needs = limit.default in (limit.empty, None) if limit else find_method(function).yields
    return {"time_limit": seconds} if needs else {}
