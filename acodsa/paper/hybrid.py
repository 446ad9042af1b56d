"""ACO-DSA: clusters and ants for a first tour, an annealing over clusters, then one over cities."""

import math
from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np

from acodsa.baselines.two_opt import descend
from acodsa.errors import InputError
from acodsa.jit import Floats, Ints
from acodsa.methods import Method
from acodsa.paper.annealing import Progress, anneal
from acodsa.paper.ants import new_memory
from acodsa.paper.chain import Chain, Workspace, choose_all_paths, cluster_paths, new_chain
from acodsa.paper.cluster_annealing import Proposer, anneal_chain, try_move
from acodsa.paper.clusters import describe_clusters, k_medoids, own_clusters
from acodsa.paper.cooling import Schedule, start_temperature
from acodsa.paper.hybrid_parameters import Hybrid
from acodsa.paper.links import Links
from acodsa.paper.moves import draw_move, move_delta
from acodsa.paper.proposals import PROPOSAL, nearest_cities
from acodsa.parts import replacing
from acodsa.rng import Rng, below, new_rng, shuffle
from acodsa.run import Run
from acodsa.tours import nearest_neighbour, tour_length, typical_edge
from acodsa.trace import new_trace


def search(run: Run, hybrid: Hybrid) -> None:
    """The three stages; or the last alone, from a tour that was not made of clusters."""
    rng, history = new_rng(run.seed), None
    if run.initial is not None and not hybrid.second_annealing:
        raise InputError("a given tour goes to the second annealing, which is switched off")
    with replacing(second_proposal=(PROPOSAL, hybrid.second_proposal), **hybrid.own_parts()):
        if run.initial is not None:
            d = run.instance.matrix()
        elif hybrid.first_tour == "clusters":
            d, history = _early_stages(run, hybrid, rng)
        else:
            d = _plain_start(run, hybrid, rng)
        if hybrid.second_annealing and not (run.halted and run.stages):
            anneal_cities(run, hybrid, d, history, rng)


def _plain_start(run: Run, hybrid: Hybrid, rng: Rng) -> Floats:
    """A first tour without clusters or ants. Return the distances."""
    run.begin("initialisation")
    d = run.instance.matrix()
    tour = nearest_neighbour(d, below(rng, len(d)))
    work = descend(d, tour, run.signal) if hybrid.first_tour == "two-opt" else 0
    run.log(work, length := tour_length(d, tour), length)
    run.snapshot(work, tour)
    run.end(tour, work)
    return d


def _early_stages(run: Run, hybrid: Hybrid, rng: Rng) -> tuple[Floats, Floats | None]:
    """The stages on clusters. Return the distances, and the lengths that Eq. 16 looks at."""
    workspace, chain, length = initialise(run, hybrid, rng)
    if run.halted or not (hybrid.first_annealing or hybrid.second_annealing):
        return workspace.links.d, None
    proposer = Proposer(
        hybrid.mix(),
        rng,
        rng.copy(),
        hybrid.skip_hopeless,
        hybrid.positions == "independent",
        np.full(min(hybrid.samples, 10**6), np.nan),
    )
    if hybrid.first_annealing:
        history = first_annealing(run, hybrid, workspace, chain, length, proposer)
    else:  # Eq. 16 still needs a history
        history = lengths_after_one_move(run, hybrid, workspace, chain, length, proposer)
    return workspace.links.d, history


def initialise(run: Run, hybrid: Hybrid, rng: Rng) -> tuple[Workspace, Chain, float]:
    """Form clusters, order them greedily, and give each its ends and a path."""
    assert hybrid.clusters
    run.begin("initialisation")
    d = run.instance.matrix()
    cap = math.ceil(min(hybrid.cap / hybrid.clusters, 1) * len(d) - 1e-9)
    shared = hybrid.cluster_seed
    seed, draws = (run.seed, rng) if shared is None else (shared, new_rng(shared))
    medoids, cluster_of = (
        own_clusters(hybrid.clustering, run.instance, d, hybrid.clusters, seed)
        if hybrid.clustering
        else k_medoids(d, hybrid.clusters, cap, draws, run.signal, hybrid.medoid_rounds)
    )
    workspace = new_workspace(run, hybrid, d, cluster_of)
    chain = new_chain(greedy_order(run, hybrid, d[np.ix_(medoids, medoids)]), workspace.clusters)
    length = choose_all_paths(workspace, chain, rng)
    run.log(workspace.work[0], length, length)
    run.snapshot(workspace.work[0], _tour(workspace, chain))
    _end_stage(run, workspace, chain, medoids=medoids[chain.order])
    return workspace, chain, length


def greedy_order(run: Run, hybrid: Hybrid, between: Floats) -> Ints:
    """From a medoid, always on to the nearest. The first of k-medoids' own is a random one."""
    starts = iter(range(len(between)))
    count = len(between) if hybrid.greedy_start == "best" else 1
    orders = run.sample(count, lambda: nearest_neighbour(between, next(starts)))
    return min(orders, key=lambda order: tour_length(between, order))


