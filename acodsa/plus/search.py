"""aco-dsa-plus from start to end."""

import time
from concurrent.futures import ThreadPoolExecutor
from typing import Literal

import numpy as np
from scipy.spatial import KDTree

from acodsa.distance import EXPLICIT
from acodsa.jit import Floats, Ints
from acodsa.methods import Method
from acodsa.parameters import Count, Parameters, parameters
from acodsa.plus.candidates import choose_candidates
from acodsa.plus.costs import Costs, edge_costs, route_costs, tour_edges
from acodsa.plus.graph import distinct, embed, gate_edges, sparse_graph
from acodsa.plus.kicks import anneal
from acodsa.plus.merge import merge
from acodsa.plus.repair import descend, new_searcher
from acodsa.plus.ring import new_ring, set_tour
from acodsa.plus.start import cluster_tour, greedy_tour
from acodsa.rng import new_rng
from acodsa.route import Route
from acodsa.run import Run

K = dict(width=5, depth=6, walk=10, hot=0.1, cold=0.02, rounds=100, cycle=1e9, batch=500, greedy=0, merge=1, reset=0, step=0.1)

@parameters
class Plus(Parameters):
    kicks: Count | None = None

def search(run: Run, plus: Plus) -> None:
    import acodsa.plus.candidates as C; C.STEP=K['step']
    run.begin("start")
    space = run.instance.space; n = run.instance.n
    points = embed(space)
    cities = KDTree(points, leafsize=3).indices
    points = points[cities]
    space = space._replace(data=space.data[np.ix_(cities, cities)].copy() if space.rule == EXPLICIT else space.data[cities])
    costs = route_costs(space, Route(), 0.0)
    if K['greedy']: tour = greedy_tour(space, points, np.arange(n))
    else: tour, _ = cluster_tour(space, points, edge_costs(costs, tour_edges(np.arange(n))).mean()/2, new_rng(run.seed), run.signal)
    run.end(cities[tour], 0); run.begin("cand")
    edge = edge_costs(costs, tour_edges(tour)).mean()
    edges = distinct(sparse_graph(space, points), tour_edges(tour))
    cand = choose_candidates(costs, edges, edge, K['width'], K['rounds'], lambda: False)
    run.end(cities[tour], 0); run.begin("desc")
    ss = [new_searcher(new_ring(costs, tour), cand, K['depth'], 1e-9*edge, run.signal) for _ in range(run.threads)]
    descend(ss[0]); best = cur = ss[0].ring.order.astype(np.int64)
    run.end(cities[best], 0); run.begin("ann")
    L = lambda t: edge_costs(costs, tour_edges(t)).sum()
    edge = run.stages[-1].length/n
    rngs = [new_rng(run.seed, t+1) for t in range(run.threads)]
    t0 = time.perf_counter(); done = 0; bl = L(best); rg=np.random.default_rng(run.seed); cs=0; cf=0
    with ThreadPoolExecutor(run.threads) as pool:
        while not run.halted:
            f = (time.perf_counter()-t0)/(run.deadline-t0)
            ph = (f-cf)/(1-cf)
            ph = max(ph, (done-cs)/(K['cycle']*n))
            if ph>=1 and f<1:
                cs,cf,ph=done,f,0
                if K['reset']==1: cur=best
                if K['reset']==2:
                    set_tour(ss[0].ring, cluster_tour(space, points, edge, rngs[0], run.signal)[0]); ss[0].ring.written[0]=0; descend(ss[0]); cur=ss[0].ring.order.astype(np.int64)
            T = edge*K['hot']*(K['cold']/K['hot'])**min(ph,1)
            off = int(rg.integers(n))
            def go(t):
                set_tour(ss[t].ring, cur)
                return anneal(ss[t], (off+t*n//run.threads, n//run.threads), K['batch'], K['walk'], T, rngs[t])
            fs = [pool.submit(go, t) for t in range(1, run.threads)]
            done += go(0) + sum(x.result() for x in fs)
            new = ss[0].ring.order.astype(np.int64)
            for s in ss[1:]: new = merge(costs, new, s.ring.order.astype(np.int64), run.signal, cur)
            cur = new; cl = L(cur)
            a, b = (cur, best) if cl < bl else (best, cur)
            best = merge(costs, a, b, run.signal) if K['merge'] else a
            bl = L(best)
    run.end(cities[best], done)

PLUS = Method(search, Plus(), max_cities=200_000, finds_paths=True, takes_tour=True)
