"""The difference that an import would make, in the words of the preview."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from allocation.formats.reading import Reading
from allocation.formats.round_data import Choices, LecturerData, ProjectData, RoundData, StudentData
from allocation.formats.text import join_programmes, join_tie


@dataclass(frozen=True)
class FieldChange:
    field: str
    before: str
    after: str


@dataclass(frozen=True)
class RecordChange:
    id: str
    fields: list[FieldChange]


@dataclass(frozen=True)
class TableChanges:
    name: str
    added: list[RecordChange]
    changed: list[RecordChange]
    unchanged: int
    not_in_files: int
    """In the round but not in the files. An import keeps them."""


def describe_choices(choices: Choices) -> str:
    return ", ".join(join_tie(tier) for tier in choices)


def table_changes(before: RoundData, reading: Reading) -> list[TableChanges]:
    after, in_files = reading.data, reading.in_files
    rankings_before, rankings_after = (
        {id_: each.ranks for id_, each in data.lecturers.items() if each.ranks}
        for data in (before, after)
    )
    cleared: dict[str, Mapping[str, int]] = {id_: {} for id_ in rankings_before}
    return [
        _compare("Students", before.students, after.students, _student, in_files.students or set()),
        _compare("Projects", before.projects, after.projects, _project, in_files.projects or set()),
        _compare(
            "Lecturers", before.lecturers, after.lecturers, _lecturer, in_files.lecturers or set()
        ),
        _compare("Rankings", rankings_before, cleared | rankings_after, _ranking, None),
        *(
            _compare(name, describe(before), describe(after), dict, None)
            for name, describe in (("Pins", _pins), ("Vetoes", _vetoes))
            if describe(after)
        ),
    ]


def _pins(data: RoundData) -> dict[str, dict[str, str]]:
    return {id_: {"Project": pin.project, "Reason": pin.reason} for id_, pin in data.pins.items()}


def _vetoes(data: RoundData) -> dict[str, dict[str, str]]:
    return {" and ".join(pair): {"Reason": reason} for pair, reason in data.vetoes.items()}


def _compare(
    name: str,
    before: Mapping[str, Any],
    after: Mapping[str, Any],
    describe: Callable[[Any], dict[str, str]],
    in_files: set[str] | None,
) -> TableChanges:
    added, changed = [], []
    for id_, record in after.items():
        old, new = describe(before[id_]) if id_ in before else {}, describe(record)
        fields = [
            FieldChange(field, old.get(field, ""), new.get(field, ""))
            for field in new | old
            if old.get(field, "") != new.get(field, "")
        ]
        if id_ not in before:
            added.append(RecordChange(id_, fields))
        elif fields:
            changed.append(RecordChange(id_, fields))
    not_in_files = 0 if in_files is None else len(after) - len(in_files)
    return TableChanges(
        name, added, changed, len(before) - len(changed) - not_in_files, not_in_files
    )


def _student(student: StudentData) -> dict[str, str]:
    fields = {
        "Name": student.name,
        "Email": student.email,
        "Programme": student.programme,
        "Choices": describe_choices(student.choices),
        "Withdrawn": "yes" if student.withdrawn else "",
    }
    return fields | {
        f"{heading} (your column)" if heading in fields else heading: text
        for heading, text in student.extra.items()
    }


def _project(project: ProjectData) -> dict[str, str]:
    return {
        "Title": project.title,
        "Lecturer": project.lecturer,
        "Places": str(project.places),
        "Programmes": join_programmes(project.programmes),
        "Description": project.description,
        "Withdrawn": "yes" if project.withdrawn else "",
    }


def _lecturer(lecturer: LecturerData) -> dict[str, str]:
    return {
        "Name": lecturer.name,
        "Email": lecturer.email,
        "Load": str(lecturer.load),
        "Withdrawn": "yes" if lecturer.withdrawn else "",
    }


def _ranking(ranks: Mapping[str, int]) -> dict[str, str]:
    return {f"Rank of {student}": str(rank) for student, rank in ranks.items()}
