"""The independent checker: Section 2 of the paper, read literally.

It works on ids and shares nothing with the solvers, so that one fault cannot hide in both.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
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
    """Those of the instance with its pins taken out."""
    violations: tuple[str, ...]
    """A sentence for each capacity exceeded, unknown id, project not chosen, pin or veto broken."""
    pin_pairs: tuple[BlockingPair, ...] = ()
    """The pairs that block only because of a pin. They do not count against `stable`."""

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
            if (student, project) in instance.vetoes:
                violations.append(f"Student {student} is vetoed from project {project}.")
            elif instance.pins.get(student) != project and not any(
                project in tier for tier in instance.students[student]
            ):
                violations.append(f"Student {student} did not choose project {project}.")
        elif project is not None:
            violations.append(f"There is no project {project}.")
    violations += [
        f"Student {student} is pinned to project {project}, but is not placed there."
        for student, project in instance.pins.items()
        if placed.get(student) != project
    ]
    occupancy = _Occupancy(instance, placed, taken_out={})
    violations += occupancy.exceeded_capacities()
    ignoring_pins = _blocking_pairs(instance, placed, occupancy)
    if not instance.pins:
        return Verdict(blocking_pairs=tuple(ignoring_pins), violations=tuple(violations))

    blocking = [
        pair
        for pair in _blocking_pairs(instance, placed, _Occupancy(instance, placed, instance.pins))
        if pair.student not in instance.pins
    ]
    anyway = {(pair.student, pair.project) for pair in blocking}
    return Verdict(
        blocking_pairs=tuple(blocking),
        violations=tuple(violations),
        pin_pairs=tuple(
            pair for pair in ignoring_pins if (pair.student, pair.project) not in anyway
        ),
    )


class _Occupancy:
    """How full each project and lecturer is, and the rank of their worst student.

    A student who is `taken_out` uses up room, but is nobody's worst student.
    """

    def __init__(
        self, instance: Instance, placed: dict[str, str], taken_out: Mapping[str, str]
    ) -> None:
        self._instance = instance
        self._placed = placed
        self._ranks = {
            lecturer_id: {
                student: rank for rank, tier in enumerate(lecturer.ranking) for student in tier
            }
            for lecturer_id, lecturer in instance.lecturers.items()
        }
        self._on_project: dict[str, int] = Counter(taken_out.values())
        self._with_lecturer: dict[str, int] = Counter(
            instance.projects[project].lecturer for project in taken_out.values()
        )
        # With capacity 0 there is no worst student, and so nobody is preferred to them.
        self._worst_on_project: dict[str, float] = defaultdict(lambda: -math.inf)
        self._worst_with_lecturer: dict[str, float] = defaultdict(lambda: -math.inf)
        for student, project in placed.items():
            if student in taken_out:
                continue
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
                blocking_type = occupancy.blocking_type(student, project)
                if blocking_type and (student, project) not in instance.vetoes:
                    pairs.append(BlockingPair(student, project, blocking_type))
    return pairs
