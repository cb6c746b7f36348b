"""What a mapping can say about a sheet, and for how long that holds."""

import json

import pytest

from allocation.files.mapping import write_mapping
from tests.files.files import (
    CHOICES,
    TABLES,
    about,
    choices,
    data_of,
    errors,
    files_of,
    read,
    text_file,
    warnings,
    workbook,
)

STUDENTS = TABLES["students"]


def saved(reading):
    return json.loads(write_mapping(reading.mapping))


def test_a_range_says_where_the_table_ends_and_the_rest_is_reported():
    reading = read(answers=about("students", ranges="a1:c3"))
    assert choices(reading) == {"S1": "P2 P1", "S2": "P3 P1"}
    assert "cell D1: Cells outside the ranges" in warnings(reading)
    assert "rows: 1, 2, 4." in warnings(reading)


def test_ranges_divide_tables_that_touch():
    sheet = "Project,Lecturer,Capacity,Who,Most\nP1,L1,2,L1,3\nP2,L1,2,L2,0\nP3,L2,1"
    second = {"table": "Lecturers", "columns": {"Who": "lecturer", "Most": "capacity"}}
    answers = {"tables": {"Offers": {"ranges": "A:C, D1:E"}, "Offers #2": second}}
    data = data_of(read(workbook(Offers=sheet, Students=STUDENTS), answers=answers))
    assert {id_: each.load for id_, each in data.lecturers.items()} == {"L1": 3, "L2": 0}


def test_no_headings():
    columns = {"Column A": "student", "Column B": "choice 1", "Column C": "choice 2"}
    answers = about("students", heading_row="none", table="Students", columns=columns)
    reading = read(students="Ana,Maps,P3\nCy,P2,P1", answers=answers)
    assert choices(reading) == {"Ana": "P1 P3", "Cy": "P2 P1"}


def test_swapping_can_be_asked_for_and_refused():
    columns = {"Wer": "student", "Gern": "choice 1"}
    answers = about("students", swapped="yes", columns=columns)
    assert choices(read(students="Wer,S1\nGern,P2", answers=answers)) == {"S1": "P2"}
    turned = "Student,S1,S2\nChoice 1,P2,P3\nChoice 2,P1,P1"
    assert "S1" not in read(students=turned, answers=about("students", swapped="no")).data.students


def test_a_printed_list_is_asked_about_and_never_read_as_whole_lines():
    printed = "Lecturer     Capacity\nL1           7\nL2           0\nDr Jo Park   1"
    files = [*files_of(lecturers=None), text_file("staff.txt", printed)]
    (question, *_) = (each for each in read(*files).questions if each.path[-1] == "separator")
    loads = {}
    for answer in question.options:
        reading = read(*files, answers=about("staff.txt", separator=answer))
        again = data_of(read(*files, answers=saved(reading)))
        loads[answer] = {id_: each.load for id_, each in again.lecturers.items()}
        assert data_of(reading) == again
    assert loads == {
        "wide spaces": {"L1": 7, "L2": 0, "Dr Jo Park": 1},
        "leave out": {"L1": 4, "L2": 1},
    }


def test_a_value_for_blank_cells():
    projects = "Project,Lecturer,Capacity\nP1,L1,\nP2,,2\nP3,L2\nTotal,,"
    answers = about("projects", blanks={"capacity": "4", "Lecturer": "L2"})
    found = data_of(read(projects=projects, answers=answers)).projects.values()
    assert [(each.lecturer, each.places) for each in found] == [("L1", 4), ("L2", 2), ("L2", 4)]


def test_cells_can_be_corrected_cleared_and_added():
    cells = {"B2": "P3", "d2": "", "A5": "S4", "B5": "P2"}
    reading = read(answers=about("students", cells=cells))
    assert choices(reading) == CHOICES | {"S1": "P3 P1", "S4": "P2"}


def test_a_cell_is_corrected_by_its_name_in_the_file_even_on_its_side():
    students = "Student,S1,S2\nChoice 1,P2,#REF\nChoice 2,P1,P1"
    reading = read(students=students, answers=about("students", cells={"C2": "P3"}))
    assert choices(reading) == {"S1": "P2 P1", "S2": "P3 P1"}


def test_a_row_can_be_left_out_or_kept():
    answers = about("students", rows={"3": "leave out", "5": "use"})
    assert list(choices(read(students=f"{STUDENTS}\nTotal,P1", answers=answers))) == [
        "S1",
        "S3",
        "Total",
    ]


@pytest.mark.parametrize(
    "said",
    [
        {"ranges": "C3:A1"},
        {"ranges": "the top"},
        {"swapped": "maybe"},
        {"cells": {"7B": "x"}},
        {"cells": {"ZZZ1": "x"}},
        {"rows": {"two": "leave out"}},
        {"rows": {"2": "drop"}},
    ],
)
def test_what_cannot_be_meant_is_refused(said):
    ((place, message),) = errors(read(answers=about("students", **said)))
    assert (place, message[:11]) == ("students.csv", "The mapping")


