"""Where the tables on a sheet are, and which way round, with nothing said in a mapping."""

import pytest

from allocation.domain.problems import Problems
from allocation.domain.round_data import RoundData
from allocation.files.formats.csv_reader import read_csv
from allocation.files.formats.grids import GridFiller
from allocation.files.mapping import load_mapping
from allocation.files.questions import Interview
from allocation.files.sheets.finding import find_sheets
from tests.files.files import CHOICES, TABLES, choices, data_of, errors, read, workbook


def tables_of(text, name="data", answers=None, base=None, **others):
    """Each table on the first sheet, as its headings and its rows."""
    texts = {name: text} | others
    grids = [read_csv(f"{each}.csv", texts[each], GridFiller()) for each in texts]
    interview = Interview(load_mapping(answers or {}), Problems())
    sheets = find_sheets(grids, interview, base or RoundData())
    (sheet,) = (each for each in sheets if each.name == f"{name}.csv")
    return [
        [
            ",".join(table.headings[at] for at in table.columns),
            *(",".join(row.cell(at) for at in table.columns) for row in table.body),
        ]
        for table in sheet.tables
    ]


def side_by_side(*tables):
    widths = [table[0].count(",") for table in tables]
    return "\n".join(
        ",,".join(
            table[at] if at < len(table) else "," * width
            for table, width in zip(tables, widths, strict=True)
        )
        for at in range(max(map(len, tables)))
    )


PROJECTS = ["Project,Lecturer,Capacity", "K1,Okoro,1", "K2,Okoro,1", "K3,Haddad,1"]
LOADS = ["Lecturer,Load", "Okoro,1", "Haddad,2"]
STUDENTS = ["Student,Choice 1,Choice 2", "u1,K1,K3", "u2,K2,K3", "u3,K3,K1"]
THEMEN = ["Thema,Betreuer,Plätze", "Glasuren,Amsel,2", "Öfen,Amsel,1", "Ton,Brandt,3"]
DOZENTEN = ["Dozent,Höchstens", "Amsel,2", "Brandt,3"]
WAHLEN = ["Matrikel,Erstwunsch,Zweitwunsch", "501,Ton,Öfen", "502,Öfen,Ton", "503,Ton,Glasuren"]
PAIRS = [
    (PROJECTS, LOADS),
    (LOADS, PROJECTS),
    ([*PROJECTS[:2], "K2,Okorro,1", "K3,Hadad,1"], ["Supervisor,Load", *LOADS[1:]]),
    ([*THEMEN[:3], "Ton,Brand,3"], DOZENTEN),
    (STUDENTS, PROJECTS),
    (PROJECTS, STUDENTS),
    (STUDENTS, PROJECTS, LOADS),
    (THEMEN, DOZENTEN),
    (DOZENTEN, THEMEN),
    (THEMEN, [*WAHLEN, "504,Ton,Öfen"]),
]


@pytest.mark.parametrize("tables", PAIRS)
def test_tables_side_by_side(tables):
    assert tables_of(side_by_side(*tables)) == list(tables)


@pytest.mark.parametrize("between", ["\n\n", "\n\n\nNext\nAs of May\n", "\nStaff list\n"])
@pytest.mark.parametrize("tables", PAIRS)
def test_tables_one_below_another(tables, between):
    assert tables_of(between.join(map("\n".join, tables))) == list(tables)


def test_known_headings_start_a_table_even_with_no_gap():
    assert tables_of("\n".join(PROJECTS + LOADS)) == [PROJECTS, LOADS]


def test_a_list_need_not_start_with_its_names():
    tables = [[",".join(row.split(",")[::-1]) for row in table] for table in (LOADS, PROJECTS)]
    assert tables_of(side_by_side(*tables)) == tables


def test_a_shorter_list_in_the_very_next_column():
    rows = ["Project,Lecturer,Supervisor,Load", "K1,Okoro,Okoro,1", "K2,Okoro,Cho,2", "K3,Cho,,"]
    assert tables_of("\n".join(rows))[1] == ["Supervisor,Load", "Okoro,1", "Cho,2"]
    rows[2] = "K2,Cho,Cho,2"
    assert tables_of("\n".join(rows)) == [rows]


