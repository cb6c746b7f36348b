"""The search at one level of the goal, and the part of it that needs only flows."""

import math
from collections.abc import Callable

import numpy as np

from allocation.solver._core.clock import Work
from allocation.solver._core.incumbent import Incumbent
from allocation.solver._core.objectives import Objective
from allocation.solver._core.pairs import Column, Matching
from allocation.solver._flow.cutoffs import Cutoffs
from allocation.solver._flow.network import best_matching

# A tiny part is sooner solved by its program than walked through.
_PAIRS_FOR_EACH_STEP = 20
_GAP_WORTH_DRIFTING = 2
_STEPS_WITHOUT_GAIN = 8


class Level:
    """It keeps a matching of its own, and looks at no later level.

    So every goal searches for the size in the same way, and places as many as `size` would.
    """

    def __init__(
        self, incumbent: Incumbent, number: int, start: Matching, work: Work, seed: int
    ) -> None:
        self.incumbent, self.number, self.work = incumbent, number, work
        self.pairs, self.objectives = incumbent.pairs, incumbent.objectives[: number + 1]
        self.random = np.random.default_rng([number, abs(seed)])
        self.matching, self.values = start, self._values_of(start)
        self.step_work = (2000 + len(self.pairs)) * (2 + number) // 2
        if any(objective.step_costs for objective in self.objectives):
            self.step_work *= 3  # their flows have many more distances to settle
        self._steps = 0
        self.hear_news: Callable[[], None] | None = None
        """Set once another process may end this level, at any moment."""

    @property
    def is_proved(self) -> bool:
        if self.hear_news:
            self.hear_news()
        return self.incumbent.is_proved(self.number)

    def take(self, matching: Matching) -> None:
        """Go on from a stable matching, unless it is worse."""
        if (values := self._values_of(matching)) <= self.values:
            # What the next level starts from must not hang on the moment at which this one ends.
            is_wanted = values < self.values or not self.hear_news
            self.matching, self.values = matching, values
            self.incumbent.offer(matching if is_wanted else self.incumbent.matching)

    def dash(
        self,
        steps: int,
        until: float = math.inf,
        pull: Column | None = None,
        start: Matching | None = None,
    ) -> None:
        """A short walk, which stops once it gains too little to meet the floor in those steps."""
        matching = self.matching if start is None else start
        for left in reversed(range(min(steps, len(self.pairs) // _PAIRS_FOR_EACH_STEP))):
            before = self._values_of(matching)[-1]
            matching = self.walk(min(until, self.work.done + 1), pull, matching)
            gain = before - self._values_of(matching)[-1]
            gap = self.values[-1] - self.incumbent.floor(self.number)
            if gap <= 0 or gap > max(_GAP_WORTH_DRIFTING, left * gain):
                return

    def walk_while_it_gains(self, until: float) -> None:
        """Each gain at the first level earns a walk as long as all that came before it."""
        start = self.work.done
        end = start + _STEPS_WITHOUT_GAIN * self.step_work
        while self.work.done < min(end, until) and not self.is_proved:
            before = self.values
            self.walk(self.work.done + 1)
            if self.values[0] < before[0]:
                end = max(end, 2 * self.work.done - start)

    def walk(
        self, until: float, pull: Column | None = None, start: Matching | None = None
    ) -> Matching:
        """Draw cutoffs and take a best flow, again and again. No step is worse than the last.

        Lots choose among equally good flows, so the walk drifts until a better one comes within
        reach. `pull` is a cost for each pair that steers the drift. By default every other step
        pulls students up their lists, which leaves fewer waiting and so eases the cutoffs.
        """
        pairs = self.pairs
        matching = self.matching if start is None else start
        upwards = np.minimum(pairs.choice - pairs.choice[pairs.first_pair[pairs.student]], 3)
        while self.work.done < until and not self.is_proved:
            self._steps += 1
            costs = self.random.integers(0, 2, len(pairs))
            costs += upwards * (self._steps % 2) if pull is None else pull
            objectives = [*self.objectives, _costing(costs)]
            limits = Cutoffs(pairs, matching).drawn(self.random)
            matching = best_matching(pairs, objectives, limits, matching, self.work.deadline)
            self.take(matching)
            self.work.add(self.step_work)
        return matching

    def _values_of(self, matching: Matching) -> tuple[int, ...]:
        return tuple(objective.value(self.pairs, matching) for objective in self.objectives)


def _costing(costs: Column) -> Objective:
    return Objective(lambda pairs, which: costs[which])
