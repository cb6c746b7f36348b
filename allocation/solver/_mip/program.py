"""A PuLP problem as a matrix, which can be cut down to a neighbourhood in no time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pulp
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array, vstack
from scipy.sparse.csgraph import connected_components

from allocation.solver._core.clock import seconds_left
from allocation.solver._core.pairs import Column, Mask

Vector = NDArray[np.float64]

_WHOLE_WITHIN = 1e-6
_MOST_TERMS_IN_A_SPARSE_ROW = 40


def is_fractional(values: Vector) -> Mask:
    return np.greater(np.abs(values - np.round(values)), _WHOLE_WITHIN)


@dataclass(frozen=True)
class Program:
    """Minimise costs·x, with low <= matrix·x <= high and 0 <= x <= most."""

    matrix: csr_array
    low: Vector
    high: Vector
    most: Vector
    is_whole: Mask
    costs: Column

    @classmethod
    def of(
        cls, problem: pulp.LpProblem, variables: Sequence[pulp.LpVariable], deadline: float
    ) -> "Program":
        column_of = {id(variable): column for column, variable in enumerate(variables)}
        columns: list[int] = []
        coefficients: list[int] = []
        starts, low, high = [0], [], []
        for constraint in problem.constraints():
            seconds_left(deadline)
            columns += [column_of[id(variable)] for variable in constraint.expr]
            coefficients += constraint.expr.values()
            starts.append(len(columns))
            side = -constraint.constant
            low.append(-np.inf if constraint.sense == pulp.LpConstraintLE else side)
            high.append(np.inf if constraint.sense == pulp.LpConstraintGE else side)
        shape = (len(low), len(variables))
        matrix = csr_array((coefficients, columns, starts), shape=shape, dtype=float)
        matrix.eliminate_zeros()
        return cls(
            matrix,
            np.array(low, dtype=float),
            np.array(high, dtype=float),
            np.array([variable.upBound for variable in variables], dtype=float),
            np.array([variable.cat == pulp.LpInteger for variable in variables], dtype=bool),
            np.zeros(len(variables), dtype=np.int64),
        )

    def with_row(self, coefficients: Column, low: float, high: float) -> "Program":
        return self.with_rows(csr_array(coefficients[None].astype(float)), low, high)

    def with_rows(self, rows: csr_array, low: Vector | float, high: Vector | float) -> "Program":
        return replace(
            self,
            matrix=vstack([self.matrix, rows], "csr"),
            low=np.append(self.low, low),
            high=np.append(self.high, high),
        )

    def keeping_totals(self, costs: Column, values: Vector) -> "Program":
        """With each separate part held to what it costs in `values`."""
        columns = np.flatnonzero(costs * self.most)
        parts, row = np.unique(self.parts(self.most > 0)[columns], return_inverse=True)
        rows = csr_array((costs[columns].astype(float), (row, columns)), (len(parts), len(costs)))
        return self.with_rows(rows, rows @ values, rows @ values)

    def parts(self, is_free: Mask) -> Column:
        """By column: a number that it shares with the free columns that rows link it to."""
        rows, columns = self.matrix.shape
        links = self.matrix @ diags_array(is_free.astype(float))
        starts = np.append(np.zeros(columns, links.indptr.dtype), links.indptr)
        graph = csr_array((links.data, links.indices, starts), (columns + rows,) * 2)
        labels: Column = connected_components(graph, directed=False)[1][:columns]
        return labels

    @property
    def is_sparse(self) -> bool:
        """Presolving a few long rows, of many teams, takes long and removes little."""
        return bool(self.matrix.nnz <= _MOST_TERMS_IN_A_SPARSE_ROW * len(self.low))

    def admits(self, values: Vector) -> bool:
        if values.shape != self.most.shape:
            return False
        rows = self.matrix @ values
        in_range = (values >= 0) & (values <= self.most)
        return bool(in_range.all() and np.all((self.low <= rows) & (rows <= self.high)))

    def with_only(self, rows: Mask) -> "Program":
        return replace(self, matrix=self.matrix[rows], low=self.low[rows], high=self.high[rows])

    def rows_using(self, columns: Mask) -> Mask:
        uses: Mask = abs(self.matrix) @ columns > 0
        return uses

    def part(self, is_free: Mask, values: Vector) -> "Program":
        """The program in the free columns, with the others held at `values`."""
        used = self.matrix @ np.where(is_free, 0, values)
        rows = self.rows_using(is_free)
        return Program(
            self.matrix[rows][:, is_free],
            (self.low - used)[rows],
            (self.high - used)[rows],
            self.most[is_free],
            self.is_whole[is_free],
            self.costs[is_free],
        )
