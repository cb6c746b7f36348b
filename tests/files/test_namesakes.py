"""Two spellings may be one person, and one name may be two."""

import pytest

from allocation.files.reading import read_round
from tests.files.files import about, answering, asked, choices, data_of, files_of, read, text_file


def led_by(*names, **options):
    rows = "\n".join(f'P{at},"{name}"' for at, name in enumerate(names, start=1))
    students = "Student,Choice 1\nS1,P1"
    return read(
        projects=f"Project,Supervisor\n{rows}", students=students, **{"lecturers": None} | options
    )


@pytest.mark.parametrize(
    "short",
    ["Dr Varga", "Dr. I. Varga", "Varga, I.", "Ilona Vraga", "Ilona Várga", "Prof Ilona Varg"],
)
def test_a_probable_spelling_is_asked_about(short):
    names = (short, "Dr Ilona Varga") if "Ilona" not in short else ("Dr Ilona Varga", short)
    assert asked(led_by(*names))[short].likely == "Dr Ilona Varga"
    for answer, count in (("Dr Ilona Varga", 1), ("add", 2)):
        assert (
            len(data_of(led_by(*names, answers={"lecturers": {short: answer}})).lecturers) == count
        )


@pytest.mark.parametrize(
    "names",
    [
        ("Dr Ilona Varga", "Dr Imre Varga"),
        ("Dr Smith", "Dr Smyth"),
        ("Lecturer 11", "Lecturer 12"),
        ("Lecturer A", "Lecturer B"),
        ("Li Chen", "Lu Chen"),
        ("JS", "JSM"),
    ],
)
def test_different_people_are_not_asked_about(names):
    assert list(data_of(led_by(*names)).lecturers) == list(names)


def test_many_probable_spellings_are_one_question():
    names = ("Ilona Varga", "Dr Varga", "Tomas Brandt", "T. Brandt")
    assert set(asked(led_by(*names))) == {"same people"}
    for answer, count in (("yes", 2), ("no", 4)):
        assert (
            len(data_of(led_by(*names, answers=about("projects", same_people=answer))).lecturers)
            == count
        )
    assert set(asked(led_by(*names, answers=about("projects", same_people="ask")))) == {
        "Dr Varga",
        "T. Brandt",
    }


def test_short_names_of_listed_lecturers_are_one_question_too():
    listed = {"lecturers": "Lecturer,Name,Capacity\nL1,Ilona Varga,1\nL2,Tomas Brandt,1"}
    reading = led_by(
        "Dr Varga", "T. Brandt", **listed, answers=about("projects", same_people="yes")
    )
    assert [each.lecturer for each in data_of(reading).projects.values()] == ["L1", "L2"]


CLASS = (
    "Student,Name,Email,Choice 1\n7001,Wei Tan,wt1@example.org,P1\n"
    "7002,Ana Berg,ab@example.org,P2\n7003,Cy Diaz,cd@example.org,P2"
)


@pytest.mark.parametrize(
    "late",
    [
        "Student,Name,Choice 1\n7009,Wei Tan,P3",
        "Student,Name,Email,Choice 1\nx9,Wei Tan,wt2@example.org,P3",
        "Timestamp,Email,Name,Choice 1\n2026-10-01,wt2@example.org,Wei Tan,P3",
        "Student,Email,Choice 1\nWei Tan,wt2@example.org,P3",
        "Name,Choice 1\nWei Tan,P3",
        "Student,Name,Choice 1\n" + "\n".join(f"80{at:02},Wei Tan,P3" for at in range(12)),
    ],
)
@pytest.mark.parametrize("stored", [CLASS, CLASS.replace("Student,Name", "Row,Student")])
def test_a_newcomer_never_overwrites_a_namesake(stored, late):
    base = data_of(read(students=stored))
    first = next(iter(base.students.values()))
    file = text_file("late", late)
    reading = read(file, base=base)
    assert asked(reading)
    for _ in range(2):
        mapping = reading.mapping
        mapping.answers |= {
            each.path: "add" if "add" in each.options else "ask" for each in asked(reading).values()
        }
        reading = read_round([file], base=base, mapping=mapping)
    students = data_of(reading).students
    assert students[first.id] == first
    assert [each.choices for each in students.values()][3] == (("P3",),)


def test_a_stored_student_can_still_be_updated_by_name():
    base = data_of(read(students=CLASS))
    reading, _ = answering(text_file("late", "Name,Choice 1\nWei Tan,P3"), base=base)
    assert choices(reading) == {"7001": "P3", "7002": "P2", "7003": "P2"}


def test_the_page_asks_once_whether_marks_order_applicants():
    students = "Student,Maths mark,Year 2 average,Choice 1\nS1,50,61.5,P1\nS2,60,70,P1"
    files = files_of(students=students)
    assert not read_round(files).questions
    reading = read_round(files, on_page=True)
    (question,) = asked(reading).values()
    assert (question.path[-1], question.likely) == ("Year 2 average", "marks")
    for answer, order in (("marks", "Year 2 average (higher is better)"), ("keep", "None")):
        reading.mapping.answers[question.path] = answer
        data = data_of(read_round(files, mapping=reading.mapping, on_page=True))
        assert str(data.cohort_order) == order
    assert not read_round(files, base=data, on_page=True).questions
