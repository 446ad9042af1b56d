"""The annealing's course: its budget, its temperature, and how threads share the work."""

import math
import time
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from acodsa.jit import Ints
from acodsa.plus.atlas import Atlas
from acodsa.plus.costs import Costs, edge_costs, tour_edges
from acodsa.plus.kicks import anneal
from acodsa.plus.merge import merge
from acodsa.plus.repair import Searcher
from acodsa.plus.ring import set_tour
from acodsa.rng import below, new_rng
from acodsa.run import Run

WALK = 150  # steps between two cuts of a kick
HOT, COLD = 6.0, 0.4  # temperatures, in mean edges
CYCLE = 8  # kicks for each city, from hot to cold
LARGE = 20_000  # with more cities, heat costs more in reversals and merges than it gains
BATCH = 250  # kicks of each thread in a round, at least


class Budget:
    """The kicks made and the kicks to come. Only a time limit brings the clock into it."""

    def __init__(self, run: Run, kicks: int | None) -> None:
        n = run.instance.n
        self.run, self.began, self.done = run, time.perf_counter(), 0
        self.kicks: float = kicks or (math.inf if run.deadline else min(50 * n, 25_000 + 2 * n))

    def left(self) -> float:
        now, deadline = time.perf_counter(), self.run.deadline
        at_this_pace = (
            self.done * (deadline - now) / (now - self.began)
            if deadline and self.done
            else math.inf
        )
        return max(0.0, min(self.kicks - self.done, at_this_pace))


class Thermostat:
    """Cools from hot to cold again and again, so that the last cycle ends with the budget."""

    began = 0

    def temperature(self, budget: Budget, cycle: int) -> float:
        """In mean edges. With too few kicks for a whole cycle, it starts cooler."""
        left = max(1.0, budget.left())
        if budget.done - self.began >= cycle and left > cycle / 2:
            self.began = budget.done
        spent = budget.done - self.began
        length = spent + left if spent + left < 1.5 * cycle else cycle
        return HOT * min(1.0, length / cycle) * (COLD / HOT) ** min(1.0, spent / length)


def anneal_in_rounds(
    run: Run, atlas: Atlas, searchers: list[Searcher], budget: Budget, without: Collection[str]
) -> tuple[Ints, int]:
    """Anneal the first searcher's tour. Return the best tour, and the kicks made.

    If the budget gives each thread a cycle, each anneals a tour of its own. Otherwise they all kick
    one tour, each in its own region, and their changes are merged after every round.
    """
    costs, threads, best = (
        searchers[0].ring.costs,
        len(searchers),
        searchers[0].ring.order.astype(np.int64),
    )
    n, edge, thermostat, tours = len(best), atlas.mean_edge(best), Thermostat(), [best]
    rngs = [new_rng(run.seed, 1 + t) for t in range(threads)]
    penalties = _cost(costs, best) - run.instance.length(atlas.as_given(best), not run.route.open)

    def kick(t: int, first: int, kicks: int, temperature: float) -> tuple[Ints, int]:
        searcher, share = searchers[t], n if len(tours) > 1 else n // threads
        set_tour(searcher.ring, tours[t % len(tours)])
        walk = 0 if "walks" in without else WALK
        made = anneal(
            searcher, (first + t * share, share), (kicks + t) // threads, walk, temperature, rngs[t]
        )
        return searcher.ring.order.astype(np.int64), made

    with ThreadPoolExecutor(threads) as pool:
        while budget.done < budget.kicks and not run.halted:
            cold = "heat" in without or n > LARGE or not budget.done  # round one finds the pace
            temperature = (
                0.0 if cold else edge * thermostat.temperature(budget, CYCLE * n * len(tours))
            )
            orders = (
                below(rngs[0], n),
                int(min(threads * max(BATCH, n // 32), budget.kicks - budget.done)),
                temperature,
            )
            others = [pool.submit(kick, t, *orders) for t in range(1, threads)]
            kicked, made = zip(kick(0, *orders), *(other.result() for other in others), strict=True)
            budget.done += sum(made)
            apart = len(tours) > 1 or budget.left() >= CYCLE * n * threads
            tours = list(kicked) if apart else [_joined(run, costs, kicked, tours[0])]
            for tour in tours:
                better, worse = sorted((best, tour), key=lambda candidate: _cost(costs, candidate))
                best = better if "merging" in without else merge(costs, better, worse, run.signal)
            run.log(
                budget.done,
                _cost(costs, tours[0]) - penalties,
                _cost(costs, best) - penalties,
                temperature,
            )
            run.signal[1] = 1000 * budget.done / (budget.done + budget.left() or 1)
            if 1000 * len(run.snapshots) < run.signal[1] * run.frames:
                run.snapshot(budget.done, atlas.as_given(best))
    return best, budget.done


def _joined(run: Run, costs: Costs, kicked: tuple[Ints, ...], ancestor: Ints) -> Ints:
    tour = kicked[0]
    for theirs in kicked[1:]:
        tour = merge(costs, tour, theirs, run.signal, ancestor)
    return tour


def _cost(costs: Costs, tour: Ints) -> float:
    """Summed in order, so that every machine rounds alike."""
    return float(edge_costs(costs, tour_edges(tour)).cumsum()[-1])
