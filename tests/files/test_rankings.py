import pytest

from tests.files.files import CHOICES, about, asked, choices, errors, ranks, read, warnings

RANKS = {"L1": {"S3": 1, "S1": 2, "S2": 3}, "L2": {"S2": 1, "S1": 2}}


@pytest.mark.parametrize("name", ["rankings", "download"])
@pytest.mark.parametrize(
    "table",
    [
        "Lecturer,Student,Rank\nL1,S1,2\nL1,S2,3\nL1,S3,1\nL2,S2,1\nL2,S1,2",
        "Student,Supervisor,Position\nS1,L1,2\nS2,L1,3\nS3,L1,1\nS2,Lecturer Two,1\nS1,L2,2",
        "Lecturer,Student,Mark\nL1,S1,70\nL1,S2,61.5\nL1,S3,80\nL2,S2,50\nL2,S1,40",
        "Supervisor,1st,2nd,3rd\nL1,S3,S1,S2\nL2,S2,S1,",
        "Lecturer,Student 1,Student 2,Student 3\nL1,S3,S1,S2\nL2,S2,S1,",
        "Lecturer,0,1,2\nL1,S3,S1,S2\nL2,S2,S1,",
        "Lecturer,Ranking\nL1,S3;S1;S2;\nL2,S2;S1;",
        "Lecturer,S1,S2,S3\nL1,2nd,3rd,1st\nL2,2nd,1st,",
        "Student,L1,L2\nS1,2nd,2nd\nS2,3rd,1st\nS3,1st,",
        ",L1,L2\nS1,2nd,2nd\nS2,3rd,1st\nS3,1st,",
        "Project,Choice 1,Choice 2,Choice 3\nP1,S3,S1,S2\nP3,S2,S1,",
        "Timestamp,Name,Rank them [S1],Rank them [S2],Rank them [S3]\n"
        "2026-11-02,Lecturer One,2nd,3rd,1st\n2026-11-01,Lecturer One,1st,2nd,3rd\n"
        "2026-11-01,Lecturer Two,2nd,1st,",
        "ID,Completion time,Name,Rank your applicants\n"
        "1,2026-11-02,Lecturer One,S3;S1;S2;\n2,2026-11-02,Lecturer Two,S2;S1;",
    ],
    ids=lambda table: table.partition("\n")[0],
)
def test_rankings_in_every_shape(table, name):
    reading = read(**{name: table})
    assert (ranks(reading), choices(reading)) == (RANKS, CHOICES)


def test_rankings_beside_the_lecturers_loads():
    assert ranks(read(lecturers="Lecturer,Load,1st,2nd,3rd\nL1,3,S3,S1,S2\nL2,2,S2,S1,")) == RANKS


def test_ties_and_gaps_in_ranks_are_kept():
    rankings = "Lecturer,Student,Rank\nL1,S1,1\nL1,S2,1\nL1,S3,5"
    assert ranks(read(rankings=rankings)) == {"L1": {"S1": 1, "S2": 1, "S3": 5}}


def test_students_against_projects_could_be_either_sides():
    table = "Student,Project,Rank\nS2,P3,1\nS1,P3,2"
    assert ranks(read(rankings=table)) == {"L2": RANKS["L2"]}
    assert set(asked(read(numbers=table))) == {"table"}
    assert ranks(read(numbers=table, answers=about("numbers", table="Rankings"))) == {
        "L2": RANKS["L2"]
    }
    assert choices(read(students="Student\nS1\nS2", rankings=table)) == {"S1": "P3", "S2": "P3"}


def test_a_lecturer_who_ranks_each_project_apart_is_asked_about():
    rankings = "Project,1st,2nd\nP1,S3,S1\nP2,S1,"
    assert set(asked(read(rankings=rankings))) == {"several projects"}
    joined = read(rankings=rankings, answers=about("rankings", several_projects="best"))
    assert ranks(joined) == {"L1": {"S3": 1, "S1": 1}}


def test_a_ranked_student_who_did_not_apply_is_a_warning():
    reading = read(rankings="Lecturer,Student,Rank\nL2,S3,1")
    assert ranks(reading) == {"L2": {"S3": 1}}
    assert "cell B2: 1 rank went to students who chose none" in warnings(reading)


def test_unknown_people_in_rankings_are_asked_about():
    assert set(asked(read(rankings="Lecturer,Student,Rank\nL9,S1,1\nL1,S9,1"))) == {"L9", "S9"}


def test_a_gradebook_that_names_supervisors_is_no_ranking():
    reading = read(export="Student,Supervisor,Mark\nS1,L1,70\nS2,L2,60\nS3,L1,50")
    assert (ranks(reading), reading.data.students["S1"].extra["Mark"]) == ({}, "70")


def test_two_different_rankings_from_one_lecturer_are_an_error():
    reading = read(rankings="Lecturer,1st\nL1,S1", rankings_2="Lecturer,1st\nL1,S2")
    assert errors(reading) == [
        ("rankings_2.csv, cell B2", "Lecturer L1 has another ranking in rankings.csv.")
    ]
