"""One family's share of the paper's experiments."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt
from statistics import fmean, stdev

from allocation.solver import FAMILIES, Goal, Method, generate
from benchmarks.contenders import run_placewell
from benchmarks.report import progress


@dataclass(frozen=True)
class Found:
    """The sizes found by one method, in order of seed, and how many of them are proved."""

    sizes: Sequence[int]
    proved: int

    @property
    def mean(self) -> float:
        return fmean(self.sizes)

    @property
    def standard_error(self) -> float | None:
        return stdev(self.sizes) / sqrt(len(self.sizes)) if len(self.sizes) > 1 else None

    @property
    def all_proved(self) -> bool:
        return self.proved == len(self.sizes)

    def share_of(self, other: "Found") -> float:
        """The mean ratio over the instances that both have solved."""
        return fmean(mine / theirs for mine, theirs in zip(self.sizes, other.sizes, strict=False))


@dataclass(frozen=True, kw_only=True)
class Sample:
    family: str
    approximation: Found
    smallest: Found
    largest: Found
    seconds: float
    """The approximation's mean time."""


def take_sample(family: str, instances: int, exact_instances: int, time_limit: float) -> Sample:
    progress(family)
    sizes, times = [], []
    exact: dict[Goal, list[int]] = {Goal.MIN_SIZE: [], Goal.SIZE: []}
    proved = dict.fromkeys(exact, 0)
    for seed in range(instances):
        instance = generate(FAMILIES[family], seed=seed)
        result, seconds = run_placewell(instance, Method.APPROX, Goal.SIZE, seed)
        sizes.append(result.placed)
        times.append(seconds)
        for goal in exact if seed < exact_instances else ():
            result, _ = run_placewell(instance, Method.EXACT, goal, seed, time_limit)
            exact[goal].append(result.placed)
            proved[goal] += result.optimal
    return Sample(
        family=family,
        approximation=Found(sizes, proved=0),
        smallest=Found(exact[Goal.MIN_SIZE], proved[Goal.MIN_SIZE]),
        largest=Found(exact[Goal.SIZE], proved[Goal.SIZE]),
        seconds=fmean(times),
    )
