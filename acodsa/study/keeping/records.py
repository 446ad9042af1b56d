"""Record files: one line of JSON for each run, appended under a lock."""

import hashlib
import json
import os
import platform
import re
import sys
from collections.abc import Iterable
from contextlib import nullcontext
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from filelock import FileLock

from acodsa.errors import InputError
from acodsa.io.files import write_atomically
from acodsa.jit import INTERPRETED
from acodsa.study.keeping import places

FORMAT = 1
Record = dict[str, Any]
_CANONICAL = json.JSONEncoder(sort_keys=True, separators=(",", ":"))


@cache
def machine() -> str:
    """The processor and the software, without anything that identifies the computer."""
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = model[1] if model else platform.processor() or platform.machine()
    software = f"{platform.system()}, Python {platform.python_version()}, numba {version('numba')}"
    if INTERPRETED:  # such times are compared with no others
        software += ", not compiled"
    return f"{processor}, {os.cpu_count()} cores, {software}"


def canonical(value: Any) -> str:
    """JSON that is the same for equal values."""
    return _CANONICAL.encode(value)


def sealed(record: Record) -> Record:
    """The record with its format and a digest of its content, which shows any later change."""
    content = {"format": FORMAT} | {k: v for k, v in record.items() if k != "digest"}
    return content | {"digest": hashlib.sha256(canonical(content).encode()).hexdigest()[:12]}


def chapter_of(path: Path) -> str:
    """A record file is named after its chapter, perhaps with "-part" after it."""
    return path.stem.split("-")[0]


def refresh_advice(path: Path, damaged: bool = False) -> str:
    """How to replace the records of a file."""
    if _is_the_studys(path):
        first = "move the file away and " if damaged else ""
        return f"{first}run `acodsa book --fresh {chapter_of(path)}` to recompute these records"
    return "move the file away, and its runs are computed again when they are needed"


def read(path: Path) -> list[Record]:
    """A file's records. A damaged or newer file is an error, and is left as it is."""
    if not path.exists():
        return []
    if _is_the_studys(path):  # only ever replaced whole
        return _parse(path, path.read_bytes())
    lock = _lock_file(path)  # a reader makes none, since the folder may be published or read-only
    with FileLock(lock) if lock.exists() else nullcontext():
        whole, _ = _split_off_torn_line(path.read_bytes())
    return _parse(path, whole)


def append(path: Path, records: Iterable[Record]) -> None:
    """Add records. Any number of processes may do so at once."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(_lock_file(path)), path.open("a+b") as file:
        file.seek(max(0, file.tell() - 1))
        if file.read() not in (b"", b"\n"):
            whole, torn = _split_off_torn_line(path.read_bytes())
            if torn:
                with path.with_suffix(".torn").open("ab") as aside:
                    aside.write(torn + b"\n")
                print(f"{path}: its unfinished last line is now in {aside.name}", file=sys.stderr)
                file.truncate(len(whole))
            else:
                file.write(b"\n")
        file.write(_lines(records))


def write(path: Path, records: Iterable[Record]) -> None:
    """Replace a file's records in one step."""
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, _lines(records))


def _is_the_studys(path: Path) -> bool:
    return path.parent == places.study_records()


def _lock_file(path: Path) -> Path:
    return path.with_suffix(".lock")


def _lines(records: Iterable[Record]) -> bytes:
    return "".join(json.dumps(sealed(r), separators=(",", ":")) + "\n" for r in records).encode()


def _split_off_torn_line(content: bytes) -> tuple[bytes, bytes]:
    """A sweep killed while it writes leaves the beginning of a record with no line end."""
    last = content.rpartition(b"\n")[2]
    opening = b'{"format":%d,' % FORMAT
    torn = opening.startswith(last[: len(opening)]) and not re.search(rb'"digest":"\w+"}', last)
    return (content[: len(content) - len(last)], last) if torn else (content, b"")


def _parse(path: Path, content: bytes) -> list[Record]:
    records = []
    for number, line in enumerate(content.splitlines(), 1):
        if not line.strip():
            continue
        try:
            record = json.loads(line)
            newer, intact = record["format"] > FORMAT, record == sealed(record)
        except (ValueError, KeyError, TypeError):
            newer = intact = False
        if newer:
            raise InputError(
                f"{path}, line {number}: this record has the newer format {record['format']}, "
                "and this "
                f"acodsa reads format {FORMAT}. Upgrade acodsa; the file was not changed"
            )
        if not intact:
            raise InputError(
                f"{path}, line {number}: the record is damaged or was edited, and we leave the "
                f"file as it is. Restore it, or {refresh_advice(path, damaged=True)}"
            )
        records.append(record)
    return records
