"""Nearest neighbour, then 2-opt to a local optimum: the bar that any metaheuristic must clear."""

import numpy as np

from acodsa.jit import Floats, Ints, Signal, halted, kernel, report
from acodsa.methods import Method
from acodsa.parameters import Count, Parameters, parameters
from acodsa.rng import below, new_rng
from acodsa.run import Run
from acodsa.tours import nearest_neighbour, reverse, tour_length


@parameters
class TwoOpt(Parameters):
    """2-opt.

    Attributes:
        starts: How many times to begin from a random city. The best tour is kept.
    """

    starts: Count = 1


def search(run: Run, settings: TwoOpt) -> None:
    """Descend from each start; the first is the user's tour if there is one."""
    run.begin("2-opt")
    d, rng = run.instance.matrix(), new_rng(run.seed)
    best, least, work = np.arange(len(d)), np.inf, 0
    for start in range(settings.starts):
        given = start == 0 and run.initial is not None
        tour = np.array(run.initial) if given else nearest_neighbour(d, below(rng, len(d)))
        work += descend(d, tour, run.signal)
        if (length := tour_length(d, tour)) < least:
            best, least = tour, length
            run.log(work, length, least)
            run.snapshot(work, best)
        report(run.signal, start + 1, settings.starts)
        if run.halted:
            break
    run.end(best, work)


@kernel
def descend(d: Floats, tour: Ints, signal: Signal) -> int:
    """Reverse any stretch that shortens the tour, until none does. Return the moves tried."""
    n, work, improved = len(tour), 0, True
    while improved:
        improved = False
        for i in range(1, n - 1):
            for j in range(i + 1, n):
                a, b, c, e = tour[i - 1], tour[i], tour[j], tour[j + 1 if j + 1 < n else 0]
                if d[a, c] + d[b, e] < (d[a, b] + d[c, e]) * (1 - 1e-12):
                    reverse(tour, i, j)
                    improved = True
            work += n - i - 1
            if halted(signal):
                return work
    return work


TWO_OPT = Method(search, TwoOpt(), max_cities=6_000, takes_tour=True)
