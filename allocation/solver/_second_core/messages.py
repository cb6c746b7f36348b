"""What the two processes send each other, as pickles."""

from dataclasses import dataclass

from allocation.solver._core.objectives import Objective
from allocation.solver._core.pairs import Column, Matching, Pairs


@dataclass(frozen=True)
class CostTable:
    """An objective's costs by pair. The function that gave them might not pickle."""

    costs: Column

    def __call__(self, pairs: Pairs, which: Column) -> Column:
        return self.costs[which]


@dataclass(frozen=True)
class Question:
    """How low can the last objective go, with the others no worse than in `start`?"""

    pairs: Pairs
    objectives: list[Objective]
    floors: list[float]
    start: Matching
    by_cutoffs: bool


@dataclass(frozen=True)
class News:
    """With neither a floor nor a matching, it only finds out whether anyone is listening."""

    floor: tuple[tuple[int, ...], int] | None = None
    matching: Matching | None = None
