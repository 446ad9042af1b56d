"""The shape of the answer: a round trip or an open path, with or without chosen ends."""

from dataclasses import dataclass

import numpy as np

from acodsa.jit import Ints


@dataclass(frozen=True)
class Route:
    """`start` and `end` are positions, or None where the method may choose."""

    start: int | None = None
    end: int | None = None  # only on an open path, and never equal to start
    open: bool = False

    def orient(self, tour: Ints) -> Ints:
        """Turn a round trip to its start, or a path the right way round."""
        if not self.open:
            return np.roll(tour, -int(np.argmax(tour == (self.start or 0))))
        backwards = len(tour) > 1 and (tour[-1] == self.start or tour[0] == self.end)
        return tour[::-1].copy() if backwards else tour.copy()
