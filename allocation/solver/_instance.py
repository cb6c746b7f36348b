"""The problem as the solver's callers state it."""

from collections import Counter
from collections.abc import Collection, Container, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from types import MappingProxyType

Tiers = Sequence[Sequence[str]]
"""Ids, best first. The ids inside one tier are tied."""

Allocation = Mapping[str, str | None]
"""Student id to project id. A student who is missing or maps to None is unplaced."""


class InstanceError(ValueError):
    """The instance contradicts itself; the message says where."""


@dataclass(frozen=True, slots=True)
class Project:
    lecturer: str
    places: int


@dataclass(frozen=True, slots=True)
class Lecturer:
    """Applicants missing from `ranking` come after it, all equal."""

    load: int
    ranking: Tiers = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "ranking", _frozen(self.ranking))


@dataclass(frozen=True, slots=True)
class Instance:
    """Students' choices, projects and lecturers, each by id. The arguments are copied."""

    students: Mapping[str, Tiers]
    projects: Mapping[str, Project]
    lecturers: Mapping[str, Lecturer]
    _: KW_ONLY
    vetoes: Collection[tuple[str, str]] = frozenset()
    """(student, project) pairs that can neither be used nor block. Choice numbers ignore them."""
    pins: Mapping[str, str] = field(default_factory=dict)
    """Student to project, chosen or not. Each uses up a place and one of the lecturer's load."""

    def __post_init__(self) -> None:
        students = {student: _frozen(tiers) for student, tiers in self.students.items()}
        object.__setattr__(self, "students", MappingProxyType(students))
        object.__setattr__(self, "projects", MappingProxyType(dict(self.projects)))
        object.__setattr__(self, "lecturers", MappingProxyType(dict(self.lecturers)))
        object.__setattr__(self, "vetoes", frozenset(map(tuple, self.vetoes)))
        object.__setattr__(self, "pins", MappingProxyType(dict(self.pins)))
        for student, choices in students.items():
            _check_tiers(f"Student {student}", choices, "project", self.projects)
        for project_id, project in self.projects.items():
            _check_capacity(f"Project {project_id}", project.places)
            if project.lecturer not in self.lecturers:
                raise InstanceError(
                    f"Project {project_id} names the unknown lecturer {project.lecturer}."
                )
        for lecturer_id, lecturer in self.lecturers.items():
            _check_capacity(f"Lecturer {lecturer_id}", lecturer.load)
            _check_tiers(f"Lecturer {lecturer_id}", lecturer.ranking, "student", students)
        _check_exceptions(self)

    def choice_number(self, student: str, project: str) -> int | None:
        """1 for the student's first tier, 2 for the second; None if they did not choose it."""
        for number, tier in enumerate(self.students[student], start=1):
            if project in tier:
                return number
        return None


def _check_exceptions(instance: Instance) -> None:
    for kind, pairs in (("veto", instance.vetoes), ("pin", instance.pins.items())):
        for student, project in sorted(pairs):
            if student not in instance.students:
                raise InstanceError(f"A {kind} names the unknown student {student}.")
            if project not in instance.projects:
                raise InstanceError(f"A {kind} names the unknown project {project}.")
    for student, project in instance.pins.items():
        if (student, project) in instance.vetoes:
            raise InstanceError(
                f"Student {student} is both pinned to and vetoed from project {project}; "
                "remove the pin or the veto."
            )
    if excess := over_capacity(instance, instance.pins.values(), "pinned"):
        raise InstanceError(f"{excess}; raise it or remove a pin.")


def over_capacity(instance: Instance, projects: Collection[str], verb: str) -> str | None:
    """Words for the first capacity that one student on each of `projects` would exceed."""
    for project, count in sorted(Counter(projects).items()):
        if count > (places := instance.projects[project].places):
            return f"Project {project} has {count} {verb}, but its number of places is {places}"
    lecturers = Counter(instance.projects[project].lecturer for project in projects)
    for lecturer, count in sorted(lecturers.items()):
        if count > (load := instance.lecturers[lecturer].load):
            return f"Lecturer {lecturer} has {count} {verb}, but their load is {load}"
    return None


def _frozen(tiers: Tiers) -> Tiers:
    # A bare string would be taken, silently, for a tie between its letters.
    for tier in tiers:
        if isinstance(tier, str):
            raise InstanceError(f"Write each tier as a list of ids, not as a string: {tiers!r}.")
    return tuple(map(tuple, tiers))


def _check_capacity(owner: str, capacity: int) -> None:
    if not isinstance(capacity, int) or capacity < 0:
        raise InstanceError(f"{owner} has capacity {capacity!r}; use a whole number, 0 or more.")


def _check_tiers(owner: str, tiers: Tiers, kind: str, known: Container[str]) -> None:
    seen = set()
    for tier in tiers:
        if not tier:
            raise InstanceError(f"{owner} has an empty tier; leave it out.")
        for member in tier:
            if member not in known:
                raise InstanceError(f"{owner} lists the unknown {kind} {member}.")
            if member in seen:
                raise InstanceError(f"{owner} lists {kind} {member} twice.")
            seen.add(member)
