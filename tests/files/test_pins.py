import pytest

from allocation.domain.round_data import PinData
from tests.files.files import TABLES, data_of, errors, read, warnings


def test_pins_vetoes_and_withdrawals():
    data = data_of(
        read(
            pins="Student,Project,Reason\ns3,Café queues,Agreed in May",
            vetoes="Student,Project\nS1,P2",
            lecturers="Lecturer,Capacity,Withdrawn\nL1,3,Yes\nL2,2,",
        )
    )
    assert (data.pins, data.vetoes) == ({"S3": PinData("P3", "Agreed in May")}, {("S1", "P2"): ""})
    assert [each.withdrawn for each in data.lecturers.values()] == [True, False]


@pytest.mark.parametrize(
    ("pins", "others", "cell", "words"),
    [
        ("S1,P1\nS1,P2", {}, "B3", "already pinned to project P1, in row 2"),
        ("S1,P3\nS2,P3", {}, "B3", "P3 has 1 place, but 2 students pinned: S1, S2"),
        ("S1,P1\nS2,P1", {"vetoes": "Student,Project\nS1,P1"}, "B2", "pinned to and vetoed"),
        (
            "S1,P1\nS2,P2\nS3,P3",
            {"lecturers": "Lecturer,Capacity\nL1,1\nL2,1"},
            "B3",
            "L1 has a load of 1",
        ),
        ("S1,P3", {"lecturers": "Lecturer,Capacity,Withdrawn\nL1,1\nL2,1,yes"}, "B2", "withdrawn"),
    ],
)
def test_conflicting_pins_are_located(pins, others, cell, words):
    ((place, message),) = errors(read(pins=f"Student,Project\n{pins}", **others))
    assert place == f"pins.csv, cell {cell}"
    assert words in message


def test_a_conflict_with_the_rounds_own_pins_is_a_warning():
    base = data_of(read(pins="Student,Project\nS1,P3"))
    reading = read(projects=TABLES["projects"].replace("L2,1", "L2,0"), base=base)
    assert data_of(reading).pins == base.pins
    assert "No run can start" in warnings(reading)
