"""A round's data as plain values: what files are read into, and what a run freezes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from allocation.domain.text import join_tie

Choices = tuple[tuple[str, ...], ...]


@dataclass(frozen=True, slots=True)
class LecturerData:
    id: str
    load: int = 0
    name: str = ""
    email: str = ""
    ranks: Mapping[str, int] = field(default_factory=dict)
    """By student id. 1 is best, and equal numbers tie."""
    withdrawn: bool = False

    def __str__(self) -> str:
        return labelled(self.name, self.id)


@dataclass(frozen=True, slots=True)
class ProjectData:
    id: str
    lecturer: str = ""
    places: int = 0
    title: str = ""
    description: str = ""
    programmes: tuple[str, ...] = ()
    withdrawn: bool = False

    def __str__(self) -> str:
        return labelled(self.title, self.id)


@dataclass(frozen=True, slots=True)
class StudentData:
    id: str
    name: str = ""
    email: str = ""
    programme: str = ""
    choices: Choices = ()
    extra: Mapping[str, str] = field(default_factory=dict)
    """The coordinator's own columns, by heading. Blank cells are left out."""
    withdrawn: bool = False

    def __str__(self) -> str:
        return labelled(self.name, self.id)

    def choice_number(self, project: str) -> int | None:
        return next((at for at, tier in enumerate(self.choices, 1) if project in tier), None)


@dataclass(frozen=True, slots=True)
class PinData:
    project: str
    reason: str = ""


class OrderKind(StrEnum):
    MARKS = "marks"
    POSITIONS = "positions"


@dataclass(frozen=True)
class CohortOrder:
    """The students' column that orders the applicants whom a lecturer has not ranked."""

    kind: OrderKind
    column: str

    def __str__(self) -> str:
        direction = "higher" if self.kind is OrderKind.MARKS else "lower"
        return f"{self.column} ({direction} is better)"


@dataclass(frozen=True)
class RoundData:
    lecturers: Mapping[str, LecturerData] = field(default_factory=dict)
    projects: Mapping[str, ProjectData] = field(default_factory=dict)
    students: Mapping[str, StudentData] = field(default_factory=dict)
    extra_columns: tuple[str, ...] = ()
    cohort_order: CohortOrder | None = None
    pins: Mapping[str, PinData] = field(default_factory=dict)
    """By student id."""
    vetoes: Mapping[tuple[str, str], str] = field(default_factory=dict)
    """The reason for each (student id, project id) that is ruled out."""

    def is_offered(self, project_id: str) -> bool:
        """Neither it nor its lecturer is withdrawn."""
        project = self.projects[project_id]
        return not project.withdrawn and not self.lecturers[project.lecturer].withdrawn

    def active_pins(self) -> dict[str, str]:
        """Student id to project id. A withdrawn student's pin waits for their return."""
        pins = self.pins.items()
        return {id_: pin.project for id_, pin in pins if not self.students[id_].withdrawn}

    def applicants_by_lecturer(self) -> dict[str, set[str]]:
        applicants: dict[str, set[str]] = {id_: set() for id_ in self.lecturers}
        for student in self.students.values():
            for tier in student.choices:
                for project in tier:
                    applicants[self.projects[project].lecturer].add(student.id)
        return applicants


def labelled(name: str, id_: str) -> str:
    return f"{name} ({id_})" if name else id_


def is_open_to(programmes: Iterable[str], programme: str) -> bool:
    """A project that names no programmes is open to all, as is any to a student who has none."""
    allowed = {each.casefold() for each in programmes}
    return not allowed or not programme or programme.casefold() in allowed


def tiers_by_score(scored: Iterable[tuple[str, float]]) -> Choices:
    """Group ids into tiers, lowest score first, keeping their order within each tier."""
    tiers: dict[float, list[str]] = {}
    for id_, score in scored:
        tiers.setdefault(score, []).append(id_)
    return tuple([tuple(tiers[score]) for score in sorted(tiers)])


def describe_choices(choices: Choices) -> str:
    return ", ".join(join_tie(tier) for tier in choices)
