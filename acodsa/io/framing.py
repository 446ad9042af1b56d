"""Where the cities of a table begin: its title, its header, and rows that line up with it."""

from itertools import groupby

from acodsa.errors import InputError
from acodsa.io.headers import coordinate_columns
from acodsa.io.numbers import counts_rows, is_value
from acodsa.io.sheets import SAMPLE, Row, Sheet

PANDAS_HEADERS = (["", "0", "1"], ["", "0", "1", "2"])  # of a table with unnamed columns


def header_and_rows(sheet: Sheet) -> tuple[list[str], list[Row]]:
    """The header's cells, if there is a header, and the cities' rows. What is skipped is noted."""
    first, headed = _first_city(sheet)
    title, rows = sheet.rows[: first - headed], sheet.rows[first:]
    header = sheet.rows[first - 1].cells if headed else []
    if not rows:
        advice = "; if the separator is unusual, give --separator" if sheet.separator else ""
        raise InputError(f"there are no cities: no row has two numbers{advice}")
    for row in title:
        if row.numbers() >= 2 and len(row.cells) == len(header):
            raise InputError(f"row {row.number} looks like a city, but stands above the header")
    if title:
        beginning = " ".join(title[0].cells)[:30]
        sheet.notes.append(f"{len(title)} title row(s) skipped, from {beginning!r}")
    sheet.notes.append(f"header in row {sheet.rows[first - 1].number}" if headed else "no header")
    header, rows = _lined_up(header, rows, sheet.separator)
    _check_widths(header, rows, sheet.separator)
    return header, rows


def _first_city(sheet: Sheet) -> tuple[int, bool]:
    """The place of the first city among the rows, and whether the row above it is a header."""
    top = sheet.rows[:SAMPLE]
    first = next((k for k, row in enumerate(top) if _has_values(row)), len(top))
    known = [k for k, row in enumerate(top) if coordinate_columns(row.cells) and row.numbers() < 2]
    if known:  # a title may use the same words, or hold a number
        return 1 + max((k for k in known if k < first), default=known[0]), True
    if first == len(top):
        return len(sheet.rows), False
    if top[first].cells in PANDAS_HEADERS:
        return first + 1, True
    wide = [k for k in range(first) if len(top[k].cells) == len(top[first].cells)]
    headers = [k for k in wide if len(set(top[k].cells)) == len(top[k].cells)]
    if wide:  # "Depot, tbd, tbd" is a city too, and so is anything below a header
        return (headers[-1] + 1, True) if headers else (wide[0], False)
    return first, first > 0 and sheet.separator != " " and len(top[first - 1].cells) > 1


def _has_values(row: Row) -> bool:
    """A city whose coordinates are all n/a is still a city, and no header."""
    return bool(row.numbers()) or sum(is_value(cell) for cell in row.cells if len(cell) > 1) >= 2


def _lined_up(header: list[str], rows: list[Row], separator: str) -> tuple[list[str], list[Row]]:
    if separator == " ":
        if header[:1] == ["#"] and len(header) > len(rows[0].cells):  # numpy's comment sign
            header = header[1:]
        rows = [row if len(row.cells) == len(header) else _with_names_joined(row) for row in rows]
    one_short = header and all(len(row.cells) == len(header) + 1 for row in rows)
    if one_short and counts_rows([row.cells[0] for row in rows]):
        header = ["", *header]  # R leaves out the cell above its row numbers
    return header, rows


def _with_names_joined(row: Row) -> Row:
    """Between spaces, New York comes as two cells."""
    cells: list[str] = []
    for numeric, run in groupby(row.cells, is_value):
        words = list(run)
        cells += words if numeric else [" ".join(words)]
    return Row(row.number, cells)


def _check_widths(header: list[str], rows: list[Row], separator: str) -> None:
    """A row that is too long has a separator inside a value, which shifts all that follows."""
    width, even = len(header or rows[0].cells), len({len(row.cells) for row in rows}) == 1
    if not separator or (even and separator not in ", "):  # at most a column with no heading
        return
    for row in rows:
        surplus = row.cells[width:]
        shifted = surplus and (header or any(map(is_value, surplus)))
        if shifted or (separator == " " and len(row.cells) != width):
            raise InputError(
                f"row {row.number} ({row.cells[0][:40]}) has {len(row.cells)} cells where {width} "
                "are expected; a value with the separator in it needs quotes"
            )
