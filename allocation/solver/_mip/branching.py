"""Depth-first branch and bound on a relaxation.

The model is so tight that a few dives usually end the search, in a tenth of the time that a
general solver spends preparing cuts. Its work can also be counted, paused and taken up again.
"""

from dataclasses import dataclass

import numpy as np

from allocation.solver._core.clock import Work
from allocation.solver._core.pairs import Mask
from allocation.solver._mip.duality import whole_floor
from allocation.solver._mip.highs import Relaxation
from allocation.solver._mip.program import Vector, is_fractional


@dataclass
class _Branch:
    column: int
    side: int
    value: float
    limits: tuple[int, int]
    """The column's, before this branch."""
    bound: float
    is_last: bool = False


class Tree:
    def __init__(self, relaxation: Relaxation, work: Work, offset: float = 0) -> None:
        """With the offset, every solution's cost is a whole number."""
        self._relaxation, self._work, self._offset = relaxation, work, offset
        self._whole = np.flatnonzero(relaxation.program.is_whole)
        self._limits: dict[int, tuple[int, int]] = {}
        self._path: list[_Branch] = []
        # By side and column: how much the bound has risen for each unit moved, and how often.
        self._rises = np.zeros((2, len(self._whole)))
        self._trials = np.zeros((2, len(self._whole)))
        self.exhausted = False
        """Nothing is left that costs less than the best solution found or given."""

    def search(self, best: int, until: float) -> Vector | None:
        """The next solution that costs less than `best`, if one comes before the work runs out."""
        relaxation = self._relaxation
        while not self.exhausted and self._work.done < until:
            if not relaxation.solve(until, below=best - 0.95 - self._offset):
                continue
            bound = min(relaxation.value + self._offset, best)
            self._learn(bound)
            if whole_floor(bound) >= best:
                self._backtrack(best)
                continue
            values = relaxation.values()
            is_open = is_fractional(values[self._whole])
            if not is_open.any():
                self._backtrack(round(bound))
                return np.where(is_fractional(values), values, np.round(values))
            self._branch(values[self._whole], is_open, bound)
        return None

    def _branch(self, values: Vector, is_open: Mask, bound: float) -> None:
        fractions = values % 1
        typical = (self._rises.sum() + 1) / (self._trials.sum() + 1)
        rates = np.where(self._trials, self._rises / np.maximum(self._trials, 1), typical)
        down, up = rates * np.array([fractions, 1 - fractions]) + 1e-3
        column = int(np.argmax(is_open * down * up))
        side = int(up[column] <= down[column])
        limits = self._limits.get(column, (0, self._relaxation.program.most[self._whole[column]]))
        self._path.append(_Branch(column, side, values[column], limits, bound))
        self._follow(self._path[-1])

    def _follow(self, branch: _Branch) -> None:
        (low, high), below = branch.limits, int(branch.value)
        self._confine(branch.column, (below + 1, high) if branch.side else (low, below))

    def _confine(self, column: int, limits: tuple[int, int]) -> None:
        self._limits[column] = limits
        self._relaxation.confine(self._whole[column], *limits)

    def _learn(self, bound: float) -> None:
        if self._path:
            branch = self._path[-1]
            moved = abs(branch.side - branch.value % 1)
            self._rises[branch.side, branch.column] += max(0, bound - branch.bound) / moved
            self._trials[branch.side, branch.column] += 1

    def _backtrack(self, best: int) -> None:
        path = self._path
        while path and (path[-1].is_last or whole_floor(path[-1].bound) >= best):
            branch = path.pop()
            self._confine(branch.column, branch.limits)
        if path:
            branch = path[-1]
            branch.side, branch.is_last = 1 - branch.side, True
            self._follow(branch)
        else:
            self.exhausted = True
