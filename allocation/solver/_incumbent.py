"""The best matching found so far, and what has been proved about it."""

from collections.abc import Callable

from allocation.solver._bounds import size_bounds
from allocation.solver._checker import check
from allocation.solver._instance import Instance
from allocation.solver._options import Goal
from allocation.solver._pairs import Matching, Pairs
from allocation.solver._result import Progress, Result, SolverError, Stage


class Incumbent:
    """Every matching passes the checker here, on its only way into a result."""

    def __init__(
        self,
        instance: Instance,
        pairs: Pairs,
        goal: Goal,
        first: Matching,
        on_progress: Callable[[Progress], None],
    ) -> None:
        self._instance, self._pairs, self._goal = instance, pairs, goal
        self._on_progress = on_progress
        self._stage = Stage.APPROXIMATING
        self._pinned_choice_sum = sum(
            instance.choice_number(student, project) or 0
            for student, project in instance.pins.items()
        )
        self._adopt(first)
        self.lower_bound, self.upper_bound = size_bounds(pairs, self.placed)
        self._choice_sum_proved = False
        self.timed_out = False

    @property
    def size_is_optimal(self) -> bool:
        return self.placed == (
            self.lower_bound if self._goal is Goal.MIN_SIZE else self.upper_bound
        )

    @property
    def is_optimal(self) -> bool:
        if self._goal is Goal.CHOICES and self.size_is_optimal:
            return self._choice_sum_proved or self.choice_sum == self.placed
        return self.size_is_optimal

    def enter(self, stage: Stage) -> None:
        self._stage = stage
        self._report()

    def offer(self, matching: Matching) -> None:
        """Keep `matching` if it is better for the goal."""
        if self._cost(matching) < self._cost(self.matching):
            self._adopt(matching)
            self._report()

    def prove_at_most(self, size: int) -> None:
        if self.placed <= size < self.upper_bound:
            self.upper_bound = size
            self._report()

    def prove_at_least(self, size: int) -> None:
        if self.lower_bound < size <= self.placed:
            self.lower_bound = size
            self._report()

    def prove_choice_sum_at_least(self, choice_sum: int) -> None:
        """A bound on the stable matchings that place as many as this one."""
        self._choice_sum_proved |= choice_sum >= self.choice_sum

    def result(self) -> Result:
        pinned = len(self._instance.pins)
        return Result(
            allocation=self._allocation,
            placed=self.placed + pinned,
            choice_sum=self.choice_sum + self._pinned_choice_sum,
            upper_bound=self.upper_bound + pinned,
            lower_bound=self.lower_bound + pinned,
            optimal=self.is_optimal,
            timed_out=self.timed_out,
        )

    def _cost(self, matching: Matching) -> tuple[int, int]:
        placed, choice_sum = self._pairs.size_and_choice_sum(matching)
        return (placed if self._goal is Goal.MIN_SIZE else -placed), choice_sum

    def _adopt(self, matching: Matching) -> None:
        allocation = dict.fromkeys(self._instance.students) | self._pairs.allocation(matching)
        allocation |= self._instance.pins
        verdict = check(self._instance, allocation)
        if not verdict.stable:
            raise SolverError(
                f"The checker refused the solver's answer: {len(verdict.blocking_pairs)} "
                f"blocking pairs, {len(verdict.violations)} other violations."
            )
        self.matching, self._allocation = matching, allocation
        self.placed, self.choice_sum = self._pairs.size_and_choice_sum(matching)

    def _report(self) -> None:
        self._on_progress(Progress(stage=self._stage, best=self.result()))
