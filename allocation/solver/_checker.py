"""The independent checker: Section 2 of the paper, read literally.

It works on ids and shares nothing with the solvers, so that one fault cannot hide in both.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from enum import StrEnum

from allocation.solver._instance import Allocation, Instance


class BlockingType(StrEnum):
    """The paper's names for the ways in which a pair blocks."""

    BOTH_HAVE_ROOM = "3a"
    SAME_LECTURER = "3bi"
    LECTURER_PREFERS = "3bii"
    PROJECT_PREFERS = "3c"


@dataclass(frozen=True)
class BlockingPair:
    student: str
    project: str
    type: BlockingType


@dataclass(frozen=True, kw_only=True)
class Verdict:
    blocking_pairs: tuple[BlockingPair, ...]
    violations: tuple[str, ...]
    """One sentence for each capacity exceeded, unknown id or project that was not chosen."""

    @property
    def stable(self) -> bool:
        return not self.blocking_pairs and not self.violations


def check(instance: Instance, allocation: Allocation) -> Verdict:
    """List everything that keeps `allocation` from being a stable matching of `instance`."""
    placed: dict[str, str] = {}
    violations = []
    for student, project in allocation.items():
        if student not in instance.students:
            violations.append(f"There is no student {student}.")
        elif project is not None and project in instance.projects:
            placed[student] = project
            if not any(project in tier for tier in instance.students[student]):
                violations.append(f"Student {student} did not choose project {project}.")
        elif project is not None:
            violations.append(f"There is no project {project}.")
    occupancy = _Occupancy(instance, placed)
    return Verdict(
        blocking_pairs=tuple(_blocking_pairs(instance, placed, occupancy)),
        violations=(*violations, *occupancy.exceeded_capacities()),
    )


class _Occupancy:
    """How full each project and lecturer is, and the rank of their worst student."""

    def __init__(self, instance: Instance, placed: dict[str, str]) -> None:
        self._instance = instance
        self._placed = placed
        self._ranks = {
            lecturer_id: {
                student: rank for rank, tier in enumerate(lecturer.ranking) for student in tier
            }
            for lecturer_id, lecturer in instance.lecturers.items()
        }
        self._on_project: dict[str, int] = defaultdict(int)
        self._with_lecturer: dict[str, int] = defaultdict(int)
        # With capacity 0 there is no worst student, and so nobody is preferred to them.
        self._worst_on_project: dict[str, float] = defaultdict(lambda: -math.inf)
        self._worst_with_lecturer: dict[str, float] = defaultdict(lambda: -math.inf)
        for student, project in placed.items():
            lecturer = instance.projects[project].lecturer
            rank = self._ranks[lecturer].get(student, math.inf)
            self._on_project[project] += 1
            self._with_lecturer[lecturer] += 1
            self._worst_on_project[project] = max(self._worst_on_project[project], rank)
            self._worst_with_lecturer[lecturer] = max(self._worst_with_lecturer[lecturer], rank)

    def exceeded_capacities(self) -> list[str]:
        projects, lecturers = self._instance.projects, self._instance.lecturers
        return [
            f"Project {project} is over its places: {count} placed, {places} allowed."
            for project, count in self._on_project.items()
            if count > (places := projects[project].places)
        ] + [
            f"Lecturer {lecturer} is over their load: {count} placed, {load} allowed."
            for lecturer, count in self._with_lecturer.items()
            if count > (load := lecturers[lecturer].load)
        ]

    def blocking_type(self, student: str, project: str) -> BlockingType | None:
        """Condition 3, for a student who would rather have `project`."""
        projects = self._instance.projects
        lecturer = projects[project].lecturer
        rank = self._ranks[lecturer].get(student, math.inf)
        if self._on_project[project] >= projects[project].places:
            return BlockingType.PROJECT_PREFERS if rank < self._worst_on_project[project] else None
        if self._with_lecturer[lecturer] < self._instance.lecturers[lecturer].load:
            return BlockingType.BOTH_HAVE_ROOM
        if student in self._placed and projects[self._placed[student]].lecturer == lecturer:
            return BlockingType.SAME_LECTURER
        return BlockingType.LECTURER_PREFERS if rank < self._worst_with_lecturer[lecturer] else None


def _blocking_pairs(
    instance: Instance, placed: dict[str, str], occupancy: _Occupancy
) -> list[BlockingPair]:
    pairs = []
    for student, choices in instance.students.items():
        own_project = placed.get(student)
        for tier in choices:
            if own_project in tier:
                break
            for project in tier:
                if blocking_type := occupancy.blocking_type(student, project):
                    pairs.append(BlockingPair(student, project, blocking_type))
    return pairs
