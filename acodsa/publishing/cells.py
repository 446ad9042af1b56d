"""Cells whose text comes from the package: the plain code, and the exercises' two halves.

Such a cell is known by its tag and the names that it defines.
"""

import ast
from collections.abc import Iterable, Iterator
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from acodsa.errors import InputError, unknown
from acodsa.pages.exercises import SOLUTIONS, STARTERS
from acodsa.pages.listings import PLAIN, defined_in, definitions

SOURCES = {"plain": PLAIN, "answer": STARTERS, "model": SOLUTIONS}
FOLDED = {
    "jupyter": {"outputs_hidden": True, "source_hidden": True},
    "mystnb": {"code_prompt_hide": "Hide the solution", "code_prompt_show": "Show the solution"},
}


def plain(*names: str) -> NotebookNode:
    """A cell with these functions and constants of `acodsa.plain`."""
    return nbformat.v4.new_code_cell(_text("plain", names), metadata={"tags": ["plain"]})


def answer(name: str) -> NotebookNode:
    """A cell with an exercise's starter code and its check."""
    return nbformat.v4.new_code_cell(_text("answer", [name]), metadata={"tags": ["answer"]})


def solution(name: str) -> NotebookNode:
    """A folded cell with an exercise's model solution."""
    tags = ["hide-cell", "solution", "model"]
    return nbformat.v4.new_code_cell(_text("model", [name]), metadata=FOLDED | {"tags": tags})


def refresh(path: Path) -> bool:
    """Write the package's text into the notebook's cells. Say whether any changed."""
    notebook = nbformat.read(path, 4)
    changes = [(c, _text(tag, definitions(c.source))) for tag, c in _tagged(notebook.cells)]
    if all(cell.source == text for cell, text in changes):
        return False
    for cell, text in changes:
        cell.source = text
    nbformat.write(notebook, path)
    return True


def faults(cells: list[NotebookNode]) -> list[str]:
    """Where the cells differ from the package, or one would spoil the plain code of another."""
    found = []
    for tag, cell in _tagged(cells):
        names = definitions(cell.source)
        try:
            if not names or cell.source != _text(tag, names):
                found.append(f"the cell of {', '.join(names)} differs from {SOURCES[tag].name}")
        except InputError as error:
            found.append(str(error))
    others = [c for c in cells if c.cell_type == "code" and "plain" not in _tags(c)]
    taken = {name for cell in others for name in _bound(ast.parse(cell.source))}
    found += [f"another cell rebinds {name}" for name in sorted(shown(cells) & taken)]
    halves = shown(cells, "answer") ^ shown(cells, "model")
    return found + [f"{name} needs an answer cell and a solution" for name in sorted(halves)]


def shown(cells: list[NotebookNode], tag: str = "plain") -> set[str]:
    """The names that the cells with this tag define."""
    return {name for kind, c in _tagged(cells) if kind == tag for name in definitions(c.source)}


def _text(tag: str, names: Iterable[str]) -> str:
    known, parts = defined_in(SOURCES[tag]), []
    for name in names:
        if name not in known:
            raise unknown(f"name in {SOURCES[tag].name}:", name, known)
        parts += [known[name], f"exercises.check({name})"] if tag == "answer" else [known[name]]
    return "\n\n\n".join(parts)


def _tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def _tagged(cells: list[NotebookNode]) -> list[tuple[str, NotebookNode]]:
    return [(tag, cell) for cell in cells for tag in SOURCES if tag in _tags(cell)]


def _bound(node: ast.AST) -> Iterator[str]:
    """The global names that a cell binds."""
    match node:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            yield name
        case ast.Name(id=name, ctx=ast.Store()):
            yield name
        case ast.alias():
            yield node.asname or node.name
        case ast.comprehension() | ast.Lambda():
            pass
        case _:
            for child in ast.iter_child_nodes(node):
                yield from _bound(child)
