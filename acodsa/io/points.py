"""A table with a row for each city: finding its header and its columns."""

import re
from collections.abc import Iterator
from textwrap import shorten

import numpy as np

from acodsa.checks import CityError
from acodsa.errors import InputError, unknown
from acodsa.instance import Instance
from acodsa.io.framing import header_and_rows
from acodsa.io.headers import TOTAL, Headed, columns_meaning, coordinate_columns
from acodsa.io.numbers import counts_rows, is_angle, is_number, parse_degrees, parse_numbers
from acodsa.io.options import Reading
from acodsa.io.sheets import SAMPLE, Row, Sheet
from acodsa.jit import Floats

Choice = tuple[str, list[int]]  # "points" or "latlon", and the columns
HOW_TO_CHOOSE = "name them with --columns, such as --columns 2,3 (and --kind latlon for degrees)"


def read_points(sheet: Sheet, options: Reading, name: str) -> Instance:
    """The cities of a table of coordinates. Every row below the header becomes one, or an error."""
    header, rows = header_and_rows(sheet)
    kind, columns = _coordinate_columns(header, rows, options)
    named, labels = _name_column(header, rows, columns, options), None
    if named is not None:
        labels = tuple(row.cell(named) or f"row {row.number}" for row in rows)
    reading = "; ".join([*sheet.notes, *_describe(header, kind, columns, named)])
    try:
        if kind == "latlon":
            data = np.column_stack(
                [
                    _degrees(header, rows, c, sides)
                    for c, sides in zip(columns, ("NS", "EW"), strict=True)
                ]
            )
        else:
            data = _numbers(rows, columns, options.decimal, sheet.separator == ";")
        if labels and TOTAL.match(labels[-1]) and np.allclose(data[-1], data[:-1].sum(0), 1e-3):
            raise CityError(len(rows) - 1, "this is the sum of the rows above; delete it")
        rule = "great-circle" if kind == "latlon" else "euclidean"
        return Instance(data, rule, name=name, labels=labels, reading=reading)
    except CityError as error:
        label = labels[error.position] if labels else ""
        city = f" ({label})" if label and repr(label) not in str(error) else ""
        raise InputError(f"row {rows[error.position].number}{city}: {error}") from None


def _describe(header: list[str], kind: str, columns: list[int], named: int | None) -> Iterator[str]:
    """Which column was taken for what."""
    titles = {c: repr(cell) for c, cell in enumerate(header) if cell}
    axes = ("latitude", "longitude") if kind == "latlon" else "xyz"
    sources = [titles.pop(c, f"column {c + 1}") for c in columns]
    yield " and ".join(f"{axis} from {source}" for axis, source in zip(axes, sources, strict=False))
    yield "great-circle kilometres" if kind == "latlon" else "straight-line distances"
    if named is not None:
        yield "names from " + titles.pop(named, f"column {named + 1}")
    if titles:
        yield "not used: " + shorten(", ".join(titles.values()), 120)


def _find(column: str, header: list[str], rows: list[Row]) -> int:
    folded = [cell.casefold() for cell in header]
    if folded.count(column.casefold()) == 1:
        return folded.index(column.casefold())
    width = max(len(header), *(len(row.cells) for row in rows[:SAMPLE]))
    if column.isdecimal() and 1 <= int(column) <= width:
        return int(column) - 1
    raise unknown(
        "column",
        column,
        [*(c for c in header if folded.count(c.casefold()) == 1), *map(str, range(1, width + 1))],
    )


def _numeric_columns(rows: list[Row]) -> list[int]:
    sample = rows[:SAMPLE]
    width = min(1000, max(len(row.cells) for row in sample))
    return [
        c for c in range(width) if 2 * sum(is_number(row.cell(c)) for row in sample) >= len(sample)
    ]


def _coordinate_columns(header: list[str], rows: list[Row], options: Reading) -> Choice:
    """What the table holds, and where: by the user's word, the header's, or the cells' content."""
    headed = coordinate_columns(header)
    if options.columns:
        return _as_told([_find(c, header, rows) for c in options.columns], headed, options.kind)
    return (
        _as_headed(header, headed, options.kind)
        if headed
        else _by_content(header, rows, options.kind)
    )


