"""The few edges at each node that the search may add."""

from collections.abc import Callable

import numpy as np

from acodsa.jit import Floats, Ints, kernel
from acodsa.plus.costs import Costs, edge_costs
from acodsa.plus.one_tree import alphas, ascend, without_ties
from acodsa.plus.repair import Candidates


def choose_candidates(
    costs: Costs, edges: Ints, edge: float, width: int, rounds: int, give_up: Callable[[], bool]
) -> Candidates:
    """Set the penalties, and keep the edges of least alpha. With no rounds, keep the shortest."""
    n, lengths = len(costs.penalties), without_ties(edge_costs(costs, edges), edge)
    ranks = lengths
    if rounds and not give_up():
        costs.penalties[:] = ascend(edges, lengths, np.zeros(n), 2 * edge, rounds, give_up)
        ranks = alphas(edges, lengths, costs.penalties) + 1e-6 * lengths
    # A node with too few edges is padded with itself, at a price that no gain can pay.
    candidates = Candidates(
        np.repeat(np.arange(n, dtype=np.uint32), width).reshape(n, width),
        np.full((n, width), np.inf),
    )
    _deal(candidates, edges, edge_costs(costs, edges), np.argsort(ranks))
    return candidates


@kernel
def _deal(candidates: Candidates, edges: Ints, prices: Floats, best_first: Ints) -> None:
    """Give each node its first few edges, and keep them sorted by price."""
    nodes, paid = candidates
    for e in best_first:
        for side in range(2):
            a, k = edges[e, side], nodes.shape[1] - 1
            if paid[a, k] < np.inf:
                continue
            while k and paid[a, k - 1] > prices[e]:
                nodes[a, k], paid[a, k] = nodes[a, k - 1], paid[a, k - 1]
                k -= 1
            nodes[a, k], paid[a, k] = edges[e, 1 - side], prices[e]