def new_workspace(run: Run, hybrid: Hybrid, d: Floats, cluster_of: Ints) -> Workspace:
    """Allocate all that the proposals need, once."""
    settings = hybrid.kernel_settings(d)
    clusters = describe_clusters(hybrid.as_seen(d), cluster_of, settings)
    k, widest = clusters.members.shape
    powers = float(hybrid.link_alpha), float(hybrid.link_beta)
    on_pheromone, on_closeness = powers if hybrid.link_exponents == "prose" else powers[::-1]
    links = Links(
        d, settings.shortest, np.zeros(d.shape), np.zeros(widest**2), on_pheromone, on_closeness,
        float(hybrid.link_evaporation), float(hybrid.link_deposit), hybrid.link_draw == "together",
        hybrid.first_end == "exit",
    )  # fmt: skip
    draft, touched, work = (
        new_chain(np.arange(k), clusters),
        np.zeros(k, np.int64),
        np.zeros(1, np.int64),
    )
    return Workspace(
        clusters, links, settings, new_memory(widest), draft, touched, work, run.signal
    )


def first_annealing(
    run: Run, hybrid: Hybrid, workspace: Workspace, chain: Chain, length: float, proposer: Proposer
) -> Floats:
    """The first annealing. Return the history from which the second takes its temperature."""
    assert hybrid.first_end_temperature and hybrid.first_moves_per_level
    run.begin("first annealing")
    best, scratch = deepcopy(chain), deepcopy(chain)

    def random_length() -> float:
        shuffle(proposer.rng, scratch.order)
        return choose_all_paths(workspace, scratch, proposer.rng)

    lengths = (
        lengths_after_one_move(run, hybrid, workspace, chain, length, proposer)
        if hybrid.first_sample == "moves"
        else np.array(run.sample(hybrid.samples, random_length))
    )
    start = start_temperature(lengths, hybrid.first_a, hybrid.first_p, hybrid.a_divides)
    schedule = Schedule.between(
        start, hybrid.first_end_temperature, hybrid.first_cooling, hybrid.first_moves_per_level
    ).stretched(hybrid.stretch)
    state, trace = Progress(length, length, 0, 0), new_trace(schedule.levels, run.signal)
    for span in run.spans(schedule.levels):
        state = anneal_chain(workspace, chain, best, state, schedule, span, proposer, trace)
        run.snapshot(state.work, _tour(workspace, chain))
    run.log_trace(trace)
    _end_stage(run, workspace, best, start_temperature=schedule.start, levels=schedule.levels)
    history = proposer.last_lengths if hybrid.history == "proposals" else trace.rows[:, 1]
    return history[~np.isnan(history)]


def lengths_after_one_move(
    run: Run, hybrid: Hybrid, workspace: Workspace, chain: Chain, length: float, proposer: Proposer
) -> Floats:
    """The lengths of N proposals from this tour, none of which is accepted."""
    changes = run.sample(
        hybrid.samples, lambda: try_move(workspace, chain, proposer, -np.inf, True)
    )
    return length + np.array(changes)


def anneal_cities(run: Run, hybrid: Hybrid, d: Floats, history: Floats | None, rng: Rng) -> None:
    """The second annealing, from the best tour so far."""
    assert hybrid.second_a and hybrid.second_end_temperature and hybrid.second_moves_per_level
    run.begin("second annealing")
    tour = np.array(run.stages[-1].tour if run.stages else run.initial)
    if hybrid.second_temperatures:
        spacing = d[np.arange(len(d)), nearest_cities(d, 1)[:, 0]].mean() or typical_edge(d)
        start, end = (spacing * share for share in hybrid.second_temperatures)
    else:
        lengths = changes_by_one_move(run, hybrid, d, tour, rng) if history is None else history
        start = start_temperature(lengths, hybrid.second_a, hybrid.second_p, hybrid.a_divides)
        end = hybrid.second_end_temperature
    schedule = Schedule.between(start, end, hybrid.second_cooling, hybrid.second_moves_per_level)
    if hybrid.second_levels:
        schedule = schedule.stretched(hybrid.second_levels / schedule.levels)
    schedule = schedule.stretched(hybrid.stretch).following(hybrid.second_schedule, end)
    around = hybrid.neighbourhood(hybrid.second_proposal, d)
    anneal(run, d, tour, schedule, hybrid.mix(), rng, around=around)


def changes_by_one_move(run: Run, hybrid: Hybrid, d: Floats, tour: Ints, rng: Rng) -> list[float]:
    """Where no earlier stage has left Eq. 16 a history, it gets N of the paper's moves."""
    mix = hybrid.mix()
    return run.sample(hybrid.samples, lambda: move_delta(d, tour, draw_move(mix, len(d), rng)))


def _tour(workspace: Workspace, chain: Chain) -> Ints:
    return np.concatenate(cluster_paths(chain, workspace.clusters))


def _end_stage(run: Run, workspace: Workspace, chain: Chain, **details: Any) -> None:
    paths = cluster_paths(chain, workspace.clusters)
    run.end(
        np.concatenate(paths),
        workspace.work[0],
        clusters=paths,
        ends=chain.ends[chain.order],
        **details,
    )
    workspace.work[0] = 0


ACO_DSA = Method(search, Hybrid(), max_cities=6_000, takes_tour=True, effort="stretch")
# The fewest changes that make it good. The book's `readings` chapter measures each.
_CHANGES = {"second_proposal": "near", "first_annealing": False, "second_cooling": 0.999}
NEAR = replace(ACO_DSA, defaults=Hybrid().updated(_CHANGES))
