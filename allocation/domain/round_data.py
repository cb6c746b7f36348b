"""A round's data as plain values: what files are read into, and what a run freezes.

The annotations are the one description of each record's fields. Snapshots are keyed by these
attribute names, so a renaming is a new stored format.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Annotated

from allocation.domain import fields
from allocation.domain.fields import Field

Choices = tuple[tuple[str, ...], ...]


_Name = Annotated[str, Field(fields.LINE, "Name")]
_Email = Annotated[str, Field(fields.EMAIL, "Email")]
_Withdrawn = Annotated[bool, Field(fields.FLAG, "Withdrawn", is_optional=True)]
_LOAD = "The most students they take, over all their projects."
_PLACES = "The most students on this one project."
_PROGRAMMES = "Who it is open to, divided by semicolons. Leave blank for everyone."


@dataclass(frozen=True, slots=True)
class LecturerData:
    id: str
    load: Annotated[int, Field(fields.WHOLE_NUMBER, "Capacity", "Load", _LOAD)] = 0
    name: _Name = ""
    email: _Email = ""
    ranks: Annotated[Mapping[str, int], Field(fields.RANKS, is_link=True)] = field(
        default_factory=dict
    )
    """By student id. 1 is best, and equal numbers tie."""
    withdrawn: _Withdrawn = False

    def __str__(self) -> str:
        return labelled(self.name, self.id)


@dataclass(frozen=True, slots=True)
class ProjectData:
    id: str
    lecturer: Annotated[str, Field(fields.LINE, "Lecturer", is_link=True)] = ""
    places: Annotated[int, Field(fields.WHOLE_NUMBER, "Capacity", "Places", _PLACES)] = 0
    title: Annotated[str, Field(fields.LINE, "Title")] = ""
    description: Annotated[str, Field(fields.TEXT, "Description")] = ""
    programmes: Annotated[tuple[str, ...], Field(fields.NAMES, "Programmes", hint=_PROGRAMMES)] = ()
    withdrawn: _Withdrawn = False

    def __str__(self) -> str:
        return labelled(self.title, self.id)


@dataclass(frozen=True, slots=True)
class StudentData:
    id: str
    name: _Name = ""
    email: _Email = ""
    programme: Annotated[str, Field(fields.LINE, "Programme")] = ""
    choices: Annotated[Choices, Field(fields.CHOICES, label="Choices", is_link=True)] = ()
    extra: Annotated[Mapping[str, str], Field(fields.EXTRA)] = field(default_factory=dict)
    withdrawn: _Withdrawn = False

    def __str__(self) -> str:
        return labelled(self.name, self.id)

    def choice_number(self, project: str) -> int | None:
        return next((at for at, tier in enumerate(self.choices, 1) if project in tier), None)


RecordData = LecturerData | ProjectData | StudentData
RECORD_TYPES: Mapping[str, type[RecordData]] = {
    "lecturers": LecturerData,
    "projects": ProjectData,
    "students": StudentData,
}
"""By the name of their table, in `RoundData`, in a snapshot and on a stored round."""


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
    return fields.CHOICES.text(choices)
