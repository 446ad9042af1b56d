"""Finding the subsets of cities on which a solution breaks Eq. 4."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow

UNIT = 10**6  # scipy's flows are whole numbers


def violated_subsets(graph: sparse.csr_array) -> list[np.ndarray]:
    """Masks of subsets that fewer than two edges, counted in fractions, join to the rest."""
    pieces, piece_of = connected_components(graph)
    subsets = [piece_of == piece for piece in range(pieces)] if pieces > 1 else _thin_cuts(graph)
    smaller = (subset if 2 * subset.sum() <= len(subset) else ~subset for subset in subsets)
    return list({subset.tobytes(): subset for subset in smaller}.values())


def _thin_cuts(graph: sparse.csr_array) -> list[np.ndarray]:
    """Minimum cuts between city 0 and each other city."""
    capacity, n = (graph * UNIT).rint().astype(np.int32), graph.shape[0]
    cuts, cut_off = [], np.zeros(n, bool)
    for city in range(1, n):
        if (
            not cut_off[city]
            and (flow := maximum_flow(capacity, city, 0)).flow_value < 1.999 * UNIT
        ):
            reached = breadth_first_order((capacity - flow.flow) > 0, city)[0]
            cuts.append(np.isin(np.arange(n), reached))
            cut_off |= cuts[-1]
    return cuts
