"""What a relaxation's dual values prove, worked out here so that no solver's tolerance counts."""

import math
from dataclasses import replace

import numpy as np

from allocation.solver._core.pairs import Mask
from allocation.solver._mip.program import Program, Vector, is_fractional

# Far above the rounding error of our own sums, and far below the 1 between two whole costs.
_MARGIN = 1e-3
_NO_PRICE = 1e-9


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
        self._of_row = np.where(np.isfinite(side) & (np.abs(duals) > _NO_PRICE), duals, 0)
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

    def confined(self, cost: int) -> Program:
        """Tightened, and with the columns held at 0 that such a solution cannot afford."""
        most = np.where(self.in_doubt(cost), self._program.most, self.cheaper_ends)
        return replace(self.tightened(cost), most=most)

    def core(self, cost: int) -> tuple[Program, int]:
        """The part that the fractional prices hang on, and the least that all the rest costs.

        A row with no price adds nothing to the bound, and without those rows a program falls
        apart. If the core and the rest cannot come to `cost`, neither can the whole.
        """
        program, is_free = self.tightened(cost), self.in_doubt(cost)
        is_priced = self._of_row != 0
        part_of = program.with_only(is_priced).parts(is_free)
        has_fraction = abs(program.matrix).T @ is_fractional(self._of_row) > 0
        inside = is_free & np.isin(part_of, part_of[is_free & has_fraction])
        rows = program.rows_using(inside) & ~program.rows_using(is_free & ~inside)
        core = program.with_only(rows).part(inside, self.cheaper_ends)
        return core, whole_floor(self.bound - Prices(core, self._of_row[rows]).bound)

    def _spare(self, cost: int) -> float:
        return max(0, cost - self.bound) + _MARGIN + 1e-8 * abs(cost)
