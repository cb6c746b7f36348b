"""An integer program whose solutions are exactly the stable matchings.

It states the paper's stability condition (Section 6) with *cutoffs*. The paper gives each pair
two variables and two sums over its rivals, which is quadratic in the applicants to a project.
Here each project and lecturer has one variable for each rank, meaning "full, with students of
this rank or better", and the pairs of that rank share it.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import pulp

from allocation.solver._clock import seconds_left
from allocation.solver._objectives import Objective, steps_up_to
from allocation.solver._pairs import NOBODY, Matching, Pairs, held_in

Terms = list[tuple[pulp.LpVariable, int]]


@dataclass(frozen=True)
class _Owner:
    """A project or a lecturer, with its pairs from best ranked to worst."""

    capacity: int
    pairs: list[int]
    cutoffs: dict[int, pulp.LpVariable]


class StabilityModel:
    def __init__(self, pairs: Pairs, deadline: float) -> None:
        self._pairs, self._deadline = pairs, deadline
        self._steps: dict[int, list[pulp.LpVariable]] = defaultdict(list)
        self._cohort = len(pairs.student_ids)
        self._student: list[int] = pairs.student.tolist()
        self._project: list[int] = pairs.project.tolist()
        self._lecturer: list[int] = pairs.lecturer.tolist()
        self._choice: list[int] = pairs.choice.tolist()
        self._rank: list[int] = pairs.rank.tolist()
        self.problem = pulp.LpProblem("stable_matching", pulp.LpMinimize)
        self._variable_count = 0
        self._assigned = [self._add_binary() for _ in range(len(pairs))]
        self._projects: dict[int, _Owner] = {}
        self._lecturers: dict[int, _Owner] = {}
        self._add_owners(pairs.places.tolist(), pairs.loads.tolist())
        for _, own_pairs in groupby(range(len(pairs)), key=self._student.__getitem__):
            self._add_student(list(own_pairs))

    def expression(self, objective: Objective) -> pulp.LpAffineExpression:
        pairs = self._pairs
        costs = objective.pair_costs(pairs, np.arange(len(pairs))).tolist()
        terms = list(zip(self._assigned, costs, strict=True))
        if objective.step_costs:
            owner, nth = steps_up_to(pairs.loads)
            costs = objective.step_costs(pairs, owner, nth).tolist()
            for lecturer, cost in zip(owner.tolist(), costs, strict=True):
                self._steps[lecturer].append(self._add_binary())
                terms.append((self._steps[lecturer][-1], cost))
            for lecturer, steps in self._steps.items():
                own = self._sum_of(np.flatnonzero(pairs.lecturer == lecturer).tolist())
                self._require(own + [(step, -1) for step in steps], pulp.LpConstraintEQ, 0)
        return pulp.LpAffineExpression(terms)

    def ones_in(self, matching: Matching) -> list[pulp.LpVariable]:
        """The variables that are 1 in the solution for a stable matching."""
        ones = [self._assigned[pair] for pair in matching if pair != NOBODY]
        for owner in (*self._projects.values(), *self._lecturers.values()):
            held = [pair for pair in owner.pairs if matching[self._student[pair]] == pair]
            if len(held) == owner.capacity:
                worst = self._rank[held[-1]]
                ones += [cutoff for rank, cutoff in owner.cutoffs.items() if rank >= worst]
        taken = self._pairs.lecturer[held_in(matching)]
        for lecturer, count in enumerate(np.bincount(taken).tolist()):
            ones += self._steps.get(lecturer, [])[:count]
        return ones

    def matching_in(self, column_values: Sequence[float]) -> Matching:
        matching = np.full(self._cohort, NOBODY)
        for pair, variable in enumerate(self._assigned):
            if column_values[variable.index] > 0.5:
                matching[self._student[pair]] = pair
        return matching

    def _add_owners(self, places: list[int], loads: list[int]) -> None:
        by_lecturer: dict[int, list[int]] = defaultdict(list)
        by_project: dict[int, list[int]] = defaultdict(list)
        for pair in sorted(range(len(self._rank)), key=self._rank.__getitem__):
            by_lecturer[self._lecturer[pair]].append(pair)
            by_project[self._project[pair]].append(pair)
        for lecturer, lecturer_pairs in by_lecturer.items():
            projects = sorted({self._project[pair] for pair in lecturer_pairs})
            # Of a load and the places under it, one that can never bind first is left out.
            load_binds = loads[lecturer] < sum(places[project] for project in projects)
            if load_binds:
                self._lecturers[lecturer] = self._add_owner(loads[lecturer], lecturer_pairs)
            for project in projects:
                if not load_binds or places[project] < loads[lecturer]:
                    self._projects[project] = self._add_owner(places[project], by_project[project])

    def _add_owner(self, capacity: int, pairs: list[int]) -> _Owner:
        self._require(self._sum_of(pairs), pulp.LpConstraintLE, capacity)
        cutoffs = {}
        applicants_so_far = 0
        previous = None
        for rank, tied_pairs in groupby(pairs, key=self._rank.__getitem__):
            for _, own_pairs in groupby(tied_pairs, key=self._student.__getitem__):
                applicants_so_far += 1
                if previous is not None:  # full with better students shuts this one out
                    self._require([*self._sum_of(own_pairs), (previous, 1)], pulp.LpConstraintLE, 1)
            # A cutoff only ever excuses an applicant who is not among those filling it.
            if applicants_so_far > capacity:
                cutoffs[rank] = self._add_binary()
                if previous is not None:
                    self._require([(previous, 1), (cutoffs[rank], -1)], pulp.LpConstraintLE, 0)
                previous = cutoffs[rank]
        if previous is not None:
            self._require([*self._sum_of(pairs), (previous, -capacity)], pulp.LpConstraintGE, 0)
        return _Owner(capacity, pairs, cutoffs)

    def _add_student(self, pairs: list[int]) -> None:
        self._require(self._sum_of(pairs), pulp.LpConstraintLE, 1)
        for pair in pairs:
            as_good = [other for other in pairs if self._choice[other] <= self._choice[pair]]
            project_is_full = self._cutoff(self._projects.get(self._project[pair]), pair)
            lecturer_is_full = self._cutoff(self._lecturers.get(self._lecturer[pair]), pair)
            self._require(
                [*self._sum_of(as_good), *project_is_full, *lecturer_is_full],
                pulp.LpConstraintGE,
                1,
            )
            # Type 3bi: a full lecturer is no excuse to one of their own students.
            worse_with_same_lecturer = [
                (self._assigned[other], -1)
                for other in pairs[len(as_good) :]
                if self._lecturer[other] == self._lecturer[pair]
            ]
            if lecturer_is_full and worse_with_same_lecturer:
                self._require(project_is_full + worse_with_same_lecturer, pulp.LpConstraintGE, 0)

    def _cutoff(self, owner: _Owner | None, pair: int) -> Terms:
        if owner is None or self._rank[pair] not in owner.cutoffs:
            return []
        return [(owner.cutoffs[self._rank[pair]], 1)]

    def _sum_of(self, pairs: Iterable[int]) -> Terms:
        return [(self._assigned[pair], 1) for pair in pairs]

    def _add_binary(self) -> pulp.LpVariable:
        seconds_left(self._deadline)
        self._variable_count += 1
        return self.problem.add_variable(f"v{self._variable_count:09}", cat=pulp.LpBinary)

    def _require(self, terms: Terms, sense: int, right_side: int) -> None:
        seconds_left(self._deadline)
        expression = pulp.LpAffineExpression(terms)
        self.problem.addConstraint(pulp.LpConstraint(expression, sense, rhs=right_side))
