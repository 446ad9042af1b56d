"""aco-dsa-plus from start to end: a first tour, candidate lists, and the annealing."""

import math
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator

from acodsa.jit import Ints
from acodsa.methods import Method
from acodsa.parameters import Count, Parameters, parameters
from acodsa.plus.atlas import Atlas
from acodsa.plus.candidates import choose_candidates
from acodsa.plus.costs import Costs, edge_costs, tour_edges
from acodsa.plus.graph import distinct, gate_edges, sparse_graph
from acodsa.plus.kicks import anneal
from acodsa.plus.merge import merge
from acodsa.plus.repair import Candidates, Searcher, descend, new_searcher
from acodsa.plus.ring import new_ring, set_tour
from acodsa.plus.start import cluster_tour, greedy_tour
from acodsa.rng import below, new_rng
from acodsa.run import Run
from acodsa.watch import unless_halted

# The same for every instance. The `plus` chapter says on which they were tuned.
WIDTH = 7  # candidates for each node
DEPTH = 25  # 3-opt steps in a chain
ASCENT = 30  # rounds of penalties
WALK = 100  # steps between two cuts of a kick
HOT, COLD = 6.0, 0.4  # temperatures, in mean edges
CYCLE = 8  # kicks for each city, from hot to cold
BATCH = 200  # kicks of each thread between two merges, at least
SECONDS_PER_CITY = 1e-4  # with a tighter time limit, the Delaunay graph is not worth its time
POWER = 1; SHARE = 1; RESET = 0

Part = Literal["ants", "chains", "alpha", "walks", "heat", "merging"]


@parameters
class Plus(Parameters):
    """aco-dsa-plus has nothing to tune, only a budget.

    Attributes:
        kicks: The budget. By default it follows the number of cities, unless a time limit is given.
        without: Parts to leave out, for the book's measurement of what each is worth.
    """

    kicks: Count | None = None
    without: Annotated[tuple[Part, ...], BeforeValidator(lambda v: v.split(",") if isinstance(v, str) else v)] = ()


