"""A table as CSV: one row of headings, and numbers that a program reads as numbers."""

import csv
import io
from collections.abc import Iterator
from typing import Any

import pandas as pd

from acodsa.pages.exports.cells import Column, Table
from acodsa.study.judging.stats import Estimate
from acodsa.study.keeping.records import canonical

_INTERNAL = ["source", "params", "trace", "clock", "package", "from_study"]


def runs_spreadsheet(runs: pd.DataFrame) -> bytes:
    """A row for each run, without the columns that only the package can use."""
    runs = runs.drop(columns=_INTERNAL, errors="ignore")
    if "options" in runs:
        runs["options"] = runs.options.map(canonical)
    return spreadsheet(Table.of(runs.drop_duplicates().reset_index(drop=True)))


def spreadsheet(table: Table) -> bytes:
    fields: dict[str, list[str]] = {}
    for column in table.columns:
        for heading, cells in _fields(column):
            name, count = heading, 1
            while name in fields:
                count += 1
                name = f"{heading} {count}"
            fields[name] = cells
    text = io.StringIO()
    csv.writer(text).writerows([map(_inert, fields), *zip(*fields.values(), strict=True)])
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles 贵阳


def _fields(column: Column) -> Iterator[tuple[str, list[str]]]:
    """The column as it is. If it has margins, then its values, margins and remarks apart."""
    heading, cells = " ".join(filter(None, column.heading)) or "label", column.cells
    margins = [_digits(c.margin, c.spec) if isinstance(c, Estimate) else "" for c in cells]
    notes = [_inert(c) if isinstance(c, str) else "" for c in cells]
    values = [_digits(c.value, c.spec) if isinstance(c, Estimate) else _digits(c) for c in cells]
    if not any(margins):
        yield heading, [note or value for note, value in zip(notes, values, strict=True)]
        return
    yield heading, values
    yield f"{heading} margin", margins
    if any(notes):
        yield f"{heading} note", notes


def _digits(number: Any, spec: str = "") -> str:
    if number is None or isinstance(number, str) or number != number:
        return ""
    return format(number, "z" + spec.replace(",", "")) if spec else str(number + 0)


def _inert(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return f"'{text}" if text.startswith(tuple("=+-@")) else text
