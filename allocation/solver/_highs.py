"""Runs HiGHS on the model: warm-started, reporting as it goes, and stopping on time."""

import math
from collections.abc import Callable
from typing import Any

import highspy
import pulp

from allocation.solver._clock import OutOfTimeError, seconds_left
from allocation.solver._incumbent import Incumbent
from allocation.solver._model import StabilityModel
from allocation.solver._result import SolverError

# HiGHS's bounds carry rounding error; rounding up from slightly lower keeps ours honest.
_BOUND_TOLERANCE = 1e-4


def minimise(
    model: StabilityModel,
    objective: pulp.LpAffineExpression,
    incumbent: Incumbent,
    on_bound: Callable[[int], None],
    deadline: float,
) -> None:
    """Offer `incumbent` each solution found, and `on_bound` each proved floor of the objective."""
    model.problem.setObjective(objective)
    try:
        _WarmHighs(model, incumbent, on_bound, deadline).actualSolve(model.problem)
    except OutOfTimeError:
        incumbent.timed_out = True


class _PunctualHighs(highspy.Highs):
    """PuLP hands a model over piece by piece, which for a large one can outlast the deadline."""

    def __init__(self, deadline: float) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self._deadline = deadline

    def addCol(self, *column: Any) -> Any:  # noqa: N802
        seconds_left(self._deadline)
        return super().addCol(*column)

    def addRow(self, *row: Any) -> Any:  # noqa: N802
        seconds_left(self._deadline)
        return super().addRow(*row)


class _WarmHighs(pulp.HiGHS):  # type: ignore[misc]
    """PuLP's own class cannot warm-start, and calls a run that timed out "optimal"."""

    def __init__(
        self,
        model: StabilityModel,
        incumbent: Incumbent,
        on_bound: Callable[[int], None],
        deadline: float,
    ) -> None:
        super().__init__()
        self._model, self._incumbent = model, incumbent
        self._on_bound, self._deadline = on_bound, deadline

    def createAndConfigureSolver(self, lp: pulp.LpProblem) -> None:  # noqa: N802
        lp.solverModel = _PunctualHighs(self._deadline)
        lp.solverModel.setOptionValue("output_flag", False)
        lp.solverModel.setOptionValue("mip_rel_gap", 0.0)  # the default stops short of the optimum

    def callSolver(self, lp: pulp.LpProblem) -> None:  # noqa: N802
        highs: highspy.Highs = lp.solverModel
        highs.setSolution(self._warm_start(highs.getNumCol()))
        highs.setOptionValue("time_limit", seconds_left(self._deadline))
        highs.cbMipImprovingSolution.subscribe(self._take_solution)
        highs.cbMipInterrupt.subscribe(lambda event: self._take_bound(event.data_out))
        highs.run()

        status = highs.getModelStatus()
        if status == highspy.HighsModelStatus.kTimeLimit:
            self._incumbent.timed_out = True
        elif status != highspy.HighsModelStatus.kOptimal:
            raise SolverError(f"HiGHS stopped with: {highs.modelStatusToString(status)}.")
        if (solution := highs.getSolution()).value_valid:
            self._incumbent.offer(self._model.matching_in(solution.col_value))
        self._take_bound(highs.getInfo())

    def findSolutionValues(self, lp: pulp.LpProblem) -> tuple[int, int]:  # noqa: N802
        """Skip copying values back into PuLP: the incumbent already has them."""
        return pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound

    def _warm_start(self, column_count: int) -> highspy.HighsSolution:
        values = [0.0] * column_count
        for variable in self._model.ones_in(self._incumbent.matching):
            values[variable.index] = 1.0
        solution = highspy.HighsSolution()
        solution.col_value = values
        return solution

    def _take_solution(self, event: Any) -> None:
        self._incumbent.offer(self._model.matching_in(event.data_out.mip_solution))

    def _take_bound(self, info: Any) -> None:
        if math.isfinite(info.mip_dual_bound):
            self._on_bound(math.ceil(info.mip_dual_bound - _BOUND_TOLERANCE))
