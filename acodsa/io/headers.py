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
KINDS = {"latlon": ("lat", "lon"), "points": ("x", "y")}


def words(cell: str) -> list[str]:
    """The words of "X (m)", "startLat" or "Längengrad", without units, case or accents."""
    text = re.sub(r"[(\[].*", "", unicodedata.normalize("NFKD", cell[:100]))
    text = re.sub(
        "(?<=[a-z])(?=[A-Z])", " ", "".join(c for c in text if not unicodedata.combining(c))
    )
    return re.findall(r"[^\W_]+", text.casefold())


def columns_meaning(role: str, cells: list[str]) -> list[int]:
    """The columns named by one of the role's words alone, or else with one in a short name."""
    named = [words(cell) for cell in cells[:1000]]
    alone = [k for k, parts in enumerate(named) if len(parts) == 1 and parts[0] in WORDS[role]]
    return alone or [
        k for k, parts in enumerate(named) if len(parts) <= 3 and set(parts) & set(WORDS[role])
    ]


def coordinate_columns(cells: list[str]) -> Headed:
    """For each kind of coordinates that a header names, the candidates for its two columns."""
    found = {
        kind: (columns_meaning(a, cells), columns_meaning(b, cells))
        for kind, (a, b) in KINDS.items()
    }
    return {kind: (a, b) for kind, (a, b) in found.items() if a and b and a != b}
