"""aco-dsa-plus: the outline of ACO-DSA with a far stronger move, and a lower bound."""
