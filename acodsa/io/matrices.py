"""A table of distances: whole or half, with or without the cities' names."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from acodsa.checks import CityError
from acodsa.errors import InputError
from acodsa.instance import Instance
from acodsa.io.headers import coordinate_columns
from acodsa.io.numbers import BLANKS, is_number, parse_numbers, tidied
from acodsa.io.options import Reading
from acodsa.io.sheets import SAMPLE, Row, Sheet

MAX_MATRIX = 5_000


class Layout(NamedTuple):
    """Which city each row and column stands for."""

    labels: list[str] | None
    rows: list[Row]  # without their names
    row_cities: list[int]
    column_cities: list[int]
    shifted: bool = False  # each row begins at the diagonal, or just after it


def find_layout(sheet: Sheet, options: Reading) -> Layout | None:
    """The matrix's layout, or None if the table is no matrix."""
    if (
        options.kind in ("points", "latlon")
        or options.columns
        or len(sheet.rows) > MAX_MATRIX + SAMPLE
    ):
        layout = None
    else:
        margin = min(next(k for k, cell in enumerate(row.cells) if cell) for row in sheet.rows)
        rows = (
            [Row(row.number, row.cells[margin:]) for row in sheet.rows]
            if margin > 1
            else sheet.rows
        )
        layout = _named_on_both_sides(rows) or _by_shape(rows, options.kind == "matrix")
    if layout is None and options.kind == "matrix":
        raise InputError(
            f"this is neither a square matrix nor half of one, of at most {MAX_MATRIX:,} cities"
        )
    return layout


def _named_on_both_sides(rows: list[Row]) -> Layout | None:
    for at, header in enumerate(rows[:10]):
        body, across = rows[at + 1 :], [cell.casefold() for cell in header.cells]
        for column in (0, 1):  # the names may follow an index or an empty column
            down = [row.cell(column).casefold() for row in body]
            shared = (set(down) & set(across)) - {""}
            first = 0 if across[0] in shared else column + 1
            names = header.cells[first:]
            if (
                2 * len(shared) <= max(1, len(down))
                or not all(names)
                or not _could_be_names(header, first, body)
            ):
                continue
            cut = [Row(row.number, row.cells[column + 1 :]) for row in body]
            if down == across[first:]:
                return Layout(names, cut, list(range(len(cut))), list(range(len(cut))))
            labels = {
                name.casefold(): name for name in [*names, *(row.cell(column) for row in body)]
            }
            if (
                len(set(down)) < len(down)
                or len(set(across[first:])) < len(names)
                or len(labels) > MAX_MATRIX
            ):
                raise InputError(
                    f"row {header.number}: the matrix's rows and columns do not name the same cities once each"
                )
            city = {name: k for k, name in enumerate(labels)}
            return Layout(
                list(labels.values()),
                cut,
                [city[d] for d in down],
                [city[a] for a in across[first:]],
            )
    return None


def _could_be_names(header: Row, first: int, body: list[Row]) -> bool:
    """Cities may be numbered, but then the header must not look like a row of data."""
    if not header.numbers():
        return True
    names = header.cells[first:]
    if first == 0:
        return len(body[0].cells) == len(names) + 1
    return first == 1 and not is_number(header.cells[0]) and names == [row.cells[0] for row in body]


def _is_value(cell: str) -> bool:
    return is_number(cell) or tidied(cell).lower() in BLANKS


def _by_shape(rows: list[Row], insist: bool) -> Layout | None:
    top = next((k for k, row in enumerate(rows) if row.numbers() or row.cells == ["-"]), len(rows))
    header, body = rows[top - 1].cells if top else [], rows[top:]
    if not body or (not insist and any(coordinate_columns(row.cells) for row in rows[:SAMPLE])):
        return None
    labels = None
    if not any(_is_value(row.cells[0]) for row in body):
        labels, body = (
            [row.cells[0] for row in body],
            [Row(row.number, row.cells[1:]) for row in body],
        )
    n, widths = len(body), [len(row.cells) for row in body]
    rising, falling = widths == list(range(1, n + 1)), widths == list(range(n, 0, -1))
    diagonal = [row.cell(0 if falling else k) for k, row in enumerate(body)]
    zeros = all(
        set(tidied(cell)) <= set("0.,") or tidied(cell).lower() in BLANKS for cell in diagonal
    )
    if (rising or falling) and not zeros and (n > 3 or insist) and not labels:  # no diagonal
        labels = header if len(header) == n + 1 else None
        return Layout(
            labels, body, [k + rising for k in range(n)], list(range(falling, n + 1)), falling
        )
    if max(widths) not in (n, n - 1) or not (
        insist or (zeros and n > 1) or (n > 3 and len(set(diagonal)) == 1)
    ):
        return None
    if not insist and n < 4 and _could_be_points(body):
        if any(body[i].cell(j) != body[j].cell(i) for i in range(n) for j in range(i)):
            return None
        raise InputError(
            "these few rows could be points or distances; choose with --kind points or --kind matrix"
        )
    labels = labels or (header if len(header) == n else None)
    return Layout(labels, body, list(range(n)), list(range(n)), falling and n > 1)


def _could_be_points(rows: list[Row]) -> bool:
    """Two columns, or three of which the first counts the rows."""
    widths = {len(row.cells) for row in rows}
    return widths == {2} or (widths == {3} and [row.cells[0] for row in rows] == ["0", "1", "2"])


def read_matrix(sheet: Sheet, layout: Layout, options: Reading, name: str) -> Instance:
    """The instance. Its diagonal is ignored, and a half is mirrored."""
    n = len(layout.labels) if layout.labels else 1 + max(layout.row_cities + layout.column_cities)
    cells, places, source = [], [], {}
    for k, (row, i) in enumerate(zip(layout.rows, layout.row_cities, strict=True)):
        columns, source[i] = layout.column_cities[k * layout.shifted :], row.number
        if len(row.cells) > len(columns):
            raise InputError(
                f"row {row.number} has {len(row.cells)} distances where {len(columns)} are expected"
            )
        for cell, j in zip(row.cells, columns, strict=False):
            if cell and i != j:
                cells.append(cell)
                places.append(i * n + j)
    matrix = np.full((n, n), np.nan)
    try:
        matrix.flat[places] = parse_numbers(cells, options.decimal, sheet.separator == ";")
    except CityError as error:
        raise InputError(f"row {source[places[error.position] // n]}: {error}") from None
    if skipped := len(sheet.rows) - len(layout.rows):
        sheet.notes.append(f"{skipped} row(s) of headings")
    sheet.notes.append("a distance matrix" + ", with the two directions averaged" * options.average)
    try:
        instance = Instance.from_matrix(matrix, layout.labels, name, options.average)
    except CityError as error:
        row = (
            f"row {source[error.position]}"
            if error.position in source
            else "a row is missing; is the file truncated?"
        )
        raise InputError(f"{row}: {error}") from None
    return replace(instance, reading="; ".join(sheet.notes))