def search(run: Run, plus: Plus) -> None:
    """Each step leaves a tour behind, so that the run can be halted at any time."""
    run.begin("start")
    atlas = Atlas.of(run.instance.space, run.route)
    order, work = _first_order(run, plus, atlas)
    tour, costs = atlas.with_gate(order)
    run.end(atlas.as_given(tour), work)
    run.log(0, run.stages[-1].length, run.stages[-1].length)

    run.begin("candidates")
    edge = atlas.mean_edge(tour)
    candidates = unless_halted(run, lambda: _candidates(run, plus, atlas, costs, tour, edge))
    if candidates is None or run.halted:
        return
    run.end(run.stages[-1].tour, 0)

    run.begin("annealing")
    depth, threads = 1 if "chains" in plus.without else DEPTH, max(1, min(run.threads, len(tour) // 20, 64))
    searchers = [new_searcher(new_ring(costs, tour), candidates, depth, 1e-9 * edge, run.signal) for _ in range(threads)]
    descend(searchers[0])
    tour, kicks = _anneal(run, plus, atlas, searchers)
    run.end(atlas.as_given(tour), kicks)


def _first_order(run: Run, plus: Plus, atlas: Atlas) -> tuple[Ints, int]:
    """The user's tour or one of our own, and the ant steps that it took."""
    plain = np.arange(run.instance.n)
    if run.initial is not None:
        return atlas.nodes[run.initial], 0
    if "ants" in plus.without:
        return greedy_tour(atlas.space, atlas.points, plain), 0
    edge, rng = atlas.mean_edge(plain), new_rng(run.seed)
    return unless_halted(run, lambda: cluster_tour(atlas.space, atlas.points, edge, rng, run.signal)) or (plain, 0)


def _candidates(run: Run, plus: Plus, atlas: Atlas, costs: Costs, tour: Ints, edge: float) -> Candidates:
    """Under a time limit, this stops refining once it has used a sixth of what is left."""
    began, n = time.perf_counter(), run.instance.n

    def seconds_left() -> float:
        return (run.deadline or math.inf) - time.perf_counter()

    def give_up() -> bool:
        return run.halted or 5 * (time.perf_counter() - began) > seconds_left()

    graph = sparse_graph(atlas.space, atlas.points, seconds_left() > SECONDS_PER_CITY * n)
    edges = distinct(graph, tour_edges(tour), gate_edges(n, len(tour)))
    return choose_candidates(costs, edges, edge, WIDTH, 0 if "alpha" in plus.without else ASCENT, give_up)


class Thermostat:
    """Cools from hot to cold again and again. The last cycle ends with the budget."""

    def __init__(self, run: Run, kicks: int | None) -> None:
        n = run.instance.n
        self.run, self.cycle, self.began = run, CYCLE * n, time.perf_counter()
        self.kicks: float = kicks or (math.inf if run.deadline else min(50 * n, 25_000 + 2 * n))
        self.cycle_began = 0

    def kicks_left(self, done: int) -> float:
        """By the budget, and by the clock at the pace so far."""
        now, deadline = time.perf_counter(), self.run.deadline
        return min(self.kicks - done, done * (deadline - now) / (now - self.began) if deadline and done else math.inf)

    def temperature(self, done: int) -> float:
        """In mean edges. A cycle too short to cool down in starts cooler."""
        left = max(1.0, self.kicks_left(done))
        if done - self.cycle_began >= self.cycle and left > self.cycle / 2:
            self.cycle_began = done
        spent = done - self.cycle_began
        length = spent + left if spent + left < 1.5 * self.cycle else self.cycle
        return HOT * min(1.0, length / self.cycle) ** POWER * (COLD / HOT) ** min(1.0, spent / length) if done else 0.0


def _anneal(run: Run, plus: Plus, atlas: Atlas, searchers: list[Searcher]) -> tuple[Ints, int]:
    """Return the best tour, and the kicks made.

    In each round, every thread kicks the same tour in a region of its own. Their changes are merged
    into the next tour, and whatever is better in that is merged into the best.
    """
    costs, threads = searchers[0].ring.costs, len(searchers)
    best = tour = searchers[0].ring.order.astype(np.int64)
    n, edge, thermostat, done = len(tour), atlas.mean_edge(tour), Thermostat(run, plus.kicks), 0
    rngs, walk = [new_rng(run.seed, 1 + t) for t in range(threads)], 0 if "walks" in plus.without else WALK
    least = _cost(costs, best)
    offset = least - run.instance.length(atlas.as_given(best), closed=not run.route.open)

    def kick(t: int, tour: Ints, first: int, kicks: int, temperature: float) -> tuple[Ints, int]:
        set_tour(searchers[t].ring, tour)
        region = first + t * n // threads, n // threads
        made = anneal(searchers[t], region, (kicks + t) // threads, walk, temperature, rngs[t])
        return searchers[t].ring.order.astype(np.int64), made

    with ThreadPoolExecutor(threads) as pool:
        while done < thermostat.kicks and not run.halted:
            temperature = 0.0 if "heat" in plus.without else edge * thermostat.temperature(done)
            kicks = int(min(threads * max(BATCH, n // 32), thermostat.kicks - done))
            round_ = tour, below(rngs[0], n), kicks, temperature
            others = [pool.submit(kick, t, *round_) for t in range(1, threads)]
            results = [kick(0, *round_), *(other.result() for other in others)]
            tour = results[0][0]
            for theirs, _ in results[1:]:
                tour = merge(costs, tour, theirs, run.signal, ancestor=round_[0])
            done, length = done + sum(made for _, made in results), _cost(costs, tour)
            better, worse = (tour, best) if length < least else (best, tour)
            best = better if "merging" in plus.without else merge(costs, better, worse, run.signal)
            least = _cost(costs, best)
            progress = done / (done + max(0.0, thermostat.kicks_left(done)) or 1)
            run.signal[1] = 1000 * progress
            run.log(done, length - offset, least - offset, temperature)
            if len(run.snapshots) < progress * run.frames:
                run.snapshot(done, atlas.as_given(best))
    return best, done


def _cost(costs: Costs, tour: Ints) -> float:
    return float(edge_costs(costs, tour_edges(tour)).sum())


PLUS = Method(search, Plus(), max_cities=200_000, finds_paths=True, takes_tour=True)
