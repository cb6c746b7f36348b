"""The independent checker: Section 2 of the paper, read literally.

It works on ids and shares nothing with the solvers, so that one fault cannot hide in both.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum

from allocation.solver._instance import Allocation, Instance, Lecturer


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
    on_project = _students_by_project(placed.items())
    violations += _exceeded_capacities(instance, on_project)
    ignoring_pins = _blocking_pairs(instance, placed, on_project, taken_out=())
    if not instance.pins:
        return Verdict(blocking_pairs=tuple(ignoring_pins), violations=tuple(violations))

    as_pinned = _students_by_project((placed | dict(instance.pins)).items())
    blocking = [
        pair
        for pair in _blocking_pairs(instance, placed, as_pinned, taken_out=instance.pins)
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


def _students_by_project(pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    students = defaultdict(list)
    for student, project in pairs:
        students[project].append(student)
    return students


def _exceeded_capacities(instance: Instance, on_project: Mapping[str, list[str]]) -> list[str]:
    sentences = []
    with_lecturer: Counter[str] = Counter()
    for id_, project in instance.projects.items():
        count, places = len(on_project.get(id_, ())), project.places
        with_lecturer[project.lecturer] += count
        if count > places:
            sentences.append(f"Project {id_} is over its places: {count} placed, {places} allowed.")
    return sentences + [
        f"Lecturer {lecturer} is over their load: {count} placed, {load} allowed."
        for lecturer, count in with_lecturer.items()
        if count > (load := instance.lecturers[lecturer].load)
    ]


def _better_projects(instance: Instance, placed: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Conditions 1 and 2: each student, with each of their choices that they would rather have."""
    for student, choices in instance.students.items():
        own_project = placed.get(student)
        for tier in choices:
            if own_project in tier:
                break
            for project in tier:
                if (student, project) not in instance.vetoes:
                    yield student, project


def _blocking_pairs(
    instance: Instance,
    placed: Mapping[str, str],
    on_project: Mapping[str, list[str]],
    taken_out: Container[str],
) -> list[BlockingPair]:
    """In the order of the students' lists. Those `taken_out` use up room, but are nobody's worst.

    Lecturers are taken one at a time: jumping between them would miss the cache in a large round.
    """
    suitors = _students_by_project(_better_projects(instance, placed))
    offered: dict[str, dict[str, int]] = defaultdict(dict)
    for id_, details in instance.projects.items():
        offered[details.lecturer][id_] = details.places
    types = {}
    for lecturer, places in offered.items():
        if wanted := [project for project in places if project in suitors]:
            group = _Group(instance.lecturers[lecturer], places, on_project, taken_out)
            for project in wanted:
                for student in suitors[project]:
                    if blocking_type := group.blocking_type(student, project):
                        types[student, project] = blocking_type
    in_order = _better_projects(instance, placed) if types else ()
    return [BlockingPair(*pair, types[pair]) for pair in in_order if pair in types]


class _Group:
    """One lecturer's projects: how full each is, and the rank of its worst student."""

    def __init__(
        self,
        lecturer: Lecturer,
        places: Mapping[str, int],
        on_project: Mapping[str, list[str]],
        taken_out: Container[str],
    ) -> None:
        self._ranks = {each: rank for rank, tier in enumerate(lecturer.ranking) for each in tier}
        self._assignees: set[str] = set()
        self._has_room: dict[str, bool] = {}
        self._worst_on: dict[str, float] = {}
        for project, most in places.items():
            students = on_project.get(project, ())
            self._assignees.update(students)
            self._has_room[project] = len(students) < most
            ranks = [self._ranks.get(each, math.inf) for each in students if each not in taken_out]
            # With capacity 0 there is no worst student, and so nobody is preferred to them.
            self._worst_on[project] = max(ranks, default=-math.inf)
        self._lecturer_has_room = len(self._assignees) < lecturer.load
        self._worst = max(self._worst_on.values())

    def blocking_type(self, student: str, project: str) -> BlockingType | None:
        """Condition 3, for a student who would rather have `project`."""
        rank = self._ranks.get(student, math.inf)
        if not self._has_room[project]:
            return BlockingType.PROJECT_PREFERS if rank < self._worst_on[project] else None
        if self._lecturer_has_room:
            return BlockingType.BOTH_HAVE_ROOM
        if student in self._assignees:
            return BlockingType.SAME_LECTURER
        return BlockingType.LECTURER_PREFERS if rank < self._worst else None