def test_a_table_below_two_that_are_side_by_side():
    text = side_by_side(PROJECTS, LOADS) + "\n\n" + "\n".join(STUDENTS)
    assert sorted(tables_of(text)) == sorted([PROJECTS, LOADS, STUDENTS])


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("Student,Name,,Choice 1,Choice 2\nu1,Ana,,K1,K2\nu2,Cy,,K2,K1\nu3,Eli,,,", 3),
        ("Student,Choice 1,,Choice 2,Choice 3\nu1,K1,,K2,K3\nu2,K2,,K1,K3\nu3,K2,,,", 3),
        ("Project,Title,,Lecturer,Capacity\nK1,Maps,,Okoro,1\nK2,Tides,,Cho,2\nK3,Ice,,,", 3),
        ("Student,Choice 1,,Partner,Note\nu1,K1,,u2,x\nu2,K1,,u1,y\nu3,K2,,,", 3),
        ("Project,Lecturer,Capacity\nK1,Okoro,1\n\nK2,Cho,two\nK3,Haddad,1", 3),
        ("Title,Lecturer,Capacity\nMaps,Okoro,1\n\nTides,Cho,a few\nIce,Haddad,1", 3),
        ("Project,Lecturer,Capacity\nK1,Okoro,1\n\nProject,Lecturer,Capacity\nK2,Cho,1", 2),
        ("Module,PSY301\nYear,2026\nAnswers,2\n\nStudent,Choice 1\nu1,K1\nu2,K2", 2),
        ("```csv\nStudent,Choice 1\nu1,K1\nu2,K2\n```", 2),
        ("Supervisor:,Dr Park\nRoom:,12\n\nProject,Capacity\nK1,1\nK2,2", 2),
    ],
)
def test_gaps_and_preambles_do_not_divide_a_table(text, rows):
    assert [len(table) - 1 for table in tables_of(text)] == [rows]


def test_a_whole_round_on_one_sheet():
    reading = read(workbook(Round="\n\n".join(TABLES.values())))
    assert data_of(reading) == read().data


def test_a_problem_in_a_second_table_names_its_own_cell():
    text = side_by_side(PROJECTS, ["Lecturer,Load", "Okoro,1", "Haddad,-4"])
    assert [place for place, _ in errors(read(workbook(Projects=text), base=RoundData()))] == [
        "round.xlsx, sheet Projects, cell F3"
    ]


@pytest.mark.parametrize(
    ("text", "others"),
    [
        ("1;Tide mills\n2;Wind pumps\n1;Peat stoves", {}),
        ("K1,Okoro\nK2,Cho\nK3,Haddad", {}),
        ("u1,1,2,3\nu2,3,1,2\nu3,2,1,3", {}),
        ("Maps,Okoro\nTides,Okoro\nIce,Cho", {}),
        ("Maps\nTides\nIce", {"form": "Wer,Was\nAna,Maps\nCy,Ice"}),
        ("Offers for next year\n\nK1,2\nK2,1\nK3,1", {}),
    ],
)
def test_a_first_row_like_the_others_is_data(text, others):
    ((headings, *rows),) = tables_of(text, **others)
    assert (headings.strip(","), len(rows)) == ("", 3)


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(THEMEN),
        "Élève,1,2,3\nAna,3,1,2\nCy,1,2,3",
        "Spring 2027,KA,KB\nu1,2nd,1st\nu2,1st,2nd",
        "Wer,101,205\nAna,1,2\nCy,2,1",
        ",4,7\nAna,1,2\nCy,2,1",
        "Wer,Q1,Q2\nAna,K1,K2\nCy,K2,K1",
        "Wer,Was\nAna,Maps\nCy,Ice",
    ],
)
def test_unknown_headings_are_still_headings(text):
    assert tables_of(text) == [text.split("\n")]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("students", "Student,S1,S2,S3\nChoice 1,P2,P3,P1\nChoice 2,P1,P1,\nChoice 3,P3,,"),
        ("returns", "Rank,S1,S2,S3\n1,P2,P3,P1\n2,P1,P1,\n3,P3,,"),
        ("returns", "Class of 2027\n\n,S1,S2,S3\n1st,P2,P3,P1\n2nd,P1,P1,\n3rd,P3,,"),
        ("choices", "Project,S1,S2,S3\nP1,2nd,2nd,1st\nP2,1st,,\nP3,3rd,1st,"),
        ("matrix", ",S1,S2,S3\nP1,2nd,2nd,1st\nP2,1st,,\nP3,3rd,1st,"),
    ],
)
def test_a_column_for_each_student(name, text):
    assert choices(read(**{"students": None, name: text})) == CHOICES


