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
from allocation.solver._mip.program import Vector

_WHOLE_WITHIN = 1e-6


def is_fractional(values: Vector) -> Mask:
    return np.greater(np.abs(values - np.round(values)), _WHOLE_WITHIN)


@dataclass
class _Branch:
    column: int
    side: int
    fraction: float
    bound: float
    is_last: bool = False


class Tree:
    def __init__(self, relaxation: Relaxation, work: Work) -> None:
        self._relaxation, self._work = relaxation, work
        self._whole = np.flatnonzero(relaxation.program.is_whole)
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
            if not relaxation.solve(until, below=best - 0.95):
                continue
            bound = min(relaxation.value, best)
            self._learn(bound)
            if whole_floor(bound) >= best:
                self._backtrack(best)
                continue
            values = relaxation.values()
            fractions = values[self._whole]
            is_open = is_fractional(fractions)
            if not is_open.any():
                self._backtrack(round(bound))
                return np.round(values)
            self._branch(fractions, is_open, bound)
        return None

    def _branch(self, fractions: Vector, is_open: Mask, bound: float) -> None:
        typical = (self._rises.sum() + 1) / (self._trials.sum() + 1)
        rates = np.where(self._trials, self._rises / np.maximum(self._trials, 1), typical)
        down, up = rates * np.array([fractions, 1 - fractions]) + 1e-3
        column = int(np.argmax(is_open * down * up))
        side = int(up[column] <= down[column])
        self._path.append(_Branch(column, side, fractions[column], bound))
        self._relaxation.confine(self._whole[column], side, side)

    def _learn(self, bound: float) -> None:
        if self._path:
            branch = self._path[-1]
            moved = abs(branch.side - branch.fraction)
            self._rises[branch.side, branch.column] += max(0, bound - branch.bound) / moved
            self._trials[branch.side, branch.column] += 1

    def _backtrack(self, best: int) -> None:
        path = self._path
        while path and (path[-1].is_last or whole_floor(path[-1].bound) >= best):
            self._relaxation.confine(self._whole[path.pop().column], 0, 1)
        if path:
            branch = path[-1]
            branch.side, branch.is_last = 1 - branch.side, True
            self._relaxation.confine(self._whole[branch.column], branch.side, branch.side)
        else:
            self.exhausted = True
