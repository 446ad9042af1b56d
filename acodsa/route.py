"""The shape of the answer: a round trip or an open path, with or without chosen ends."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from acodsa.errors import InputError
from acodsa.instance import Instance
from acodsa.jit import Ints


@dataclass(frozen=True)
class Route:
    """`start` and `end` are positions, or None where the method may choose."""

    start: int | None = None
    end: int | None = None  # only on an open path, and never equal to start
    open: bool = False

    @classmethod
    def through(
        cls, instance: Instance, start: int | str | None, end: int | str | None, open: bool
    ) -> Self:
        """The route that the user asked for. One that ends where it starts is a round trip."""
        first, last = (None if city is None else instance.position(city) for city in (start, end))
        if last is None or last != first:
            return cls(first, last, open or last is not None)
        if open and instance.n > 1:
            raise InputError("an open path cannot end where it starts")
        return cls(first)

    def orient(self, tour: Ints) -> Ints:
        """Turn a round trip to its start, or a path the right way round."""
        if not self.open:
            return np.roll(tour, -int(np.argmax(tour == (self.start or 0))))
        backwards = len(tour) > 1 and (tour[-1] == self.start or tour[0] == self.end)
        return tour[::-1].copy() if backwards else tour.copy()
