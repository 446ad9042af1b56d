"""What a run found, and how it got there."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from acodsa.instance import Instance
from acodsa.jit import Floats, Ints
from acodsa.parameters import Parameters
from acodsa.route import Route


@dataclass(frozen=True, eq=False)
class Stage:
    """The best tour at the end of one stage, and what that stage alone cost."""

    name: str
    tour: Ints = field(repr=False)
    length: float
    seconds: float
    cpu_seconds: float  # of the method's threads and programs, and of no other work
    work: int
    details: dict[str, Any] = field(repr=False)  # such as start_temperature, clusters, ends


@dataclass(frozen=True, eq=False)
class Snapshot:
    """One frame of an animation."""

    stage: str
    work: int
    tour: Ints
    trails: Floats | None = None  # the pheromone, for colonies


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The outcome of `solve`."""

    instance: Instance
    method: str
    params: Parameters
    seed: int
    route: Route
    stages: tuple[Stage, ...]
    history: dict[str, np.ndarray]  # columns: stage, work, length, best, temperature
    snapshots: tuple[Snapshot, ...]
    seconds: float
    stopped: str | None  # "time limit" or "interrupt" if the method was cut short
    lower_bound: float | None = None  # no route of this shape is shorter
    # A row for each better tour: the processor seconds until it was found, and its length
    improvements: Floats = field(default_factory=lambda: np.empty((0, 2)))

    @property
    def tour(self) -> Ints:
        """The cities' positions in visiting order. The first is not repeated."""
        return self.stages[-1].tour

    @property
    def length(self) -> float:
        """The route's length, recomputed from the tour."""
        return self.stages[-1].length

    @property
    def work(self) -> int:
        """The proposals and ant steps made."""
        return sum(stage.work for stage in self.stages)

    @property
    def gap(self) -> float | None:
        """Percent above the published optimum (the paper's Eq. 14), or None if there is none."""
        optimum = self.instance.optimum
        return None if not optimum or self.route.open else 100 * (self.length - optimum) / optimum

    @property
    def guarantee(self) -> float | None:
        """The most, in percent, that the route can be above the best possible."""
        if self.lower_bound is not None and self.length <= self.lower_bound:
            return 0.0
        return 100 * (self.length / self.lower_bound - 1) if self.lower_bound else None

    @property
    def missing_roads(self) -> list[tuple[int, int]]:
        """The route's legs, as pairs of positions, whose huge distance seems to mean "no road"."""
        marked = self.instance.legs(self.tour, not self.route.open) >= self.instance.no_road
        ends = np.column_stack([self.tour, np.roll(self.tour, -1)])[np.flatnonzero(marked)]
        return [(a, b) for a, b in ends.tolist()]

    @property
    def details(self) -> dict[str, Any]:
        """The details of all stages; where two have the same name, the later one's."""
        return {name: value for stage in self.stages for name, value in stage.details.items()}

    @property
    def clusters(self) -> list[Ints] | None:
        """The cities of each cluster, in the best order found, for methods that form clusters."""
        return self.details.get("clusters")

    @property
    def ends(self) -> Ints | None:
        """The entry and exit city of each of those clusters."""
        return self.details.get("ends")

    def __repr__(self) -> str:
        facts = [f"length {self.length:,.10g} ({self.instance.metric} metric)"]
        if self.gap is not None:
            facts.append(f"{self.gap:.2f}% above the published optimum")
        if self.details.get("proven") is not None:
            facts.append("proven optimal" if self.details["proven"] else "no proof of optimality")
        missing = len(self.missing_roads)  # beside their marks, any percentage would look small
        if self.guarantee is not None and not self.details.get("proven") and not missing:
            facts.append(f"at most {rounded_up(self.guarantee):.2f}% above the best possible")
        if missing:
            facts.append(f"{missing} of its legs with no road")
        facts.append(
            f"{self.seconds:.2f} s" + (f", stopped by {self.stopped}" if self.stopped else "")
        )
        return f"{self.method} on {self.instance.name}, seed {self.seed}: " + ", ".join(facts)


def rounded_up(guarantee: float) -> float:
    """A guarantee in hundredths. Only the bound's own rounding error is rounded down."""
    return float(np.ceil(round(100 * guarantee, 5)) / 100)
