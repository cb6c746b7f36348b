"""HiGHS: its simplex method for relaxations, and its own integer search as the last resort."""

import math
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from allocation.solver._clock import OutOfTimeError, Work, seconds_left
from allocation.solver._program import Program, Vector
from allocation.solver._result import SolverError

_Status = highspy.HighsModelStatus


def whole_floor(bound: float) -> int:
    """HiGHS's bounds carry rounding error; rounding up from slightly lower keeps ours honest."""
    return math.ceil(bound - 1e-3 - 1e-8 * abs(bound))


def iteration_work(program: Program) -> int:
    return 20 + int(program.matrix.nnz) // 500


class Relaxation:
    """A program without its whole numbers. Each solve goes on from where the last one stopped."""

    def __init__(self, program: Program, work: Work) -> None:
        self.program, self._work = program, work
        self._highs = _loaded(program, np.zeros_like(program.is_whole))
        self._highs.setOptionValue("presolve", "off")
        self.value = -math.inf
        """Of the last solve that finished; infinite if nothing was cheap enough."""

    def solve(self, until: float, below: float = math.inf) -> bool:
        """Say whether it finished before the work done reached `until`."""
        highs, each = self._highs, iteration_work(self.program)
        iterations = min(max(1.0, (until - self._work.done) / each), 2**31 - 1)
        highs.setOptionValue("simplex_iteration_limit", int(iterations))
        highs.setOptionValue("objective_bound", float(below))
        # HiGHS counts its time over all of its runs.
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds_left(self._work.deadline))
        highs.run()
        self._work.add(each * (20 + highs.getInfo().simplex_iteration_count))
        status = highs.getModelStatus()
        if status == _Status.kOptimal:
            self.value = highs.getObjectiveValue()
        elif status in (_Status.kInfeasible, _Status.kObjectiveBound):
            self.value = math.inf
        elif status == _Status.kTimeLimit:
            raise OutOfTimeError
        else:
            if status != _Status.kIterationLimit:
                highs.clearSolver()  # numerical trouble: start afresh, and claim nothing
            return False
        return True

    def values(self) -> Vector:
        return np.array(self._highs.getSolution().col_value)

    def reduced_costs(self) -> Vector:
        return np.array(self._highs.getSolution().col_dual)

    def confine(self, column: int, low: int, high: int) -> None:
        self._highs.changeColBounds(column, low, high)


def minimise(
    program: Program,
    start: Vector,
    on_solution: Callable[[Vector], None],
    on_floor: Callable[[int], None],
    deadline: float,
) -> None:
    """Branch and cut, warm-started. PuLP's own interface cannot do that, or report as it goes."""
    highs = _loaded(program, program.is_whole)
    highs.setOptionValue("mip_rel_gap", 0.0)  # the default stops short of the optimum
    highs.setOptionValue("time_limit", seconds_left(deadline))
    solution = highspy.HighsSolution()
    solution.col_value = start.tolist()
    highs.setSolution(solution)

    def take_bound(info: Any) -> None:
        if math.isfinite(info.mip_dual_bound):
            on_floor(whole_floor(info.mip_dual_bound))

    highs.cbMipImprovingSolution.subscribe(
        lambda event: on_solution(np.array(event.data_out.mip_solution))
    )
    highs.cbMipInterrupt.subscribe(lambda event: take_bound(event.data_out))
    highs.run()

    status = highs.getModelStatus()
    if status not in (_Status.kOptimal, _Status.kTimeLimit):
        raise SolverError(f"HiGHS stopped with: {highs.modelStatusToString(status)}.")
    if (solution := highs.getSolution()).value_valid:
        on_solution(np.array(solution.col_value))
    take_bound(highs.getInfo())
    if status == _Status.kTimeLimit:
        raise OutOfTimeError


def _loaded(program: Program, is_whole: np.ndarray) -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    matrix = program.matrix
    rows, columns = matrix.shape
    highs.passModel(
        columns,
        rows,
        matrix.nnz,
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        program.costs.astype(float),
        np.zeros(columns),
        program.most,
        program.low,
        program.high,
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data,
        is_whole.astype(np.int32),
    )
    return highs
