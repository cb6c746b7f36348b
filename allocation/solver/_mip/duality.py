"""What a relaxation's dual values prove, worked out here so that no solver's tolerance counts."""

import math
from dataclasses import replace

import numpy as np

from allocation.solver._core.pairs import Mask
from allocation.solver._mip.program import Program, Vector

# Far above the rounding error of our own sums, and far below the 1 between two whole costs.
_MARGIN = 1e-3


def whole_floor(bound: float) -> int:
    """Rounding up from slightly lower keeps a bound honest."""
    return math.ceil(bound - _MARGIN - 1e-8 * abs(bound))


class Prices:
    """Any price for each row gives a bound, and the relaxation's dual values give the best.

    A solution costs `bound`, plus each row's price for each unit of its slack, plus each
    column's reduced cost for each unit that it lies from its cheaper end.
    """

    def __init__(self, program: Program, duals: Vector) -> None:
        self._program = program
        side = np.where(duals > 0, program.low, program.high)
        self._side = np.where(np.isfinite(side), side, 0)
        self._of_row = np.where(np.isfinite(side), duals, 0)
        self._of_column: Vector = program.costs - self._of_row @ program.matrix
        self.cheaper_ends: Vector = np.where(self._of_column < 0, program.most, 0)
        self.bound = float(
            (self._of_row * self._side).sum() + (self._of_column * self.cheaper_ends).sum()
        )

    def in_doubt(self, cost: int) -> Mask:
        """A solution that costs no more than this has every other column at its cheaper end."""
        return np.abs(self._of_column) <= self._spare(cost)

    def tightened(self, cost: int) -> Program:
        """The program with no slack in the rows where such a solution can afford none."""
        program, is_tight = self._program, np.abs(self._of_row) > self._spare(cost)
        return replace(
            program,
            low=np.where(is_tight, self._side, program.low),
            high=np.where(is_tight, self._side, program.high),
        )

    def _spare(self, cost: int) -> float:
        return max(0, cost - self.bound) + _MARGIN + 1e-8 * abs(cost)
