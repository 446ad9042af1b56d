"""What the genetic algorithm and the swarm share: a population of tours and its best member."""

from typing import NamedTuple

import numpy as np

from acodsa.jit import Floats, Ints, inline
from acodsa.rng import Rng, below
from acodsa.run import Run
from acodsa.tours import copy, nearest_neighbour, tour_length


class Population(NamedTuple):
    tours: Ints
    lengths: Floats

    def copy(self) -> "Population":
        return Population(self.tours.copy(), self.lengths.copy())

    def best(self) -> Ints:
        return self.tours[self.lengths.argmin()]


def first_population(run: Run, d: Floats, size: int, rng: Rng) -> Population:
    """Nearest-neighbour tours from random cities: as good a start as the annealers get."""
    tours = np.array(run.sample(size, lambda: nearest_neighbour(d, below(rng, len(d)))))
    return Population(tours, np.array([tour_length(d, tour) for tour in tours]))


@inline
def put(population: Population, k: int, tour: Ints, length: float) -> None:
    """Make a tour the k-th member."""
    copy(tour, population.tours[k])
    population.lengths[k] = length