def test_a_correction_follows_its_row_into_a_later_download():
    first = read(answers=about("students", cells={"B3": "P2"}, rows={"4": "leave out"}))
    assert choices(read(answers=saved(first))) == {"S1": "P2 P1 P3", "S2": "P2 P1"}
    later = text_file("students (1)", STUDENTS.replace("\nS1", "\nS8,P3,P2,\nS9,P3,,\nS1"))
    reading = read(later, *files_of(students=None), answers=saved(first))
    assert choices(reading) == {"S8": "P3 P2", "S9": "P3", "S1": "P2 P1 P3", "S2": "P2 P1"}
    assert saved(reading)["tables"]["students (1).csv"]["cells"] == {"B5": "P2"}


@pytest.mark.parametrize(
    "said", [{"cells": {"B3": "P2"}}, {"rows": {"3": "leave out"}}, {"ranges": "A1:D2"}]
)
def test_nothing_said_of_a_row_is_used_on_another(said):
    first = read(answers=about("students", **said, columns={"Choice 3": "leave out"}))
    reading = read(students=STUDENTS.replace("S2", "S7"), answers=saved(first))
    assert choices(reading) == {"S1": "P2 P1", "S7": "P3 P1", "S3": "P1"}
    for each in (reading, read(students=STUDENTS.replace("S2", "S7"), answers=saved(reading))):
        assert "1 earlier answer about its rows or cells was not used" in warnings(each)
    assert "earlier answer" not in warnings(read(answers=saved(reading)))


def test_next_years_sheet_takes_the_answers_for_each_of_its_tables():
    def year(number, load, extra=""):
        sheet = f"Project,Lecturer,Capacity,Who,Most\nP1,L1,2,L1,{load}\nP2,L1,2\nP3,L1,1{extra}"
        return workbook(name=f"Offers {number}.xlsx", Offers=sheet, Students=STUDENTS)

    second = {"table": "Lecturers", "columns": {"Who": "lecturer", "Most": "capacity"}}
    answers = {"tables": {"Offers": {"ranges": "A:C, D:E"}, "Offers #2": second}}
    first = read(year(2026, 3), answers=answers)
    data = data_of(read(year(2027, 4, "\nP4,L1,1"), answers=saved(first)))
    assert (len(data.projects), data.lecturers["L1"].load) == (4, 4)


@pytest.mark.parametrize(
    "text",
    [
        "Student,Choice 1\nS8,P1\n\nStudent,Choice 1,Choice 2\nS9,P2,P1",
        "Student,S8,S9\nChoice 1,P2,P3\nChoice 2,P1,P1",
        "S7,P1\nS8,P1\nS9,P2",
    ],
)
def test_a_sheet_that_was_left_out_before_its_shape_was_known_stays_out(text):
    answers = about("more.csv", table="leave out", headings=text.partition("\n")[0].split(","))
    assert choices(read(more=text, answers=answers)) == CHOICES


def test_the_first_of_two_tables_can_be_left_out_alone():
    text = "Student,Choice 1\nS8,P1\n\nStudent,Choice 1,Choice 2\nS9,P2,P1"
    first = read(students=text, answers=about("students #1", table="leave out"))
    for reading in (first, read(students=text, answers=saved(first))):
        assert choices(reading) == {"S9": "P2 P1"}


def test_a_column_that_was_left_out_is_not_mistaken_for_a_row_that_moved():
    text = "Student,S1,S2\nChoice 1,P2,P3\nChoice 2,P1,P1"
    first = read(students=text, answers=about("students", rows={"3": "leave out"}))
    assert list(choices(first)) == ["S1"]
    later = read(
        students=text.replace("Choice 1,P2,P3\n", "") + "\nChoice 1,P3,P2", answers=saved(first)
    )
    assert list(choices(later)) == ["S1", "S2"]


def test_answers_for_a_sheet_as_one_table_keep_it_whole():
    projects = "Project,Lecturer,Capacity,,Lecturer,Load\nP1,L1,2,,L1,1\nP2,L1,2,,L2,0\nP3,L2,1"
    columns = {"Lecturer (2)": "leave out", "Load": "leave out"}
    reading = read(projects=projects, lecturers=None, answers=about("projects", columns=columns))
    assert data_of(reading).lecturers["L1"].load == 4
    stacked = "Student,Choice 1\nS8,P1\n\nStudent,Choice 1,Choice 2\nS9,P2,P1"
    assert choices(read(students=stacked, answers=about("students", heading_row="4"))) == {
        "S9": "P2 P1"
    }
