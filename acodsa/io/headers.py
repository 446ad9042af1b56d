"""What the words in a header row mean."""

import re
import unicodedata

WORDS = {
    "lat": ("lat", "latitude", "latitud", "latitudine", "breite", "breitengrad", "纬度"),
    "lon": (
        "lon",
        "lng",
        "long",
        "longitude",
        "longitud",
        "longitudine",
        "lange",
        "laenge",
        "langengrad",
        "laengengrad",
        "经度",
    ),
    "x": ("x", "easting", "xcoord", "rechtswert"),
    "y": ("y", "northing", "ycoord", "hochwert"),
    "name": (
        "name",
        "city",
        "stop",
        "label",
        "place",
        "location",
        "town",
        "site",
        "customer",
        "ort",
        "stadt",
        "nom",
        "ville",
        "nombre",
        "ciudad",
        "名称",
        "城市",
    ),
    "id": ("id", "no", "nr", "number", "node", "index", "code"),
}
Headed = dict[str, tuple[list[int], list[int]]]
TOTAL = re.compile(r"(grand )?total|sum|gesamt|合计|row \d", re.I)  # the last is a blank name
KINDS = {"latlon": ("lat", "lon"), "points": ("x", "y")}


def words(cell: str) -> list[str]:
    """The words of "X (m)", "startLat2" or "Längengrad", without case, digits or accents.

    Brackets hold a unit or a remark, which counts only if it speaks of degrees: "y (latitude)".
    """
    text = "".join(
        c for c in unicodedata.normalize("NFKD", cell[:100]) if not unicodedata.combining(c)
    )
    text = re.sub("(?<=[a-z])(?=[A-Z])", " ", text).casefold().replace("[", "(")
    name, _, remark = (re.findall(r"[^\W\d_]+", part) for part in text.partition("("))
    return [word for word in remark if word in WORDS["lat"] + WORDS["lon"]] or name


def columns_meaning(role: str, cells: list[str]) -> list[int]:
    """The columns named by one of the role's words alone, or else with one in a short name."""
    named = [words(cell) for cell in cells[:1000]]
    exact = [k for k, cell in enumerate(cells[:1000]) if cell.casefold() in WORDS[role]]
    alone = [k for k, parts in enumerate(named) if len(parts) == 1 and parts[0] in WORDS[role]]
    within = [
        k for k, parts in enumerate(named) if len(parts) <= 3 and set(parts) & set(WORDS[role])
    ]
    return exact or alone or within


def coordinate_columns(cells: list[str]) -> Headed:
    """For each kind of coordinates that a header names, the candidates for its two columns."""
    found = {
        kind: (columns_meaning(a, cells), columns_meaning(b, cells))
        for kind, (a, b) in KINDS.items()
    }
    return {kind: (a, b) for kind, (a, b) in found.items() if a and b and a != b}
