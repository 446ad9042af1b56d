"""The search of aco-dsa-plus under the name that the first release's notebooks show."""

from acodsa.plus.kicks import kick_and_repair
from acodsa.plus.repair import Searcher
from acodsa.rng import Rng


def anneal(
    searcher: Searcher, region: tuple[int, int], kicks: int, walk: int, temperature: float, rng: Rng
) -> int:
    """Kick and repair. It ignores region, walk and temperature."""
    kick_and_repair(searcher, kicks, rng)
    return kicks
