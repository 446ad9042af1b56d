"""The chapters and their parameters."""

import ast
import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from acodsa.errors import InputError, unknown
from acodsa.functions import Function
from acodsa.io.files import decode, read_bytes
from acodsa.io.loading import blaming
from acodsa.study.keeping.places import study_folder
from acodsa.study.kinds import Labelled, as_yaml, typed_as, typed_like
from acodsa.study.parameters import declarations


@dataclass(frozen=True)
class Chapter:
    path: Path

    @property
    def name(self) -> str:
        return self.path.stem.lstrip("0123456789_") or self.path.stem

    @cached_property
    def _cells(self) -> list[tuple[list[str], str]]:
        """Each cell's tags and text. nbformat would take a second to import."""
        try:
            cells = json.loads(self.path.read_bytes())["cells"]
        except (ValueError, KeyError) as error:
            raise InputError(f"{self.path} is not a notebook: {error}") from None
        return [(cell["metadata"].get("tags", []), "".join(cell["source"])) for cell in cells]

    @cached_property
    def title(self) -> str:
        return next(
            (s.split("\n")[0].lstrip("# ") for _, s in self._cells if s.startswith("# ")), ""
        )

    @cached_property
    def _parameters_cell(self) -> str:
        return next((text for tags, text in self._cells if "parameters" in tags), "")

    @cached_property
    def parameters(self) -> dict[str, tuple[str, str]]:
        """Each parameter's default as written, and the comment above it."""
        lines, found = ["", *self._parameters_cell.split("\n")], {}
        for node in ast.parse(self._parameters_cell).body:
            if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
                name = ast.unparse(node.targets[0] if isinstance(node, ast.Assign) else node.target)
                above = lines[node.lineno - 1]
                comment = above.lstrip("# ") if above.startswith("#") else ""
                found[name] = ast.unparse(node.value), comment
        return found

    @cached_property
    def depends_on(self) -> list[str]:
        """The chapters whose runs it uses, from its line `DEPENDS_ON = [...]`."""
        for _, text in self._cells:
            if match := re.search(r"(?m)^DEPENDS_ON = (\[[^]]*\])", text):
                return ast.literal_eval(match[1])
        return []

    @cached_property
    def has_grids(self) -> bool:
        return any(re.search(r"\b(run_grid|compare)\(", text) for _, text in self._cells)

    def values(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The given values, checked. No experiment has run yet when this refuses one."""
        for name in given:
            if name not in self.parameters:
                raise unknown(f"parameter of {self.name}:", name, self.parameters)
        declared, scope, values = declarations([self._parameters_cell]), dict[str, Any](), {}
        if given:
            try:
                exec(self._parameters_cell, scope)  # for its types and its defaults
            except Exception as error:
                cause = f"{type(error).__name__}: {error}"
                raise InputError(f"the parameters cell of {self.name} fails: {cause}") from None
        for name, value in given.items():
            if name in declared:
                kind, optional = declared[name]
                values[name] = _plain(typed_as(name, eval(kind, scope), value, optional))
            else:
                values[name] = _plain(typed_like(scope[name], value))
        return values


def _plain(value: Any) -> Any:
    """papermill would write a tuple as text, and cannot write a function."""
    if isinstance(value, Labelled):
        return f"{value.label}={_plain(value.method)}"
    if isinstance(value, Function):
        return value.origin
    if isinstance(value, dict):
        return {k: _plain(v) for k, v in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


def chapters(only_listed: bool = False) -> dict[str, Chapter]:
    """The chapters by name, in reading order. Numbered ones that `_toc.yml` lacks come last."""
    study = study_folder()
    toc = study / "_toc.yml"
    with blaming(toc):
        listed = list(_files(as_yaml(toc.read_text("utf-8")) if toc.exists() else {}))
    patterns = listed if only_listed else [*listed, "notebooks/[0-9]*"]
    paths = [p for f in patterns for p in sorted(study.glob(f"{f.removesuffix('.ipynb')}.ipynb"))]
    found: dict[str, Chapter] = {}
    for path in paths:
        chapter = Chapter(path)
        if (other := found.setdefault(chapter.name, chapter)) != chapter:
            raise InputError(f"{other.path.name} and {path.name} are both called {chapter.name}")
    return found


def _files(entry: Any) -> Iterator[str]:
    """The files that a table of contents names, however deep."""
    if isinstance(entry, list):
        yield from (file for item in entry for file in _files(item))
    elif isinstance(entry, dict):
        for key, value in entry.items():
            yield from [value] if key in ("file", "root", "glob") else _files(value)


def find_chapter(name: str) -> Chapter:
    known, plain = chapters(), Chapter(Path(name)).name.lower().replace("-", "_")
    if plain not in known:
        raise unknown("chapter", name, known)
    return known[plain]


def read_overrides(path: Path) -> dict[str, dict[str, Any]]:
    """Each chapter's values in a YAML file. A value at the top goes to all that take it."""
    known = chapters()
    everywhere = {name for chapter in known.values() for name in chapter.parameters}
    with blaming(path):
        document = as_yaml(decode(read_bytes(path))[0]) or {}
        if not isinstance(document, dict):
            raise InputError("expected lines such as `runs: 5`")
        for name, value in document.items():
            if name not in everywhere and name not in known:
                raise unknown("chapter or parameter", name, [*known, *sorted(everywhere)])
            if name in known and not isinstance(value or {}, dict):
                raise InputError(f"{name} is a chapter: indent its parameters below it")
        return {
            name: chapter.values(
                {k: v for k, v in document.items() if k in chapter.parameters}
                | (document.get(name) or {})
            )
            for name, chapter in known.items()
        }
