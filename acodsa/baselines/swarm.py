"""A discrete particle swarm. A particle is a tour, and it moves by reversing stretches.

To fly towards another tour is to take over its edges one by one, looking at each tour on the way.
Swapping positions, the other usual choice, treats two rotations of one tour as far apart.
"""

from typing import Annotated, Self

import numpy as np
from pydantic import Field

from acodsa.baselines.population import Population, first_population, put
from acodsa.instance import Instance
from acodsa.jit import Floats, Ints, halted, inline, kernel
from acodsa.methods import Method
from acodsa.parameters import Count, Parameters, Share, parameters
from acodsa.rng import Rng, new_rng, two_below, uniform
from acodsa.run import Run
from acodsa.tours import argmin, reverse, tour_length
from acodsa.trace import Trace, new_trace, note


@parameters
class Swarm(Parameters):
    """The particle swarm.

    Attributes:
        particles: The number of tours.
        iterations: By default, twenty for each city. In each, a particle does one of three things:
        inertia: The weight of going its own way, with a random reversal.
        cognitive: The weight of flying to its own best tour.
        social: The weight of flying to the best among itself and its two neighbours on a ring.
    """

    particles: Annotated[Count, Field(le=10_000)] = 50
    iterations: Count | None = None
    inertia: Share = 0.5
    cognitive: Share = 0.4
    social: Share = 0.1

    def settled(self, instance: Instance) -> Self:
        return self.filled(iterations=20 * instance.n)


def search(run: Run, swarm: Swarm) -> None:
    """Let the swarm fly, and keep the best tour that any particle has seen."""
    assert swarm.iterations
    run.begin("swarm")
    d, rng = run.instance.matrix(), new_rng(run.seed)
    particles = first_population(run, d, swarm.particles, rng)
    memory, where = particles.copy(), np.zeros(len(d), np.int64)
    pulls = float(swarm.inertia), float(swarm.cognitive), float(swarm.social)
    trace, work = new_trace(swarm.iterations, run.signal), 0
    for span in run.spans(swarm.iterations):
        work = _fly(d, particles, memory, where, pulls, span, rng, trace)
        run.snapshot(work, memory.best())
    run.log_trace(trace)
    run.end(memory.best(), work)


@inline
def turn(
    d: Floats, particles: Population, memory: Population, k: int, first: int, last: int
) -> None:
    """Reverse a stretch of particle k, which remembers the tour if it is its best."""
    tour = particles.tours[k]
    if last - first + 1 < len(tour):
        a, b, c, e = tour[first - 1], tour[first], tour[last], tour[(last + 1) % len(tour)]
        particles.lengths[k] += d[a, c] + d[b, e] - d[a, b] - d[c, e]
        reverse(tour, first, last)
    if particles.lengths[k] < memory.lengths[k] * (1 - 1e-11):
        particles.lengths[k] = tour_length(d, tour)
        put(memory, k, tour, particles.lengths[k])


@kernel
def attract(
    d: Floats, particles: Population, memory: Population, k: int, leader: int, where: Ints
) -> None:
    """Give particle k the edges of the leader's best tour, unless it finds a better on the way."""
    tour, target, to_beat = particles.tours[k], memory.tours[leader], memory.lengths[leader]
    for position in range(len(tour)):
        where[tour[position]] = position
    for step in range(1, len(tour)):
        a, b = where[target[step - 1]], where[target[step]]
        if 1 < abs(a - b) < len(tour) - 1:
            behind = where[target[step - 2]] if step > 1 else -1
            if behind == (a + 1) % len(tour):  # keep the edge that the last step made
                first, last = (a, b - 1) if a < b else (b, a - 1)
            else:
                first, last = (a + 1, b) if a < b else (b + 1, a)
            turn(d, particles, memory, k, first, last)
            if particles.lengths[k] < to_beat * (1 - 1e-11):
                return
            for position in range(first, last + 1):
                where[tour[position]] = position


@kernel
def _fly(
    d: Floats, particles: Population, memory: Population, where: Ints,
    pulls: tuple[float, float, float], span: tuple[int, int], rng: Rng, trace: Trace,
) -> int:  # fmt: skip
    inertia, cognitive, social = pulls
    size, work = len(memory.lengths), 0
    for iteration in range(span[0], span[1]):
        for k in range(size):
            leader = k
            for neighbour in ((k + size - 1) % size, (k + 1) % size):
                leader = neighbour if memory.lengths[neighbour] < memory.lengths[leader] else leader
            draw = uniform(rng) * (inertia + cognitive + social)
            if draw < inertia:
                i, j = two_below(rng, len(d))
                turn(d, particles, memory, k, min(i, j), max(i, j))
            else:
                attract(d, particles, memory, k, k if draw < inertia + cognitive else leader, where)
            if halted(trace.signal):
                return iteration * size + k + 1
        work = (iteration + 1) * size
        length, best = (
            particles.lengths[argmin(particles.lengths)],
            memory.lengths[argmin(memory.lengths)],
        )
        note(trace, iteration, work, length, best, np.nan)
    return work


PSO = Method(search, Swarm(), max_cities=2_500)
