"""The part of the search at one level that uses the integer program."""

from dataclasses import replace

import numpy as np

from allocation.solver._branching import Tree
from allocation.solver._flows import polish
from allocation.solver._highs import Relaxation, iteration_work, minimise, whole_floor
from allocation.solver._level import Level
from allocation.solver._model import StabilityModel
from allocation.solver._neighbourhoods import lecturers_by_nearness
from allocation.solver._pairs import Mask
from allocation.solver._program import Vector
from allocation.solver._tie_breaking import matching_favouring

_STEPS_AFTER_ROUNDING = 10
_FIRST_NEIGHBOURHOOD = 1000  # open pairs
_WORK_FOR_A_NEIGHBOURHOOD = 300_000


class LevelProgram:
    """The model with one level's costs, and with the earlier levels kept at least as good."""

    def __init__(self, level: Level, model: StabilityModel) -> None:
        self._level, self._model, self._work = level, model, level.work
        self._earlier = level.values[:-1]
        values, program = model.columns_for(level.matching), model.program
        for number, objective in enumerate(level.objectives[:-1]):
            costs = model.costs(objective)
            total = float(costs @ values)
            is_proved = level.values[number] <= level.incumbent.floor(number)
            program = program.with_row(costs, total if is_proved else -np.inf, total)
        costs = model.costs(level.objectives[-1])
        self._unit = int(np.gcd.reduce(np.append(costs, 0))) or 1
        self._offset = level.values[-1] - int(np.dot(costs, values))
        self._program = replace(program, costs=costs // self._unit)
        self._relaxation = Relaxation(self._program, self._work)
        self._tree = Tree(self._relaxation, self._work)
        self._neighbourhood = min(_FIRST_NEIGHBOURHOOD, model.pair_columns // 2)
        self.is_relaxed = False
        self.relaxing_work = len(program.low) * iteration_work(program) // 2
        """A guess at what `relax` will take."""

    @property
    def is_current(self) -> bool:
        """False once an earlier level has improved, which leaves this program's rows behind."""
        return self._earlier == self._level.values[:-1]

    def relax(self, until: float) -> None:
        """Solve the relaxation, for a floor, and break ties as it suggests, for a matching."""
        level, relaxation = self._level, self._relaxation
        if not relaxation.solve(until):
            return
        self.is_relaxed = True
        self._bound, self._reduced_costs = relaxation.value, relaxation.reduced_costs()
        self._shares = self._model.shares_in(relaxation.values())
        self._prove(whole_floor(self._bound))
        rounded = matching_favouring(level.pairs, self._shares)
        level.take(rounded)
        pull = np.round(4 * (1 - self._shares)).astype(np.int64)
        level.walk(self._work.done + _STEPS_AFTER_ROUNDING * level.step_work, pull, rounded)

    def branch(self, until: float) -> None:
        while self._is_wanted(until):
            if (values := self._tree.search(self._best, until)) is not None:
                self._level.take(self._model.matching_in(values))
            if self._tree.exhausted and self.is_current:
                self._prove(self._best)
                return

    def search_neighbourhoods(self, until: float) -> None:
        """Each is as large as the last ones suggest can be searched to the end."""
        level, model = self._level, self._model
        open_pairs = np.bincount(
            model.lecturer_of_column[: model.pair_columns], minlength=len(level.pairs.loads)
        )
        while self._is_wanted(until):
            nearest = lecturers_by_nearness(level.pairs, level.matching, self._shares, level.random)
            chosen = nearest[
                : 2 + np.searchsorted(np.cumsum(open_pairs[nearest]), self._neighbourhood)
            ]
            is_free = np.isin(model.lecturer_of_column, chosen) & self._may_change()
            exhausted = self._search_part(is_free, self._work.done + _WORK_FOR_A_NEIGHBOURHOOD)
            resized = 1 + int(self._neighbourhood * (1.15 if exhausted else 0.8))
            self._neighbourhood = min(resized, model.pair_columns)
            level.walk(self._work.done + level.step_work)
            self._work.add(level.step_work)

    def finish(self) -> None:
        """Hand over to HiGHS, until the proof or the deadline."""
        level, model = self._level, self._model

        def take(values: Vector) -> None:
            level.take(model.matching_in(values))
            polish(level.incumbent)

        start = model.columns_for(level.matching)
        minimise(self._program, start, take, self._prove, self._work.deadline)

    @property
    def _best(self) -> int:
        return (self._level.values[-1] - self._offset) // self._unit

    def _is_wanted(self, until: float) -> bool:
        return self._work.done < until and self.is_current and not self._level.is_proved

    def _prove(self, floor: int) -> None:
        self._level.incumbent.prove(self._earlier, self._offset + self._unit * floor)

    def _may_change(self) -> Mask:
        """Changing any other column would cost more than there is to gain."""
        return np.abs(self._reduced_costs) <= self._best - self._bound + 1e-6

    def _search_part(self, is_free: Mask, until: float) -> bool:
        if not is_free.any():
            return True
        values = self._model.columns_for(self._level.matching)
        part = self._program.part(is_free, values)
        tree = Tree(Relaxation(part, self._work), self._work)
        while (found := tree.search(int(np.dot(part.costs, values[is_free])), until)) is not None:
            values[is_free] = found
            self._level.take(self._model.matching_in(values))
        return tree.exhausted
