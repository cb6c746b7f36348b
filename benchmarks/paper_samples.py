"""One family's share of the paper's experiments."""

from dataclasses import dataclass
from statistics import fmean

from allocation.solver import FAMILIES, Goal, Method, generate
from benchmarks.contenders import run_placewell
from benchmarks.report import progress


@dataclass(frozen=True, kw_only=True)
class Extremes:
    """Mean sizes of the smallest and largest stable allocations found, and how many are proved."""

    instances: int
    smallest: float
    largest: float
    smallest_proved: int
    largest_proved: int
    approximation_over_largest: float

    @property
    def smallest_text(self) -> str:
        return f"{'≤ ' if self.smallest_proved < self.instances else ''}{self.smallest:,.1f}"

    @property
    def largest_text(self) -> str:
        return f"{'≥ ' if self.largest_proved < self.instances else ''}{self.largest:,.1f}"


@dataclass(frozen=True, kw_only=True)
class Sample:
    family: str
    approximation: float
    seconds: float
    exact: Extremes | None


def take_sample(family: str, instances: int, exact_instances: int, time_limit: float) -> Sample:
    progress(family)
    sizes, times, smallest, largest = [], [], [], []
    for seed in range(instances):
        instance = generate(FAMILIES[family], seed=seed)
        result, seconds = run_placewell(instance, Method.APPROX, Goal.SIZE, seed)
        sizes.append(result.placed)
        times.append(seconds)
        if seed < exact_instances:
            smallest.append(
                run_placewell(instance, Method.EXACT, Goal.MIN_SIZE, seed, time_limit)[0]
            )
            largest.append(run_placewell(instance, Method.EXACT, Goal.SIZE, seed, time_limit)[0])
    exact = None
    if largest:
        exact = Extremes(
            instances=len(largest),
            smallest=fmean(result.placed for result in smallest),
            largest=fmean(result.placed for result in largest),
            smallest_proved=sum(result.optimal for result in smallest),
            largest_proved=sum(result.optimal for result in largest),
            approximation_over_largest=fmean(
                sizes[seed] / result.placed for seed, result in enumerate(largest)
            ),
        )
    return Sample(family=family, approximation=fmean(sizes), seconds=fmean(times), exact=exact)
