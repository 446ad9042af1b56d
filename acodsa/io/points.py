"""A table with a row for each city: finding its header and its columns."""

import re
from itertools import groupby

import numpy as np

from acodsa.checks import CityError
from acodsa.errors import InputError, unknown
from acodsa.instance import Instance
from acodsa.io.headers import columns_meaning, coordinate_columns
from acodsa.io.numbers import BLANKS, counts_rows, is_angle, is_number, parse_degrees, parse_numbers
from acodsa.io.options import Reading
from acodsa.io.sheets import SAMPLE, Row, Sheet
from acodsa.jit import Floats

TOTAL = re.compile(r"(grand )?total|sum|gesamt|合计|row \d", re.I)
HOW_TO_CHOOSE = "name them with --columns, such as --columns 2,3 (and --kind latlon for degrees)"


def read_points(sheet: Sheet, options: Reading, name: str) -> Instance:
    """The cities of a table of coordinates. Every row below the header becomes one, or an error."""
    header, rows = _header_and_rows(sheet)
    kind, columns = _coordinate_columns(header, rows, options)
    named = _name_column(header, rows, columns, options)
    labels = (
        None if named is None else tuple(row.cell(named) or f"row {row.number}" for row in rows)
    )
    used = [_title(header, c) for c in columns]
    sheet.notes.append(
        (
            "latitude {} and longitude {}, at great-circle kilometres"
            if kind == "latlon"
            else "x {} and y {}" + " and z {}" * (len(used) == 3) + ", at straight-line distances"
        ).format(*used)
    )
    if named is not None:
        sheet.notes.append(f"names {_title(header, named)}")
    if unused := [
        repr(cell) for c, cell in enumerate(header) if cell and c not in (*columns, named)
    ]:
        sheet.notes.append("not used: " + ", ".join(unused[:10]) + ", ..." * (len(unused) > 10))
    try:
        data = _values(rows, columns, kind, options.decimal, sheet.separator == ";")
        if (
            labels
            and TOTAL.match(labels[-1])
            and np.allclose(data[-1], data[:-1].sum(axis=0), rtol=1e-3)
        ):
            raise CityError(
                len(rows) - 1, "this is the sum of the rows above, not a city; delete it"
            )
        rule = "great-circle" if kind == "latlon" else "euclidean"
        return Instance(data, rule, name=name, labels=labels, reading="; ".join(sheet.notes))
    except CityError as error:
        city = (
            f" ({labels[error.position]})"
            if labels and repr(labels[error.position]) not in str(error)
            else ""
        )
        raise InputError(f"row {rows[error.position].number}{city}: {error}") from None


def _title(header: list[str], column: int) -> str:
    return "from " + (
        repr(header[column])
        if header[column : column + 1] not in ([], [""])
        else f"column {column + 1}"
    )


def _header_and_rows(sheet: Sheet) -> tuple[list[str], list[Row]]:
    rows, spaced = sheet.rows, sheet.separator == " "
    top = next((k for k, row in enumerate(rows[:SAMPLE]) if row.numbers()), min(len(rows), SAMPLE))
    known = [
        k
        for k, row in enumerate(rows[:SAMPLE])
        if coordinate_columns(row.cells) and row.numbers() < 2
    ]
    at = max((k for k in known if k < top), default=known[0] if known else top - 1)
    if (
        not known
        and rows[top : top + 1]
        and rows[top].cells in (["", "0", "1"], ["", "0", "1", "2"])
    ):
        at = top  # the header that pandas gives to unnamed columns
    above, header, rows = rows[: max(0, at)], rows[at].cells if at >= 0 else [], rows[at + 1 :]
    if not rows:
        raise InputError(
            "there are no cities: no row has two numbers"
            + "; if the separator is unusual, give --separator" * bool(sheet.separator)
        )
    if header[:1] == ["#"] and spaced and len(header) > len(rows[0].cells):
        header = header[1:]
    if header and not known and (len(header) < 2 or (spaced and len(header) != len(rows[0].cells))):
        above, header = sheet.rows[: at + 1], []  # only a title
    if sum(row.numbers() >= 2 and len(row.cells) == len(header) for row in above) and known:
        raise InputError(f"row {sheet.rows[at].number}: the header has rows of numbers above it")
    if above:
        sheet.notes.append(
            f"{len(above)} title row(s) skipped, from {' '.join(above[0].cells)[:30]!r}"
        )
    elif not header:
        sheet.notes.append("no header")
    if header and not known:
        sheet.notes.append(f"row {sheet.rows[at].number} taken as the header")
    if spaced:
        rows = [row if len(row.cells) == len(header) else _with_names_joined(row) for row in rows]
    if (
        header
        and all(len(row.cells) == len(header) + 1 for row in rows)
        and counts_rows([row.cells[0] for row in rows])
    ):
        header = ["", *header]  # R leaves out the cell above its row numbers
    _check_widths(header, rows, sheet.separator)
    return header, rows


