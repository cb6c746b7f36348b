"""An invented round that uses every one of the departments' rules."""

from dataclasses import replace
from decimal import Decimal

from allocation.domain.round_data import LecturerData, ProjectData, RoundData
from tests.cast import by_id, student

HALF = Decimal("0.5")


def together(label, *students):
    return [replace(each, joint_application=label) for each in students]


RULED_ROUND = RoundData(
    lecturers=by_id(
        LecturerData("L1", 4, "Lecturer One", "l1@example.org", {"S3": 1, "S1": 2, "S6": 2}),
        LecturerData("L2", None, "Lecturer Two", "l2@example.org", minimum=6),
        LecturerData("L3", HALF, "Lecturer Three", "l3@example.org", most_projects=1),
    ),
    projects=by_id(
        ProjectData("P1", "L1", 2, "Tide tables"),
        ProjectData("P2", "L2", 3, "Café queues", minimum=3),
        ProjectData("P3", "L1", 2, "Birdsong", co_supervisors=("L3",), shares=(1, HALF)),
        ProjectData("P4", "L1", 3, "Knots", minimum=3),
    ),
    students=by_id(
        *together(
            "G1",
            student("S1", "Student One", "55", "P1", "P2"),
            student("S2", "Student Two", "71", "P1", "P2"),
        ),
        student("S3", "Student Three", "64", "P1"),
        student("S4", "Student Four", "48", "P4", "P2"),
        student("S5", "Student Five", "60", "P4", "P3"),
        student("S6", "Student Six", "62", "P3"),
    ),
    extra_columns=("Mark",),
)
RULED_BEST = {"S1": "P2", "S2": "P2", "S3": "P1", "S4": "P2", "S5": None, "S6": "P3"}