def test_a_column_for_each_student_in_another_language():
    text = "Thema,Ana,Cy,Eli\nGlasuren,1,1,2\nÖfen,2,,1\nTon,3,2,"
    assert tables_of(text, themen="\n".join(THEMEN))[0][1:] == ["Ana,1,2,3", "Cy,1,,2", "Eli,2,1,"]
    text = "Wer,Ana,Cy,Eli\n1. Wunsch,Ton,Ton,Öfen\n2. Wunsch,Öfen,Glasuren,Ton"
    assert tables_of(text)[0][:2] == ["Wer,1. Wunsch,2. Wunsch", "Ana,Ton,Öfen"]


def test_a_project_list_on_its_side_is_read_and_its_cells_keep_their_names():
    text = "Project,P1,P2,P3\nLecturer,L1,L1,L2\nCapacity,2,{},1"
    assert data_of(read(projects=text.format(5))).projects["P2"].places == 5
    assert [place for place, _ in errors(read(projects=text.format(-5)))] == [
        "projects.csv, cell C3"
    ]


@pytest.mark.parametrize(
    ("name", "text", "others"),
    [
        ("rankings", "Project,S1,S2\nP1,1,2\nP2,2,1", {}),
        ("matrix", "Project,S1,S2\nP1,1,2\nP2,2,1", {"students": TABLES["students"]}),
        ("more", "Project,Teams,Min\nP1,2,1\nP2,2,3\nP3,1,1", {}),
        ("matrix", "Wer,P1,P2\nS1,1,2\nS2,2,1", {"class": "Student\nS1\nS2"}),
        ("key", "Column,Meaning,Example\nChoice 1,The best,P1\nChoice 2,The next,P2", {}),
    ],
)
def test_what_is_the_right_way_round_stays_so(name, text, others):
    assert tables_of(text, name, projects=TABLES["projects"], **others) == [text.split("\n")]


@pytest.mark.parametrize(
    "quiz",
    [
        "Username,Question 1,Answer 1,Question 2,Answer 2\n"
        "S1,Your first choice?,P2,Your second choice?,P1\nS2,,P3,,P1\n"
        "S3,Your first choice?,P1,Your second choice?,P3",
        "Username,Question 1,Answer 1,Question 2,Answer 2\n"
        "S1,Your second choice?,P1,Your first choice?,P2\nS2,,P3,,P1\n"
        "S3,Your first choice?,P1,Your second choice?,P3",
        "Username,Question ID,Question,Answer\n"
        "S1,Q2,Your second choice?,P1\nS1,Q1,Your first choice?,P2\nS2,,,P3\nS2,,,P1\n"
        "S3,Q1,Your first choice?,P1\nS3,Q2,Your second choice?,P3",
    ],
    ids=["in order", "shuffled", "a row for each question"],
)
def test_a_student_typed_into_a_blackboard_download_has_the_others_questions(quiz):
    assert choices(read(students=quiz)) == {"S1": "P2 P1", "S2": "P3 P1", "S3": "P1 P3"}


def test_a_shuffled_blackboard_download_in_another_language():
    parts = ("Fragen-ID", "Frage", "Antwort", "Mögliche Punkte", "Automatisch", "Manuell")
    headings = ",".join(f"{part} {number}" for number in (1, 2) for part in parts)
    rows = (
        "ab1,Fragen-ID 1,1. Wahl?,P2,1,0,,Fragen-ID 2,2. Wahl?,P1,1,0,\n"
        "cd2,Fragen-ID 2,2. Wahl?,P2,1,0,,Fragen-ID 1,1. Wahl?,P3,1,0,"
    )
    assert tables_of(f"Benutzername,{headings}\n{rows}") == [
        ["Benutzername,1. Wahl?,2. Wahl?", "ab1,P2,P1", "cd2,P3,P2"]
    ]
