import pytest

from tests.commands.running import assert_refused, placewell, tables_in, written
from tests.files.files import workbook


@pytest.fixture
def verify(tmp_path):
    def verify(allocation, *arguments, **tables):
        file = written(tmp_path / "allocation", allocation)
        return placewell("verify", tables_in(tmp_path, **tables), "--allocation", file, *arguments)

    return verify


@pytest.mark.parametrize(
    "allocation",
    [
        "Student,Project\nS1,P2\nS2,P3\nS3,P1",
        "Results\n\nProject title;Student ID\nTides, waves; s1\nCafé queues;S2\nP1 - Maps;S3",
        "Student,Choice 1,Allocated project\nS1,P2,P2\nS2,P3,P3\nS3,P1,P1",
        '{"allocation": {"S1": "P2", "S2": "P3", "S3": "P1"}, "placed": 3}',
        '{"S1": "P2", "S2": "P3", "S3": "P1"}',
    ],
)
def test_a_stable_allocation_exits_0(verify, allocation):
    done = verify(allocation)
    assert (done.status, done.output, done.errors) == (0, "No blocking pairs. 3 of 3 placed.\n", "")


def test_blocking_pairs_are_listed_by_type_and_exit_1(verify):
    done = verify("Student,Project\nS1,P1\nS2,P3\nS3,-")
    assert done.status == 1
    assert [line.partition(":")[0] for line in done.output.splitlines()] == [
        "Student S1 and project P2 block (type 3a)",
        "Student S3 and project P1 block (type 3a)",
        "Not stable",
    ]


def test_marks_decide_whether_a_pair_blocks(verify):
    tables = {"students": "Student,Mark,Choice 1\nS1,70,P3\nS2,55,P3"}
    allocation = "Student,Project\nS1,\nS2,P3"
    statuses = [
        verify(allocation, *flags, **tables).status
        for flags in ([], ["--marks", "Mark"], ["--positions", "Mark"])
    ]
    assert statuses == [0, 1, 0]


@pytest.mark.parametrize(
    ("rows", "tables"),
    [
        ("S1,P3\nS2,P3\nS3,P1", {}),
        ("S1,P2\nS2,P3\nS3,P2", {}),
        ("S1,P2\nS2,P3\nS3,P1", {"vetoes": "Student,Project\nS3,P1"}),
        ("S1,P2\nS2,P3\nS3,P1", {"pins": "Student,Project\nS1,P1"}),
    ],
    ids=["overfull", "not chosen", "vetoed", "pinned elsewhere"],
)
def test_a_broken_rule_exits_1(verify, rows, tables):
    done = verify(f"Student,Project\n{rows}", **tables)
    assert done.status == 1
    assert "1 other fault" in done.output


def test_pairs_caused_by_a_pin_are_shown_as_such(verify):
    done = verify("Student,Project\nS1,P3\nS2,P1\nS3,P1", pins="Student,Project\nS1,P3")
    assert done.status == 0
    assert "Student S1 and project P2 block only because of a pin." in done.output
    assert "Stable apart from pins" in done.output


def test_a_student_who_is_left_out_counts_as_unplaced(verify):
    done = verify("Student,Project\nS1,P2\nS2,P3")
    assert done.status == 1
    assert "leaves out 1 student" in done.errors


@pytest.mark.parametrize(
    ("allocation", "words"),
    [
        ("Student,Project\nS9,P1", "cell A2: There is no student “S9”"),
        ("Student,Project\nS1,Mapz", "cell B2: There is no project “Mapz”. Did you mean “P1”?"),
        ("Student,Project\nS1,P1\nS1,P2", "listed twice"),
        ("Student,Project\nS1,P1,P2", "cell C2"),
        ("Student,Project,Project\nS1,P1,P2", "cell C1"),
        ('{"S1": "P1", "S1": "P2"}', "listed twice"),
        ('{"allocation": ["P1"]}', "does not hold an allocation"),
        ('{"S1": ', "not valid JSON"),
        ("S1,P1\nS2,P3", "no table with the columns Student and Project"),
        ("", "no table with the columns Student and Project"),
    ],
)
def test_a_bad_allocation_exits_2(verify, allocation, words):
    assert_refused(verify(allocation), words)


def test_ids_that_lost_their_zeros_and_words_for_unplaced(verify):
    done = verify(
        "Student,Project\n71,P3\n72,Unallocated", students="Student,Choice 1\n0071,P3\n0072,P3"
    )
    assert (done.status, done.output) == (0, "No blocking pairs. 1 of 2 placed.\n")


@pytest.mark.parametrize(("sheet", "status"), [("Allocation", 0), ("Mine", 2)])
def test_among_several_sheets_the_allocation_must_be_named(tmp_path, sheet, status):
    sheets = {"Pins": "Student,Project\nS3,P1", sheet: "Student,Project\nS1,P2\nS2,P3\nS3,P1"}
    (file := tmp_path / "mine.xlsx").write_bytes(workbook(**sheets).content)
    assert placewell("verify", tables_in(tmp_path), "--allocation", file).status == status
