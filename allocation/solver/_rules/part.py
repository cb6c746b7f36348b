"""The best allocation found for one part of a round, and what has been proved about it."""

from collections.abc import Callable, Sequence
from operator import ne
from random import Random

from allocation.solver._core.clock import Work
from allocation.solver._rules.levels import Kind, Level, Values, plain_floor, values_of
from allocation.solver._rules.round import Held, Round
from allocation.solver._rules.settling import Settler
from allocation.solver._rules.walk import Walk, settled


class Part:
    """A level's *floor* is its least value in any allocation as good at every earlier level."""

    def __init__(
        self,
        round_: Round,
        levels: Sequence[Level],
        start: Held,
        seed: int,
        on_change: Callable[[], None],
    ) -> None:
        self.round, self.levels = round_, levels
        self._random = Random(str(seed))
        self._on_change = on_change
        first = self._settled(start)
        self.held, self.values = list(first.state.held), values_of(levels, first)
        self._floors: list[dict[Values, int]] = [{} for _ in levels]  # by the earlier values
        self._plain_floors = [plain_floor(round_, level) for level in levels]
        self.most_placed = sum(round_.size)
        """No feasible allocation places more."""

    def number_of(self, kind: Kind) -> int:
        return [level.kind for level in self.levels].index(kind)

    def value(self, kind: Kind) -> int:
        return self.values[self.number_of(kind)]

    def floor(self, number: int) -> int:
        floors = [
            floor
            for earlier, floor in self._floors[number].items()
            if all(value <= limit for value, limit in zip(self.values, earlier, strict=False))
        ]
        if self.levels[number].kind is Kind.SIZE:
            floors.append(-self.most_placed)
        return max([self._plain_floors[number], *floors])

    @property
    def first_unproved(self) -> int:
        """The number of levels, if all are proved."""
        unproved = (
            number for number, value in enumerate(self.values) if value > self.floor(number)
        )
        return next(unproved, len(self.levels))

    @property
    def is_optimal(self) -> bool:
        return self.first_unproved == len(self.levels)

    def prove(self, earlier: Values, floor: int) -> None:
        """No allocation within the `earlier` values has less than `floor` at the next level."""
        floors = self._floors[len(earlier)]
        floors[earlier] = max(floor, floors.get(earlier, floor))
        self._on_change()

    def offer(self, settler: Settler) -> None:
        """Keep a feasible allocation if it is better."""
        if (values := values_of(self.levels, settler)) < self.values:
            self.held, self.values = list(settler.state.held), values
            self._on_change()

    def offer_settled(self, held: Held) -> float:
        """Returns the share of the applicants who had to move."""
        self.offer(settler := self._settled(held))
        return sum(map(ne, held, settler.state.held)) / len(held)

    def _settled(self, held: Held) -> Settler:
        return settled(self.round, self.levels, held, self._random)

    def walk(self, work: Work, amount: float, heat: float = 1) -> None:
        def is_enough(settler: Settler) -> bool:
            self.offer(settler)
            return self.is_optimal

        if not self.is_optimal:
            seeks_minimums = self.first_unproved < self.number_of(Kind.UNSTABLE)
            self.offer(start := self._settled(self.held))
            walk = Walk(start, self.levels, self._random)
            walk.run(work, amount, heat, is_enough, seeks_minimums=seeks_minimums)
