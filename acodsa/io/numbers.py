"""Numbers as people write them: with decimal commas, thousands marks, or degrees and minutes."""

import re
import unicodedata

import numpy as np

from acodsa.checks import CityError
from acodsa.jit import Floats

PLAIN = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
# By decimal mark. Thousands are marked by the other sign, a space or an apostrophe.
WRITTEN = {
    mark: re.compile(
        rf"[-+]?(?:[1-9][0-9]{{0,2}}(?:[{other} '][0-9]{{3}})+|[0-9]+|(?=[{mark}]))"
        rf"(?:[{mark}][0-9]+)?(?:[eE][-+]?[0-9]+)?"
    )
    for mark, other in (".,", ",.")
}
PART = r"([0-9]+(?:[.,][0-9]+)?)"
SECONDS = rf"(?: ?[':] ?| )(?:{PART} ?(?:\"|'')?)?"
MINUTES = rf"(?: ?[°:] ?| )(?:{PART}(?:{SECONDS})?)?"
ANGLE = re.compile(rf"([NSEW]?) ?([-+]?){PART}(?:{MINUTES})? ?([NSEW]?)")
TYPOGRAPHY = str.maketrans(
    {
        "−": "-",
        "–": "-",
        "—": "-",
        "º": "°",
        "˚": "°",
        "′": "'",
        "’": "'",
        "″": '"',
        "”": '"',
        "\u200b": None,
        "\u200e": None,
    }
)
BLANKS = {"", "-", "na", "n/a", "nan", "null", "none", "#n/a"}


def tidied(cell: str) -> str:
    """Without typographic signs, or the marks that make a spreadsheet keep a number as text."""
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell.translate(TYPOGRAPHY))
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.lstrip("'").strip()


def is_number(cell: str) -> bool:
    """Could the cell be a number, in any convention?"""
    text = tidied(cell)
    return bool(PLAIN.fullmatch(text) or _marks(text) or is_angle(text))


def is_value(cell: str) -> bool:
    """A number, or what stands for a missing one."""
    return is_number(cell) or tidied(cell).lower() in BLANKS


def is_angle(cell: str) -> bool:
    """Is it like 47° or 47.4N? N12 or 12E alone might be a name."""
    text = tidied(cell).upper()
    return bool(re.search(r"°|\.[0-9]+ ?[NSEW]$", text) and ANGLE.fullmatch(text))


def counts_rows(cells: list[str]) -> bool:
    """Do the cells only number the rows, from 0 or 1, in any order?"""
    return any(set(cells) == set(map(str, range(first, first + len(cells)))) for first in (0, 1))


def _marks(text: str) -> str:
    """The decimal marks under which the text is a number."""
    return "".join(
        mark for mark, form in WRITTEN.items() if text.strip("+-") and form.fullmatch(text)
    )


def parse_numbers(cells: list[str], decimal: str | None, expect_comma: bool = False) -> Floats:
    """The cells' values, NaN for a blank. They share one convention, which settles 1,234.

    A fault is raised with the position of its cell.
    """
    if decimal != "," and not expect_comma and all(map(PLAIN.fullmatch, cells)):
        return np.array(cells, float)
    texts = [tidied(cell) for cell in cells]
    marks = [_marks(text) or ("." if PLAIN.fullmatch(text) else "") for text in texts]
    evidence = {decimal} if decimal else {mark for mark in marks if len(mark) == 1}
    # 1.234 alone is a decimal. Beside 950, in a file with semicolons, it may well be 1234.
    doubt = any("," in text for text in texts) or (
        expect_comma and any(re.fullmatch("[0-9]{3}", t) for t in texts)
    )
    shared = evidence.pop() if len(evidence) == 1 else None if evidence or doubt else "."
    values = np.full(len(cells), np.nan)
    for k, (text, possible) in enumerate(zip(texts, marks, strict=True)):
        if text.lower() in BLANKS:
            continue
        if not possible or (decimal and decimal not in possible):
            convention = f" with the decimal mark {decimal!r}" if possible else ""
            raise CityError(k, f"{cells[k][:40]!r} is not a finite number{convention}")
        mark = possible if len(possible) == 1 else shared
        if mark is None and re.search("[.,]", text):
            raise CityError(
                k,
                f"{cells[k]!r} could have decimals or thousands; say which sign marks decimals "
                "with --decimal . or --decimal ,",
            )
        values[k] = float(
            re.sub("[. ']", "", text).replace(",", ".")
            if mark == ","
            else re.sub("[, ']", "", text)
        )
    return values


def parse_degrees(cells: list[str], hemispheres: str) -> Floats:
    """Latitudes ("NS") or longitudes ("EW"), as decimals or such as 47°22′12″N."""
    if all(map(PLAIN.fullmatch, cells)):
        return np.array(cells, float)
    values = np.full(len(cells), np.nan)
    for k, cell in enumerate(cells):
        if (text := tidied(cell)).lower() in BLANKS:
            continue
        if PLAIN.fullmatch(decimal := text.replace(",", ".")):
            values[k] = float(decimal)
            continue
        match = ANGLE.fullmatch(text.upper())
        front, sign, *parts, back = match.groups("") if match else ("", "", "", "")
        numbers, side = [float(part.replace(",", ".")) for part in parts if part], front + back
        if (
            not numbers
            or max(numbers[1:], default=0) > 60
            or side not in ("", *hemispheres)
            or (side and sign == "-")
        ):
            raise CityError(
                k, f"{cell[:40]!r} is not a {'latitude' if hemispheres == 'NS' else 'longitude'}"
            )
        size = sum(number / 60**place for place, number in enumerate(numbers))
        values[k] = -size if sign == "-" or side == hemispheres[1] else size
    return values
