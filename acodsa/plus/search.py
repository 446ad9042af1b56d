"""aco-dsa-plus from start to end: a first tour, candidate lists, and the annealing."""

import math
import time
from typing import Annotated, Literal

import numpy as np

from acodsa.jit import Ints
from acodsa.methods import Method
from acodsa.parameters import COMMA_SEPARATED, Count, Parameters, parameters
from acodsa.plus.atlas import Atlas
from acodsa.plus.candidates import choose_candidates
from acodsa.plus.costs import Costs, tour_edges
from acodsa.plus.graph import distinct, gate_edges, sparse_graph
from acodsa.plus.repair import Candidates, descend, new_searcher
from acodsa.plus.ring import new_ring
from acodsa.plus.rounds import Budget, anneal_in_rounds
from acodsa.plus.start import cluster_tour, greedy_tour
from acodsa.rng import new_rng
from acodsa.run import Run
from acodsa.watch import unless_halted

# The same for every instance. The `plus` chapter says on which they were tuned.
WIDTH = 7  # candidates for each node
DEPTH = 25  # 3-opt steps in a chain
ASCENT = 40  # rounds of penalties
SECONDS_PER_CITY = 1e-4  # with a tighter time limit, the Delaunay graph is not worth its time

Part = Literal["ants", "chains", "alpha", "walks", "heat", "merging"]


@parameters
class Plus(Parameters):
    """aco-dsa-plus has nothing to tune, only a budget.

    Attributes:
        kicks: The budget. By default it follows the number of cities, unless a time limit is given.
        without: Parts to leave out, for the book's measurement of what each is worth.
    """

    kicks: Count | None = None
    without: Annotated[tuple[Part, ...], COMMA_SEPARATED] = ()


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
    depth, threads = (
        1 if "chains" in plus.without else DEPTH,
        max(1, min(run.threads, len(tour) // 20, 64)),
    )
    searchers = [
        new_searcher(new_ring(costs, tour), candidates, depth, 1e-9 * edge, run.signal)
        for _ in range(threads)
    ]
    descend(searchers[0])
    tour, kicks = anneal_in_rounds(run, atlas, searchers, Budget(run, plus.kicks), plus.without)
    run.end(atlas.as_given(tour), kicks)


def _first_order(run: Run, plus: Plus, atlas: Atlas) -> tuple[Ints, int]:
    """The user's tour or one of our own, and the ant steps that it took."""
    plain = np.arange(run.instance.n)
    if run.initial is not None:
        return atlas.nodes[run.initial], 0
    if "ants" in plus.without:
        return greedy_tour(atlas.space, atlas.points, plain), 0
    edge, rng = atlas.mean_edge(plain), new_rng(run.seed)
    return unless_halted(
        run, lambda: cluster_tour(atlas.space, atlas.points, edge, rng, run.signal)
    ) or (plain, 0)


def _candidates(
    run: Run, plus: Plus, atlas: Atlas, costs: Costs, tour: Ints, edge: float
) -> Candidates:
    """Under a time limit, this stops refining once it has used a sixth of what is left."""
    began, n = time.perf_counter(), run.instance.n

    def seconds_left() -> float:
        return (run.deadline or math.inf) - time.perf_counter()

    def give_up() -> bool:
        return run.halted or 5 * (time.perf_counter() - began) > seconds_left()

    graph = sparse_graph(atlas.space, atlas.points, seconds_left() > SECONDS_PER_CITY * n)
    edges = distinct(graph, tour_edges(tour), gate_edges(n, len(tour)))
    return choose_candidates(
        costs, edges, edge, WIDTH, 0 if "alpha" in plus.without else ASCENT, give_up
    )


PLUS = Method(search, Plus(), max_cities=200_000, finds_paths=True, takes_tour=True)
