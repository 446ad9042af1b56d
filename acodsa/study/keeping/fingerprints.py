"""Fingerprints of the code behind a run. Comments, docstrings and layout are no part of them.

Nor is the place where the code is installed, or the version of Python.
"""

import ast
import hashlib
import os
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import NoneType
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from acodsa import sources
from acodsa.functions import Function, as_function
from acodsa.methods import METHODS
from acodsa.paths import DATA, PACKAGE, STARTED
from acodsa.study.keeping.own_code import Contents

_COMPILED_AS: WeakKeyDictionary[Any, str] = WeakKeyDictionary()
DEFAULTS = DATA / "paper" / "table4_parameters.csv"
NO_ALGORITHMS = (
    "cli", "io", "pages", "publishing", "study", "_study", "_released", "plot.py", "__init__.py",
    "__main__.py",
)  # fmt: skip


def digest(parts: Iterable[object]) -> str:
    return hashlib.sha256("\0".join(map(str, parts)).encode()).hexdigest()[:12]


def of_run(method: str, options: Iterable[Any] = ()) -> str:
    """The fingerprint of a method, and of the user's code among its options."""
    return of_run_and_parts(method, options)[0]


def of_run_and_parts(method: str, options: Iterable[Any]) -> tuple[str, str]:
    """That fingerprint, and for a method of ours also one of the user's code alone."""
    own = [_of_own(x) for x in (method, *options) if not _is_plain(x)]
    if isinstance(method, Function):
        return digest(own), ""
    return digest([_of_files(_sources_of(method)), *own]), digest(own)


def _is_plain(value: Any) -> bool:
    """Does a record's `options` say all that there is to say about it?"""
    if type(value) in (list, tuple, dict):
        return all(map(_is_plain, value.values() if isinstance(value, dict) else value))
    return type(value) in (NoneType, bool, int, str) or isinstance(value, float | np.generic)


def _of_own(value: Any) -> str:
    """The user's source files that a value loads, and what of it is in no file."""
    contents = Contents(value)
    files = contents.files()
    parts = _syntax(contents.parts, [])
    parts += sorted(_of_text(file.read_bytes()) for file in files)
    loaded = [vars(sys.modules[k]) for k, file in sources.own_modules().items() if file in files]
    for module in filter(sources.is_outdated, [*contents.modules.values(), *loaded]):
        # This process still runs the old code, so its runs must never pass for the new code's.
        parts += [os.getpid(), sources.imported_at(module)]
        _warn_once(module["__file__"], sources.imported_at(module))
    imported = {m for f in files for m in sources.imported_anywhere(f.read_bytes())}
    if any(module.partition(".")[0] == "acodsa" for module in imported | contents.imports):
        parts.append(of_package())
    return digest(parts)


def recompile_edited(values: list[Any]) -> None:
    """numba keeps the globals and helpers that it first saw, which may not be today's."""
    for function in sorted(Contents(values).compiled, key=lambda f: len(Contents(f).compiled)):
        if _COMPILED_AS.get(function) != (code := _of_own(function)):  # helpers come first
            function.recompile()
            _COMPILED_AS[function] = code


@cache
def _warn_once(file: str, _imported: float) -> None:
    print(f"{Path(file).name} has changed: restart Python to run the new code", file=sys.stderr)


def is_foreign(value: Any) -> bool:
    """Is it a function from outside this package?"""
    given = isinstance(value, Function) or callable(value)
    return given and not as_function(value).startswith("acodsa.")


def of_package() -> str:
    """The fingerprint of all the package's algorithms."""
    return _of_files(_algorithms())


@cache
def _algorithms() -> tuple[Path, ...]:
    files = sorted(PACKAGE.rglob("*.py"), key=Path.as_posix)
    return tuple(f for f in files if f.relative_to(PACKAGE).parts[0] not in NO_ALGORITHMS)


@cache
def _sources_of(method: str) -> tuple[Path, ...]:
    """`solve`, the method's module, and all of the package that those import at their top."""
    found, waiting = set(), ["acodsa.solver", METHODS[method].partition(":")[0]]
    while waiting:
        top, *within = waiting.pop().split(".")
        path = PACKAGE / ("/".join(within) + ".py")
        if top == "acodsa" and path not in found and path.is_file():
            found.add(path)
            waiting += sources.imports(sources.parsed(path.read_bytes()).body)
    return tuple(sorted(found, key=Path.as_posix))


def _of_files(paths: Iterable[Path]) -> str:
    parts = []
    for path in paths:
        with suppress(FileNotFoundError):
            parts.append(_of_file(path, os.stat(path).st_mtime_ns))
    return digest([*parts, *DEFAULTS.read_text().split()])


@cache
def _of_text(source: bytes) -> str:
    return digest(_syntax(sources.parsed(source), []))


@cache
def _of_file(path: Path, changed: int) -> str:
    if STARTED < changed / 1e9 <= time.time():  # as for a user's file that is out of date
        _warn_once(str(path), STARTED)
        return digest([changed, os.getpid(), STARTED])
    return _of_text(path.read_bytes())


def _syntax(node: Any, parts: list[object]) -> list[object]:
    """Add a syntax tree without its docstrings. `ast.dump` differs between versions of Python."""
    if isinstance(node, list):
        for item in node:
            _syntax(item, parts)
    elif not isinstance(node, ast.AST):
        parts.append(ascii(node))
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        parts.append(type(node).__name__)
        for name in node._fields:
            if (value := getattr(node, name, None)) is not None and value != []:
                parts.append(name)
                _syntax(value, parts).append(";")
    return parts
