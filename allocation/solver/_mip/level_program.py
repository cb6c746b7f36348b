"""The part of the search at one level that uses the integer program."""

import math
from dataclasses import dataclass, replace

import numpy as np

from allocation.solver._approx.tie_breaking import matching_favouring
from allocation.solver._core.objectives import CHOICE_SUM
from allocation.solver._core.pairs import Column, Matching
from allocation.solver._core.parts import BUNDLE
from allocation.solver._flow.level import Level
from allocation.solver._mip.branching import Tree
from allocation.solver._mip.duality import Prices, whole_floor
from allocation.solver._mip.estimating import estimate
from allocation.solver._mip.forest import Forest
from allocation.solver._mip.highs import Relaxation, iteration_work, minimise
from allocation.solver._mip.model import StabilityModel
from allocation.solver._mip.neighbourhoods import lecturers_by_nearness
from allocation.solver._mip.presolving import PresolvedTree
from allocation.solver._mip.program import Vector

_STEPS_AFTER_ROUNDING, _STEPS_AFTER_ESTIMATING = 10, 4
# After a longer one, all those steps cost next to nothing, and what follows is slow too.
_STEPS_IN_A_QUICK_RELAXATION = 150
_WEIGHT_OVER_CHOICES = 20
_FIRST_NEIGHBOURHOOD = 1000  # open pairs
_WORK_FOR_A_NEIGHBOURHOOD = 300_000
# Its simplex iterations are far quicker than those on a whole program with as many terms.
_SAVED_IN_A_TIGHT_NEIGHBOURHOOD = 0.6
_PARTS_OF_THE_GAP = 16
_WORK_BETWEEN_STEPS = 20
_FEWEST_ROWS_TO_PRESOLVE, _FEWEST_SPARSE_ROWS_TO_PRESOLVE = 5000, 1000
# A core is worth a search of its own only if that is long, and the whole far longer.
_FEWEST_COLUMNS_IN_A_CORE, _LARGEST_CORE = 5000, 0.5
_SAME_SHARE_WITHIN = 0.01
_RELAXING_FOR_AN_ATTEMPT = 0.5


@dataclass
class _Attempt:
    """A search for solutions that cost no more than `target`."""

    target: int
    forest: Forest
    core: tuple[PresolvedTree, int] | None
    """A far smaller search that may refute the target, and the least that the rest costs."""


