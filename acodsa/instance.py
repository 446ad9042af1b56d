"""An instance: cities, and the rule that gives the distances between them."""

import hashlib
import math
import re
import unicodedata
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from acodsa.checks import as_numbers, as_square, checked_data, matrix_doubts, mirrored
from acodsa.distance import RULES, Space, fill_legs, fill_matrix
from acodsa.errors import InputError, InputWarning, unknown
from acodsa.jit import Floats

METRICS = ("tsplib", "real")
Labels = Iterable[Any] | None


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """A travelling salesman problem. Build one with `load` or a `from_` method."""

    data: Floats  # a row for each city: its coordinates, or its distances
    rule: str = "euclidean"  # one of distance.RULES
    metric: str = "real"  # "tsplib" rounds distances as TSPLIB does; "real" never rounds
    name: str = "cities"
    labels: tuple[str, ...] | None = None  # the user's names for the cities
    optimum: float | None = None  # the published optimal length, which is for rounded distances
    known_as: str | None = None  # the catalogue entry that has this content, if any
    display: Floats | None = None  # where to draw the cities of a matrix
    path: Path | None = None  # the file that it came from
    reading: str = ""  # how the file was understood
    driven: Floats | None = None  # if `data` is the mean of two directions, the true distances

    def __post_init__(self) -> None:
        if self.rule not in RULES:
            raise unknown("distance rule", self.rule, RULES)
        if self.metric not in METRICS:
            raise unknown("metric", self.metric, METRICS)
        object.__setattr__(self, "data", checked_data(self.data, self.rule, self.labels))

    @classmethod
    def from_points(cls, xy: ArrayLike, labels: Labels = None, name: str = "cities") -> Self:
        """Cities in the plane or in space, at unrounded Euclidean distances."""
        return cls(as_numbers(xy), "euclidean", name=name, labels=_texts(labels))

    @classmethod
    def from_latlon(
        cls, lat: ArrayLike, lon: ArrayLike, labels: Labels = None, name: str = "cities"
    ) -> Self:
        """Cities on the Earth, in degrees, at great-circle kilometres."""
        north, east = as_numbers(lat), as_numbers(lon)
        if north.ndim != 1 or north.shape != east.shape:
            raise InputError("lat and lon must be two lists of the same length")
        return cls(np.column_stack([north, east]), "great-circle", name=name, labels=_texts(labels))

    @classmethod
    def from_matrix(
        cls, d: Any, labels: Labels = None, name: str = "cities", average: bool = False
    ) -> Self:
        """Cities given by their distances: `d[i, j]` is the way from i to j.

        The way back may differ. One half may be NaN or zero, and is then mirrored; a triangle of
        lists and scipy's condensed form are taken too. What is masked has no road. A DataFrame
        supplies the names. With `average`, methods search on the mean of the two directions, and a
        result has the length as driven.

        Warns:
            InputWarning: If a zero may mean "no road", a half of zeros was replaced, or only a few
                pairs differ by direction.
        """
        doubts: list[str] = []
        if labels is None and hasattr(d, "columns"):
            labels, d, doubts = _frames_names(d)
        whole, replaced = mirrored(as_square(d))
        instance = cls(whole, "explicit", name=name, labels=_texts(labels))
        for doubt in doubts + replaced + matrix_doubts(instance.data, instance.names):
            warnings.warn(doubt, InputWarning, stacklevel=2)
        return instance.averaged() if average else instance

    def averaged(self) -> Self:
        """The same cities, to be searched on the mean of the two directions."""
        if self.symmetric:
            return self
        return replace(self, data=self.data / 2 + self.data.T / 2, driven=self.data)

    @property
    def n(self) -> int:
        """The number of cities."""
        return len(self.data)

    @property
    def geographic(self) -> bool:
        """Are the cities on the Earth, at distances in kilometres?"""
        return self.rule in ("geo", "great-circle")

    @cached_property
    def symmetric(self) -> bool:
        """Is the way back always as long as the way there?"""
        return self.rule != "explicit" or bool((self.data == self.data.T).all())

    @property
    def space(self) -> Space:
        """The distances in the form that kernels take."""
        return Space(RULES.index(self.rule), self.metric == "tsplib", self.data)

    @cached_property
    def checksum(self) -> str:
        """SHA-256 of the rule and the numbers: the same however the file was named or saved."""
        data = self.data if self.driven is None else np.vstack([self.data, self.driven])
        numbers = (data + 0.0).astype("<f8")  # adding zero turns -0.0 into 0.0
        return hashlib.sha256(
            f"{self.rule}{numbers.shape}".encode() + numbers.tobytes()
        ).hexdigest()

    @cached_property
    def no_road(self) -> float:
        """The distance from which a matrix seems to mean "no road", or infinity.

        Such marks are at most three different values, larger than any other by a factor of 100
        and of the number of cities. For 999, 9999 and so on, a factor of 3 is enough. A city may
        really be that far, so a mark must also look made up, or have a far shorter way round.
        """
        d = self.data
        marks, top = math.inf, d.max()
        for _ in range(3 if self.rule == "explicit" else 0):
            below = d.max(where=d < top, initial=0)
            nines = re.fullmatch("9{3,}", digits := f"{top:.17g}")
            if 0 < (3 if nines else max(100, self.n)) * below <= top:
                a, b = np.unravel_index((d == top).argmax(), d.shape)
                made_up = nines or top >= 1e7 or re.fullmatch("10{3,}", digits)
                marks = top if made_up or (d[a] + d[:, b]).min() < top / 2 else marks
            top = below
        return float(marks)

    @property
    def names(self) -> tuple[str, ...]:
        """The cities' labels, or else their numbers, counted from 1 as in a file."""
        return self.labels or tuple(map(str, range(1, self.n + 1)))

    def position(self, city: int | str) -> int:
        """Where a city stands in the input. Text is a name, or else a number counted from 1."""
        if not isinstance(city, str):
            if not isinstance(city, int | np.integer) or not 0 <= city < self.n:
                raise InputError(
                    f"{city!r} is neither a name nor a position from 0 to {self.n - 1}"
                )
            return int(city)
        names = self.names
        found = [k for k, name in enumerate(names) if name == city]
        found = found or [k for k, name in enumerate(names) if _plain(name) == _plain(city)]
        if len(found) > 1:
            numbers = " or ".join(f"#{k + 1}" for k in found[:5])
            raise InputError(f"{len(found)} cities are called {city!r}; choose {numbers}")
        if found:
            return found[0]
        if (number := city.removeprefix("#")).isdecimal() and 1 <= int(number) <= self.n:
            return int(number) - 1
        raise unknown("city", city, names)

    def matrix(self) -> Floats:
        """A new n x n matrix of all the distances."""
        matrix = np.empty((self.n, self.n))
        fill_matrix(self.space, matrix)
        return matrix

    def legs(self, tour: ArrayLike, closed: bool = True) -> Floats:
        """The distance from each city of a tour to the next; if closed, back to the first too."""
        order = np.array(tour)
        if order.dtype.kind not in "iu" or not np.array_equal(np.sort(order), np.arange(self.n)):
            raise InputError(f"a tour must list each of the positions 0 to {self.n - 1} once")
        legs = np.empty(self.n if closed else self.n - 1)
        fill_legs(self.space, order.astype(np.int64), legs)
        return legs

    def length(self, tour: ArrayLike, closed: bool = True) -> float:
        """The length of a tour. The sum is exact, so it does not depend on the first city."""
        return math.fsum(self.legs(tour, closed))

    def __repr__(self) -> str:
        return f"Instance({self.name!r}, {self.n} cities, {self.rule}, metric={self.metric!r})"


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().casefold()


def _texts(labels: Labels) -> tuple[str, ...] | None:
    return None if labels is None else tuple(map(str, labels))


def _frames_names(frame: Any) -> tuple[Labels, Any, list[str]]:
    """A DataFrame's names, its columns in the order of its rows, and any doubt about that.

    Names are compared as text, since `read_csv` makes numbers of an index but not of a header.
    """
    down, across = list(map(str, frame.index)), list(map(str, frame.columns))
    if down != across and sorted(down) == sorted(set(across)):
        return down, frame.iloc[:, [across.index(name) for name in down]], []
    counted = list(map(str, range(len(down))))
    if len(down) != len(across) or across in (down, counted):
        return down, frame, []
    doubt = "the matrix's rows and columns have different names, so they are matched by position"
    return across, frame, [] if down == counted else [doubt]
