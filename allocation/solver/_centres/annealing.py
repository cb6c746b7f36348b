"""Simulated annealing on the cutoffs. On its way it may pass matchings that are not stable."""

import math
from random import Random

from allocation.solver._centres.applicants import Applicants
from allocation.solver._centres.seating import Seating
from allocation.solver._flow.level import Level

# In students placed. A cycle cools from the one to the other, and each lasts longer than the last.
_HOT, _COLD = 0.22, 0.1
_FIRST_CYCLE_FOR_EACH_PROJECT, _LONGER_CYCLE = 300, 1.5
_COST_OF_A_DEMAND_UNMET = 0.4
_CHANCE_OF_TWO_CHANGES = 0.3
_STEPS_AT_A_TIME = 100


class Annealing:
    def __init__(self, level: Level) -> None:
        self._level, self._applicants = level, Applicants(level.pairs)
        self._random = Random(int(level.random.integers(2**62)))
        projects, tiers = len(self._applicants.projects), len(self._applicants.tiers)
        self._step_work = 10 + projects * (2 + tiers) * (2000 + level.pairs.cohort) // 10_000
        self._cycle, self._step = _FIRST_CYCLE_FOR_EACH_PROJECT * projects, 0
        self._go_on_from_the_level()

    def run(self, patience: float, end: float = math.inf) -> None:
        """Until so much work has gained nothing, or the work done reaches `end`."""
        level = self._level
        until = level.work.done + patience
        if -level.values[0] > self._most_placed:
            self._go_on_from_the_level()
        while level.work.done < min(until, end) and not level.is_proved:
            heat = _HOT * (_COLD / _HOT) ** (self._step / self._cycle)
            for _ in range(_STEPS_AT_A_TIME):
                if self._try_a_change(heat):
                    level.take(self._applicants.matching_of(self._seating.members))
                    until = level.work.done + patience
            self._step += _STEPS_AT_A_TIME
            if self._step >= self._cycle:
                self._cycle, self._step = int(self._cycle * _LONGER_CYCLE), 0
            level.work.add(_STEPS_AT_A_TIME * self._step_work)

    def _go_on_from_the_level(self) -> None:
        seating = self._seating = Seating(self._applicants, self._level.matching)
        for project in self._applicants.projects:
            cutoff = seating.tightest_cutoff(project)
            seating.confine(project, cutoff, cutoff)
        self._score: float = seating.placed
        self._most_placed = seating.placed

    def _try_a_change(self, heat: float) -> bool:
        """Say whether it led to the largest stable matching so far."""
        random, seating, open_ = self._random.random, self._seating.copy(), self._applicants.open
        for _ in range(1 + (random() < _CHANCE_OF_TWO_CHANGES)):
            project = int(random() * len(open_))
            distance = int((open_[project] + 1) ** random())  # as many short steps as long ones
            cutoff = seating.lowest[project] + (distance if random() < 0.5 else -distance)
            cutoff = min(max(cutoff, 0), open_[project])
            if cutoff != seating.lowest[project]:
                seating.confine(project, cutoff, cutoff)
        needed = self._score + heat * math.log(1 - random())
        seating.place_most()
        if (placed := seating.placed) < needed:
            return False
        unmet = seating.meet_demands()
        if (score := placed - _COST_OF_A_DEMAND_UNMET * unmet) < needed:
            return False
        self._seating, self._score = seating, score
        if unmet or placed <= self._most_placed:
            return False
        self._most_placed = placed
        return True
