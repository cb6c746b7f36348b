from dataclasses import replace

import pytest

from allocation.domain.round_data import LecturerData, ProjectData, RoundData
from tests.cast import by_id, finished_run, stored_round, student
from tests.online import publish


def _lecturer(number, load, marking_load=None):
    name, email = f"Lecturer {number}", f"l{number}@example.org"
    return LecturerData(f"L{number}", load, name, email, marking_load=marking_load)


# Everyone gets their first choice. P5 does not run, and L4 offers nothing.
TO_MARK = RoundData(
    lecturers=by_id(_lecturer(1, 4), _lecturer(2, 4), _lecturer(3, 4), _lecturer(4, 0)),
    projects=by_id(
        ProjectData("P1", "L1", 2, "Tides", tags=("Sea",)),
        ProjectData("P2", "L2", 2, "Queues"),
        ProjectData("P3", "L3", 2, "Birdsong"),
        ProjectData("P4", "L3", 2, "Seals", tags=("Animals", "sea")),
        ProjectData("P5", "L2", 2, "Knots", tags=("Sea",)),
    ),
    students=by_id(
        *(
            student(f"S{number}", f"Student {number}", "60", project)
            for number, project in enumerate(["P1", "P1", "P2", "P2", "P3", "P4"], start=1)
        ),
        replace(student("S7", "Student 7", "60"), choices=()),
    ),
    extra_columns=("Mark",),
)


@pytest.fixture
def published(coordinator):
    round_ = stored_round(coordinator, TO_MARK)
    publish(finished_run(round_))
    return round_