def _with_names_joined(row: Row) -> Row:
    """Between spaces, New York comes as two cells."""
    runs = groupby(row.cells, lambda cell: is_number(cell) or cell.lower() in BLANKS)
    return Row(
        row.number,
        [part for numeric, run in runs for part in (run if numeric else [" ".join(run)])],
    )


def _check_widths(header: list[str], rows: list[Row], separator: str) -> None:
    """A row that is too long has a separator inside a value, which shifts all that follows."""
    width, even = len(header or rows[0].cells), len({len(row.cells) for row in rows}) == 1
    if not separator or (even and separator not in (",", " ")):  # at most a column with no heading
        return
    for row in rows:
        shifted = any(map(is_number, row.cells[width:]))
        if len(row.cells) != width if separator == " " else shifted:
            raise InputError(
                f"row {row.number} ({row.cells[0][:40]}) has {len(row.cells)} cells where {width} "
                "are expected; a value with the separator in it needs quotes"
            )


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


def _coordinate_columns(
    header: list[str], rows: list[Row], options: Reading
) -> tuple[str, list[int]]:
    named = coordinate_columns(header)
    if options.columns:
        columns = [_find(column, header, rows) for column in options.columns]
        if len(set(columns)) < len(columns) or (options.kind == "latlon" and len(columns) > 2):
            raise InputError("--columns takes two different columns, or three for points in space")
        lats, lons = named.get("latlon", ([], []))
        if (
            options.kind != "points"
            and len(columns) == 2
            and set(columns) & set(lats)
            and set(columns) & set(lons)
        ):
            return "latlon", sorted(columns, key=lambda column: column in lons)
        return options.kind or "points", columns
    if named:
        if len(named) > 1 and not options.kind:
            raise InputError(
                "there are both x, y and latitude, longitude; choose with --kind points or "
                "--kind latlon"
            )
        kind = options.kind if options.kind in named else next(iter(named))
        first, second = named[kind]
        if len(first) > 1 or len(second) > 1:
            raise InputError(
                f"any of {[header[c] for c in first + second]} could be the coordinates; "
                f"{HOW_TO_CHOOSE}"
            )
        columns = first + second
        return options.kind or kind, columns if options.kind in (None, kind) else columns[
            ::-1
        ]  # x is longitude
    columns = _numeric_columns(rows)
    for role in ("lat", "lon", "x", "y"):
        if half := [c for c in columns_meaning(role, header) if c in columns]:
            raise InputError(
                f"the column {header[half[0]]!r} has no partner that we know; {HOW_TO_CHOOSE}"
            )
    if len(columns) > 2:
        counters = [c for c in columns if counts_rows([row.cell(c) for row in rows])]
        columns = [c for c in columns if c not in counters[: len(columns) - 2]]
    if len(columns) != 2:
        raise InputError(
            f"row {rows[0].number} on: {len(columns)} column(s) hold numbers, and no header says "
            "which two are the "
            f"coordinates; {HOW_TO_CHOOSE}, or give --kind matrix or --separator"
        )
    if any(is_angle(rows[0].cell(c)) for c in columns):
        return "latlon", sorted(
            columns, key=lambda c: bool(set(rows[0].cell(c).upper()) & set("EW"))
        )
    return options.kind or "points", columns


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


def _values(
    rows: list[Row], columns: list[int], kind: str, decimal: str | None, expect_comma: bool
) -> Floats:
    if kind == "latlon":
        sides = zip(columns, ("NS", "EW"), strict=True)
        return np.column_stack(
            [parse_degrees([row.cell(c) for row in rows], side) for c, side in sides]
        )
    try:
        cells = [row.cell(c) for row in rows for c in columns]
        return parse_numbers(cells, decimal, expect_comma).reshape(len(rows), -1)
    except CityError as error:
        raise CityError(error.position // len(columns), str(error)) from None
