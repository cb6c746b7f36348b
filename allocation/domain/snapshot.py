"""Round data <-> the JSON that a run freezes. Every released version must keep opening."""

from typing import Any

from allocation.domain.round_data import (
    CohortOrder,
    LecturerData,
    OrderKind,
    PinData,
    ProjectData,
    RoundData,
    StudentData,
)

SNAPSHOT_FORMAT = 1


def dump_snapshot(data: RoundData) -> dict[str, Any]:
    # Spelled out, so that renaming an attribute cannot change the stored format; and in lists,
    # because a database need not keep the order of an object's keys.
    order = data.cohort_order
    return {
        "format": SNAPSHOT_FORMAT,
        "extra_columns": list(data.extra_columns),
        "cohort_order": order and {"kind": order.kind.value, "column": order.column},
        "lecturers": [
            {
                "id": lecturer.id,
                "load": lecturer.load,
                "name": lecturer.name,
                "email": lecturer.email,
                "ranks": [[student, rank] for student, rank in lecturer.ranks.items()],
                "withdrawn": lecturer.withdrawn,
            }
            for lecturer in data.lecturers.values()
        ],
        "projects": [
            {
                "id": project.id,
                "lecturer": project.lecturer,
                "places": project.places,
                "title": project.title,
                "description": project.description,
                "programmes": list(project.programmes),
                "withdrawn": project.withdrawn,
            }
            for project in data.projects.values()
        ],
        "students": [
            {
                "id": student.id,
                "name": student.name,
                "email": student.email,
                "programme": student.programme,
                "choices": [list(tier) for tier in student.choices],
                "extra": dict(student.extra),
                "withdrawn": student.withdrawn,
            }
            for student in data.students.values()
        ],
        "pins": [[student, pin.project, pin.reason] for student, pin in data.pins.items()],
        "vetoes": [[*pair, reason] for pair, reason in data.vetoes.items()],
    }


def load_snapshot(snapshot: dict[str, Any]) -> RoundData:
    if snapshot["format"] != SNAPSHOT_FORMAT:
        raise ValueError(
            f"This run was stored in snapshot format {snapshot['format']}, by a later version "
            "of Placewell. Upgrade to open it."
        )
    order = snapshot["cohort_order"]
    return RoundData(
        lecturers={
            row["id"]: LecturerData(
                row["id"],
                row["load"],
                row["name"],
                row["email"],
                dict(row["ranks"]),
                row["withdrawn"],
            )
            for row in snapshot["lecturers"]
        },
        projects={
            row["id"]: ProjectData(
                row["id"],
                row["lecturer"],
                row["places"],
                row["title"],
                row["description"],
                tuple(row["programmes"]),
                row["withdrawn"],
            )
            for row in snapshot["projects"]
        },
        students={
            row["id"]: StudentData(
                row["id"],
                row["name"],
                row["email"],
                row["programme"],
                tuple(map(tuple, row["choices"])),
                row["extra"],
                row["withdrawn"],
            )
            for row in snapshot["students"]
        },
        extra_columns=tuple(snapshot["extra_columns"]),
        cohort_order=order and CohortOrder(OrderKind(order["kind"]), order["column"]),
        pins={student: PinData(project, reason) for student, project, reason in snapshot["pins"]},
        vetoes={(student, project): reason for student, project, reason in snapshot["vetoes"]},
    )
