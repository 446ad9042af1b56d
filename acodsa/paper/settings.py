"""Default settings: the paper's on its own instances, and from size and scale on any other."""

import csv
from functools import cache

from acodsa.instance import Instance
from acodsa.paths import DATA
from acodsa.tours import typical_edge

TABLE_3 = {"start_temperature": 300, "end_temperature": 1, "moves_per_level": 100}

# Table 4 prints a1 = 0.01 and p1 = 1 to 20. Since p is a probability, we read the two as swapped.
TABLE_4_COLUMNS = {
    "size": "clusters",
    "a0": "first_a",
    "p0": "first_p",
    "rho0": "first_cooling",
    "L0": "first_moves_per_level",
    "T_end0": "first_end_temperature",
    "p1": "second_a",
    "a1": "second_p",
    "rho1": "second_cooling",
    "L1": "second_moves_per_level",
    "T_end1": "second_end_temperature",
}


@cache
def table_4() -> dict[str, dict[str, float]]:
    """The paper's settings for each of its 22 instances, under our parameter names."""
    rows = csv.DictReader((DATA / "paper" / "table4_parameters.csv").read_text().splitlines())
    return {
        row["instance"]: {name: float(row[column]) for column, name in TABLE_4_COLUMNS.items()}
        for row in rows
    }


def annealer_settings(instance: Instance) -> dict[str, float]:
    """The schedule of SA, MSA-1 and MSA."""
    if instance.known_as in table_4():
        return dict(TABLE_3)
    edge = typical_edge(instance.matrix())
    return {
        "start_temperature": edge,
        "end_temperature": edge / 300,
        "moves_per_level": max(100, instance.n),
    }


def hybrid_settings(instance: Instance) -> dict[str, float]:
    """ACO-DSA's settings. Off the paper's instances they follow Table 4's typical proportions."""
    if instance.known_as in table_4():
        return table_4()[instance.known_as]
    edge, clusters = typical_edge(instance.matrix()), (instance.n + 7) // 8
    return {
        "clusters": clusters,
        "first_moves_per_level": max(1, clusters // 5),
        "first_end_temperature": edge / 50,
        "second_a": 2 if instance.n < 150 else 10,
        "second_moves_per_level": max(100, instance.n),
        "second_end_temperature": edge / 200,
    }