class LevelProgram:
    """The model with one level's costs, and with the earlier levels kept at least as good."""

    def __init__(
        self, level: Level, model: StabilityModel, first: "LevelProgram | None" = None
    ) -> None:
        """`first` is the first level's, whose prices rule out much of the model."""
        self._level, self._model, self._work = level, model, level.work
        self._earlier = level.values[:-1]
        values, program = model.columns_for(level.matching), model.program
        if first and level.number:
            program = first._prices.confined(first._cost_of(level.values[0]))
        all_proved = True
        for number, objective in enumerate(level.objectives[:-1]):
            costs = model.costs(objective)
            total = float(_total(costs, values))
            is_proved = level.values[number] <= level.incumbent.floor(number)
            if all_proved := all_proved and is_proved:
                program = program.keeping_totals(costs, values)
            else:
                program = program.with_row(costs, total if is_proved else -np.inf, total)
        costs = model.costs(level.objectives[-1])
        self._unit = int(np.gcd.reduce(np.append(costs, 0))) or 1
        self._offset = level.values[-1] - _total(costs, values)
        self._program = replace(program, costs=costs // self._unit)
        is_large = len(program.low) >= _FEWEST_ROWS_TO_PRESOLVE
        is_large |= program.is_sparse and len(program.low) >= _FEWEST_SPARSE_ROWS_TO_PRESOLVE
        self._relaxation = Relaxation(self._program, self._work, presolve=is_large)
        self._attempt: _Attempt | None = None
        self._attempts = 0
        self._best_when_compared: int | None = None
        self._prices: Prices = Prices(self._program, np.zeros(len(program.low)))
        self._floor = whole_floor(self._prices.bound)
        self._neighbourhood = min(_FIRST_NEIGHBOURHOOD, model.pair_columns // 2)
        self.is_relaxed = False
        self._best_when_relaxed = -math.inf
        self.relaxing_work = len(program.low) * iteration_work(program) // 2
        """A guess at what `relax` will take, and then what it took."""

    @property
    def is_current(self) -> bool:
        """False once an earlier level has improved, which leaves this program's rows behind."""
        return self._earlier == self._level.values[:-1]

    @property
    def is_repeatable(self) -> bool:
        """False if a proof from another process could have ended the level before `relax` did."""
        return not self._level.hear_news or self._best < self._best_when_relaxed

    def relax(self, until: float) -> None:
        """Solve the relaxation, for a floor, and break ties as it suggests, for a matching."""
        level, relaxation = self._level, self._relaxation
        level.incumbent.report(at_once=True)
        start = self._work.done
        if not relaxation.solve(until) or relaxation.value == math.inf:
            return
        self.is_relaxed, self.relaxing_work = True, self._work.done - start
        self._best_when_relaxed = self._best if level.hear_news else math.inf
        self._prices = relaxation.prices()
        self._prove(whole_floor(self._prices.bound))
        pull, rounded = self._round(relaxation.values())
        if self.relaxing_work <= _STEPS_IN_A_QUICK_RELAXATION * level.step_work:
            level.dash(_STEPS_AFTER_ROUNDING, math.inf, pull, rounded)
        else:
            level.walk(self._work.done + _STEPS_AFTER_ROUNDING * level.step_work, pull, rounded)

    def follow_estimate(self) -> bool:
        """Like `relax`, but from a rough solution. Says whether there was one."""
        level, program = self._level, self._program
        level.incumbent.report(at_once=True)
        # Whatever the goal, better choices come at no extra cost, and steady the method.
        costs = _WEIGHT_OVER_CHOICES * program.costs + self._model.costs(CHOICE_SUM)
        if not (found := estimate(replace(program, costs=costs), self._work)):
            return False
        self._prove(whole_floor(Prices(program, found[1] / _WEIGHT_OVER_CHOICES).bound))
        pull, rounded = self._round(found[0])
        level.walk(self._work.done + _STEPS_AFTER_ESTIMATING * level.step_work, pull, rounded)
        return True

    def _round(self, values: Vector) -> tuple[Column, Matching]:
        """A pull towards a fractional solution, and a stable matching near it."""
        level = self._level
        self._shares = self._model.shares_in(values)
        rounded = matching_favouring(level.pairs, self._shares)
        level.take(rounded)
        return np.round(4 * (1 - self._shares)).astype(np.int64), rounded

    def branch(self, until: float) -> None:
        """Look for a solution at or near the floor, and raise the floor if there is none.

        So near the bound few columns are in doubt, which makes each step far quicker.
        """
        while self._is_wanted(until) and self._floor < self._best:
            attempt = self._attempt = self._attempt or self._next_attempt()
            below = min(self._best, attempt.target + 1)
            if attempt.core:
                tree, rest = attempt.core
                if tree.search(below - rest, until) is not None:
                    attempt.core = None
                elif tree.exhausted:
                    self._prove(below)
                    self._attempt = None
            elif (found := attempt.forest.search(below, until)) is not None:
                self._level.take(self._model.matching_in(found))
            elif attempt.forest.exhausted:
                self._prove(below)
                self._attempt = None

    def can_afford_branching(self, amount: float) -> bool:
        """Each attempt on a large program begins by solving much of the relaxation again."""
        return self._attempt is not None or amount >= _RELAXING_FOR_AN_ATTEMPT * self.relaxing_work

    def _next_attempt(self) -> "_Attempt":
        prices, gap = self._prices, self._best - self._floor
        target = self._floor + (gap << self._attempts) // _PARTS_OF_THE_GAP
        if not self._level.number:
            target = min(target, self._floor + self._attempts // 2)  # sizes come very near it
        if target >= self._best or len(self._level.pairs) <= BUNDLE:
            target = self._best - 1
        self._attempts += 1
        program, is_free = prices.tightened(target), prices.in_doubt(target)
        forest = Forest(program, is_free, prices.cheaper_ends, self._relaxation, self._work)
        core, rest = prices.core(target)
        suits = _FEWEST_COLUMNS_IN_A_CORE <= len(core.costs) <= _LARGEST_CORE * is_free.sum()
        if not suits or not core.is_sparse:
            return _Attempt(target, forest, None)
        return _Attempt(target, forest, (PresolvedTree(core, self._work), rest))

    def search_differences(self, until: float) -> None:
        """Solve again, all at once, the lecturers at whom matching and relaxation differ."""
        level, model = self._level, self._model
        if not self._is_wanted(until) or self._best_when_compared == self._best:
            return
        if not self._program.is_sparse:
            return
        differs = np.abs(self._shares - model.shares_in(model.columns_for(level.matching)))
        chosen = level.pairs.lecturer[differs > _SAME_SHARE_WITHIN]
        self._search_part(chosen, until, presolve=True)
        self._best_when_compared = self._best

    def search_neighbourhoods(self, until: float, patience: int = 1) -> None:
        """Each is as large as the last ones suggest can be searched to the end."""
        level, model = self._level, self._model
        open_pairs = np.bincount(
            model.lecturer_of_column[: model.pair_columns], minlength=len(level.pairs.loads)
        )
        next_step = 0
        while self._is_wanted(until):
            nearest = lecturers_by_nearness(level.pairs, level.matching, self._shares, level.random)
            chosen = nearest[
                : 2 + np.searchsorted(np.cumsum(open_pairs[nearest]), self._neighbourhood)
            ]
            start = self._work.done
            exhausted = self._search_part(chosen, start + patience * _WORK_FOR_A_NEIGHBOURHOOD)
            if model.is_tight:
                self._work.done -= int(_SAVED_IN_A_TIGHT_NEIGHBOURHOOD * (self._work.done - start))
            resized = 1 + int(self._neighbourhood * (1.15 if exhausted else 0.8))
            self._neighbourhood = min(resized, model.pair_columns)
            self._work.add(level.step_work)
            if self._work.done >= next_step:
                level.walk(self._work.done + level.step_work)
                next_step = self._work.done + _WORK_BETWEEN_STEPS * level.step_work

    def finish(self) -> None:
        """Hand over to HiGHS, until the proof or the deadline."""
        level, model = self._level, self._model

        values, is_free = model.columns_for(level.matching), self._prices.in_doubt(self._best)
        part = self._prices.tightened(self._best).part(is_free, values)
        fixed_cost = _total(self._program.costs, values * ~is_free)

        def take(found: Vector) -> None:
            values[is_free] = found
            level.take(model.matching_in(values))

        def prove(floor: int) -> None:
            self._prove(fixed_cost + floor)

        minimise(
            part, values[is_free], take, prove, self._work.deadline, is_over=lambda: level.is_proved
        )

    @property
    def _best(self) -> int:
        return self._cost_of(self._level.values[-1])

    def _cost_of(self, value: int) -> int:
        return (value - self._offset) // self._unit

    def _is_wanted(self, until: float) -> bool:
        return self._work.done < until and self.is_current and not self._level.is_proved

    def _prove(self, floor: int) -> None:
        self._floor = max(self._floor, floor)
        self._level.incumbent.prove(self._earlier, self._offset + self._unit * floor)

    def _search_part(self, lecturers: Column, until: float, *, presolve: bool = False) -> bool:
        model, prices, work = self._model, self._prices, self._work
        is_free = np.isin(model.lecturer_of_column, lecturers) & prices.in_doubt(self._best)
        if not is_free.any():
            return True
        values = model.columns_for(self._level.matching)
        part = prices.tightened(self._best).part(is_free, values)
        tree = PresolvedTree(part, work) if presolve else Tree(Relaxation(part, work), work)
        while (found := tree.search(_total(part.costs, values[is_free]), until)) is not None:
            values[is_free] = np.round(found)
            self._level.take(model.matching_in(values))
            if self._level.is_proved:
                break
        return tree.exhausted


def _total(costs: Column, values: Vector) -> int:
    return int(costs @ values.astype(np.int64))
