"""A benchmark under the name by which dd36656's notebook and records know it."""

from acodsa.study.running.benchmarks import Rows, one_way_streets


def _one_way_streets() -> Rows | None:
    return one_way_streets()
