"""A textbook genetic algorithm: tournaments, order crossover, inversion and one elite."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field

from acodsa.baselines.population import Population, first_population, put
from acodsa.instance import Instance
from acodsa.jit import Floats, Ints, halted, inline, kernel
from acodsa.methods import Method
from acodsa.parameters import Count, Parameters, Share, parameters
from acodsa.rng import Rng, below, new_rng, two_below, uniform
from acodsa.run import Run
from acodsa.tours import argmin, copy, reverse, tour_length
from acodsa.trace import Trace, new_trace, note


@parameters
class Genetic(Parameters):
    """The genetic algorithm.

    Attributes:
        population: The number of tours.
        generations: By default, ten for each city.
        tournament: A parent is the best of this many random members.
        crossover: The chance that a child has two parents, and is not a copy of one.
        mutation: The chance that a stretch of the child is reversed.
    """

    population: Annotated[Count, Field(ge=2, le=10_000)] = 100
    generations: Count | None = None
    tournament: Annotated[Count, Field(le=100)] = 3
    crossover: Share = 0.8
    mutation: Share = 0.3

    def settled(self, instance: Instance) -> Self:
        return self.filled(generations=10 * instance.n)


def search(run: Run, genetic: Genetic) -> None:
    """Breed the population, and keep its best tour."""
    assert genetic.generations
    run.begin("evolution")
    d, rng = run.instance.matrix(), new_rng(run.seed)
    parents = first_population(run, d, genetic.population, rng)
    children, taken = parents.copy(), np.zeros(len(d), np.int64)
    rules = genetic.tournament, float(genetic.crossover), float(genetic.mutation)
    trace, work = new_trace(genetic.generations, run.signal), 0
    for span in run.spans(genetic.generations):
        work = _evolve(d, parents, children, taken, rules, span, rng, trace)
        run.snapshot(work, parents.best())
    run.log_trace(trace)
    run.end(parents.best(), work)


@inline
def select(population: Population, contestants: int, rng: Rng) -> int:
    """The winner of a tournament."""
    winner = below(rng, len(population.lengths))
    for _ in range(contestants - 1):
        rival = below(rng, len(population.lengths))
        winner = rival if population.lengths[rival] < population.lengths[winner] else winner
    return winner


@kernel
def order_crossover(child: Ints, father: Ints, first: int, last: int, taken: Ints) -> None:
    """Keep the child's stretch from first to last, and go on from its end in the father's order."""
    n, at = len(child), 0
    taken[:] = 0
    for city in child[first : last + 1]:
        taken[city] = 1
    while father[at] != child[last]:
        at += 1
    for _ in range(n - 1):
        at = at + 1 if at + 1 < n else 0
        if not taken[father[at]]:
            last = last + 1 if last + 1 < n else 0
            child[last] = father[at]


@kernel
def _evolve(
    d: Floats, parents: Population, children: Population, taken: Ints,
    rules: tuple[int, float, float], span: tuple[int, int], rng: Rng, trace: Trace,
) -> int:  # fmt: skip
    tournament, crossover, mutation = rules
    size, work = len(parents.lengths), 0
    for generation in range(span[0], span[1]):
        elite = argmin(parents.lengths)
        put(children, 0, parents.tours[elite], parents.lengths[elite])
        for k in range(1, size):
            child = children.tours[k]
            copy(parents.tours[select(parents, tournament, rng)], child)
            if uniform(rng) < crossover:
                i, j = two_below(rng, len(child))
                order_crossover(
                    child,
                    parents.tours[select(parents, tournament, rng)],
                    min(i, j),
                    max(i, j),
                    taken,
                )
            if uniform(rng) < mutation:
                i, j = two_below(rng, len(child))
                reverse(child, min(i, j), max(i, j))
            children.lengths[k] = tour_length(d, child)
        for k in range(size):
            put(parents, k, children.tours[k], children.lengths[k])
        work = (generation + 1) * (size - 1)
        best = parents.lengths[argmin(parents.lengths)]
        note(trace, generation, work, best, best, np.nan)
        if halted(trace.signal):
            break
    return work


GA = Method(search, Genetic(), max_cities=2_500)