def _as_told(columns: list[int], headed: Headed, kind: str | None) -> Choice:
    if len(set(columns)) < len(columns) or (kind == "latlon" and len(columns) > 2):
        raise InputError("--columns takes two different columns, or three for points in space")
    lats, lons = headed.get("latlon", ([], []))
    degrees = len(columns) == 2 and set(columns) & set(lats) and set(columns) & set(lons)
    if degrees and kind != "points":
        return "latlon", sorted(columns, key=lambda column: column in lons)
    return kind or "points", columns


def _as_headed(header: list[str], headed: Headed, kind: str | None) -> Choice:
    if len(headed) > 1 and not kind:
        raise InputError("there are both x, y and degrees; choose with --kind points or latlon")
    found = kind if kind in headed else next(iter(headed))
    first, second = headed[found]
    if len(first) > 1 or len(second) > 1:
        candidates = ", ".join(repr(header[c]) for c in first + second)
        raise InputError(f"any of {candidates} could be the coordinates; {HOW_TO_CHOOSE}")
    return kind or found, first + second if kind in (None, found) else second + first  # x is east


def _by_content(header: list[str], rows: list[Row], kind: str | None) -> Choice:
    columns = _numeric_columns(rows)
    for role in ("lat", "lon", "x", "y"):
        if half := [header[c] for c in columns_meaning(role, header) if c in columns]:
            raise InputError(f"the column {half[0]!r} has no partner that we know; {HOW_TO_CHOOSE}")
    if len(columns) > 2:
        counters = [c for c in columns if counts_rows([row.cell(c) for row in rows])]
        columns = [c for c in columns if c not in counters[: len(columns) - 2]]
    columns = [c for c in columns if c not in columns_meaning("id", header)]
    texts = len(header) - len(_numeric_columns(rows))  # beside several, two numbers may be anything
    if len(columns) != 2 or texts > 1:
        raise InputError(
            f"from row {rows[0].number}, {len(columns)} column(s) hold numbers, and no header says "
            f"which are the coordinates; {HOW_TO_CHOOSE}, or give --kind matrix or --separator"
        )
    cells = {c: rows[0].cell(c).upper() for c in columns}
    if any(map(is_angle, cells.values())):
        return "latlon", sorted(columns, key=lambda c: "E" in cells[c] or "W" in cells[c])
    return kind or "points", columns


def _name_column(
    header: list[str], rows: list[Row], coordinates: list[int], options: Reading
) -> int | None:
    """A column whose heading says so, else one of mostly different texts, else one of ids."""
    if options.names:
        return _find(options.names, header, rows)
    sample, numeric = rows[:SAMPLE], _numeric_columns(rows)
    others = [
        c for c in range(min(1000, max(len(row.cells) for row in sample))) if c not in coordinates
    ]
    variety = {c: len({row.cell(c) for row in sample} - {""}) for c in others}
    headed = sorted(
        (c for c in columns_meaning("name", header) if variety.get(c)),
        key=lambda c: (header[c].casefold() != "name", -variety[c]),
    )
    texts = [c for c in others if c not in numeric and 2 * variety[c] > len(sample)]
    ids = columns_meaning("id", header) if header else [c for c in others if c in numeric]
    return next((c for c in headed + texts + ids if variety.get(c)), None)


def _degrees(header: list[str], rows: list[Row], column: int, sides: str) -> Floats:
    """The hemisphere may stand in each cell, in the next column, or in the heading."""
    cells, letters = ([row.cell(c) for row in rows] for c in (column, column + 1))
    if {letter.upper() for letter in letters} - {""} <= set(sides):
        cells = [cell and cell + letter for cell, letter in zip(cells, letters, strict=True)]
    values = parse_degrees(cells, sides)
    heading = header[column] if column < len(header) else ""
    negative = re.search(rf"\b({sides[1]}|{'south' if sides == 'NS' else 'west'})\b", heading, re.I)
    either = re.search(rf"\b({sides[0]}|north|east)\b", heading, re.I)
    return -values if negative and not either and not (values < 0).any() else values


def _numbers(
    rows: list[Row], columns: list[int], decimal: str | None, expect_comma: bool
) -> Floats:
    try:
        cells = [row.cell(c) for row in rows for c in columns]
        return parse_numbers(cells, decimal, expect_comma).reshape(len(rows), -1)
    except CityError as error:
        raise CityError(error.position // len(columns), str(error)) from None
