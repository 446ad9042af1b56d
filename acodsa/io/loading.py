"""`load`: from a name or a file to an instance."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from acodsa.errors import InputError
from acodsa.instance import Instance
from acodsa.io.catalogue import entry_with, locate, stem
from acodsa.io.files import decode, read_bytes
from acodsa.io.tsplib import read_problem, read_tour
from acodsa.jit import Ints

Source = str | os.PathLike[str]


def load(source: Source, metric: str | None = None) -> Instance:
    """Read an instance by its catalogue name or its path."""
    path = source_file(source)
    with blaming(path):
        instance = read_problem(decode(read_bytes(path))[0], stem(path), metric or "tsplib")
    if entry := entry_with(instance.checksum):
        return replace(instance, optimum=entry.optimum, known_as=entry.name)
    return instance


def load_tour(path: Source, instance: Instance) -> Ints:
    """Read a TSPLIB .tour file as positions in the instance."""
    with blaming(path):
        return read_tour(decode(read_bytes(Path(path)))[0], instance)


def source_file(source: Source) -> Path:
    """The file that a path or a name stands for."""
    path = Path(source).expanduser()
    if os.path.exists(path) and not path.is_dir():
        return path
    if len(path.parts) != 1 or path.suffix:
        raise InputError(f"{source}: " + ("is a folder" if os.path.isdir(path) else "no such file"))
    return locate(path.name)


@contextmanager
def blaming(source: Source) -> Iterator[None]:
    """Put the file's name in front of any error about its content."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
