"""Which table each is, as far as the mapping, its name and its headings say."""

import re
from collections.abc import Sequence

from allocation.domain import columns
from allocation.domain.columns import TableKind, heading_key
from allocation.domain.text import id_key
from allocation.files import headings
from allocation.files.detect import contents
from allocation.files.detect.table import Table
from allocation.files.headings import Meaning, Topic, topic_of, words
from allocation.files.questions import LEAVE_OUT

LEFT_OUT = TableKind(LEAVE_OUT, ())

LABELS = {
    columns.STUDENTS: "Students, or their choices",
    columns.PROJECTS: "Projects",
    columns.LECTURERS: "Lecturers",
    columns.RANKINGS: "Lecturers' rankings of students",
    columns.PINS: "Pins",
    columns.VETOES: "Vetoes",
    columns.MARKING: "Lecturers' views on being second marker",
    columns.SETTINGS: "Round settings",
    LEFT_OUT: "Leave it out",
}
_BY_NAME = {heading_key(kind.name): kind for kind in LABELS}

STUDENT = (Meaning.STUDENT, Meaning.STUDENT_ID)
PROJECT = (Meaning.PROJECT, Meaning.PROJECT_ID, Meaning.TITLE)
LECTURER = (Meaning.LECTURER, Meaning.LECTURER_ID, Meaning.LECTURER_NAME, Meaning.LECTURER_EMAIL)
PERSON = (Meaning.NAME, Meaning.LAST_NAME, Meaning.EMAIL, Meaning.LOGIN, Meaning.ID)
_CAPACITY = (Meaning.CAPACITY, Meaning.LOAD)
NUMBER = (Meaning.RANK, Meaning.SCORE, Meaning.MARK)

_SUPERSEDED = re.compile(r"\b(old|backup|copy|previous|archived?|example|draft)\b")
_YEAR = re.compile(r"\b20\d\d(?: (?:20)?\d\d)?\b")
_OF_RANKING = re.compile(r"\b(rank\w*|pref\w*|scores?|order)\b")
_RESULT_SHEETS = {"summary", "bystudent", "byproject", "bylecturer", "unplaced"}
SAY_WHICH = "say which table it is in the preview or the mapping"


def has_proper_name(table: Table, kind: TableKind) -> bool:
    return heading_key(table.own_name) == heading_key(kind.name)


def sort_by_headings(tables: Sequence[Table]) -> None:
    """Settle all but the tables of students and of rankings."""
    results = {each.grid.file for each in tables if each.grid.sheet == columns.ALLOCATION.name}
    for table in tables:
        given = table.interview.given(table.path("table"))
        is_result = table.grid.file in results and heading_key(table.grid.sheet) in _RESULT_SHEETS
        if given and heading_key(given) in _BY_NAME:
            table.kind = _BY_NAME[heading_key(given)]
            table.why_left_out = "you said so" if table.kind is LEFT_OUT else ""
        elif given:
            ask_kind(table, *LABELS)
        elif (
            table.grid.hidden and table.interview.on_page and (kind := _only_hidden(table, tables))
        ):
            question = "This sheet is hidden, but could change who gets what. What does it hold?"
            ask_kind(table, kind, LEFT_OUT, question=question)
        elif table.grid.hidden:
            leave_out(table, "the sheet is hidden")
        elif is_result or {"Project", "Outcome", "Lecturer name"} <= set(table.headings):
            leave_out(table, "it is the result of a run")
        elif _is_superseded(table, tables):
            leave_out(table, "its name marks it as a spare version of another")
        elif _is_of_an_earlier_year(table, tables):
            question = "Another table has this name with a later year. What does this one hold?"
            ask_kind(table, LEFT_OUT, *columns.ROUND_TABLES[:4], question=question)
        elif table.has(Meaning.SETTING) and table.has(Meaning.VALUE):
            table.kind = columns.SETTINGS
        elif _is_of_marking(table):
            table.kind = columns.MARKING
        elif (named := topic(table)) in (Topic.PINS, Topic.VETOES):
            table.kind = columns.PINS if named is Topic.PINS else columns.VETOES
        elif not is_about_students(table):
            table.kind = _projects_or_lecturers(table)
    for table in tables:
        if table.kind is None and _lists_own_projects(table, tables):
            table.kind = columns.PROJECTS


def topic(table: Table) -> Topic:
    return topic_of(table.own_name)


def _listed(table: Table) -> Topic:
    """What its name says that it is a list of. "Project preferences" lists no projects."""
    return Topic.NONE if _OF_RANKING.search(words(table.own_name)) else topic(table)


def starts_with(table: Table, *meanings: Meaning) -> bool:
    return table.meanings.get(table.columns[0]) in meanings


def _has_numbered_columns(table: Table) -> bool:
    return any(
        column not in table.meanings
        and (headings.choice_number(heading) is not None or _OF_RANKING.search(words(heading)))
        and (headings.speaks_of_choosing(heading) or not re.search("[a-z]{3}", words(heading)))
        for column, heading in enumerate(table.headings)
    )


def may_rank(table: Table) -> bool:
    is_named_so = bool(_OF_RANKING.search(words(table.own_name)))
    return _has_numbered_columns(table) or table.has(*NUMBER) or is_named_so


def _is_of_marking(table: Table) -> bool:
    """Students may be keen too, and a sheet named Marking may hold their marks."""
    if table.has(*STUDENT) or len(table.columns) > 5:
        return False
    is_named = (
        has_proper_name(table, columns.MARKING) and table.has(*LECTURER) and table.has(*PROJECT)
    )
    said = [at for at in table.columns if contents.holds_willingness(table, at)]
    is_of_staff = table.has(*LECTURER) or bool(
        re.search(r"\bmark(er|ing)", " ".join(map(words, (table.own_name, *table.headings))))
    )
    return (is_named and (table.has(Meaning.SCORE) or bool(said))) or (
        len(said) == 1 and is_of_staff
    )


def _is_superseded(table: Table, tables: Sequence[Table]) -> bool:
    def is_spare(each: Table) -> bool:
        return each.grid.hidden or bool(_SUPERSEDED.search(words(each.own_name)))

    return is_spare(table) and any(
        other.headings[:3] == table.headings[:3] and not is_spare(other) for other in tables
    )


def _only_hidden(table: Table, tables: Sequence[Table]) -> TableKind | None:
    """Its kind, if it gives limits or decisions of which the visible sheets have none."""

    def constraint(each: Table) -> TableKind | None:
        if not each.body:
            return None
        if (named := topic(each)) in (Topic.PINS, Topic.VETOES):
            return columns.PINS if named is Topic.PINS else columns.VETOES
        if has_proper_name(each, columns.RANKINGS):
            return columns.RANKINGS
        is_staff = not is_about_students(each) and _projects_or_lecturers(each) is columns.LECTURERS
        return columns.LECTURERS if is_staff and each.has(*_CAPACITY) else None

    kind = constraint(table)
    return (
        None if any(constraint(each) is kind for each in tables if not each.grid.hidden) else kind
    )


def _is_of_an_earlier_year(table: Table, tables: Sequence[Table]) -> bool:
    def parts(each: Table) -> tuple[str, str]:
        name = words(each.own_name)
        return _YEAR.sub("#", name), "".join(_YEAR.findall(name))

    name, year = parts(table)
    return any(name == other and year < later for other, later in map(parts, tables))


def is_about_students(table: Table) -> bool:
    if not table.has(*STUDENT):
        return _listed(table) is Topic.STUDENTS and not table.has(*_CAPACITY, Meaning.DESCRIPTION)
    if starts_with(table, *STUDENT) or not table.has(*PROJECT, *LECTURER):
        return True
    # A project list may have a column for who has taken each project, or for how many may.
    is_list = _listed(table) in (Topic.PROJECTS, Topic.LECTURERS) or table.has(*_CAPACITY)
    return not is_list or table.has(*NUMBER) or _has_numbered_columns(table)


def _projects_or_lecturers(table: Table) -> TableKind | None:
    has, listed, name = table.has, _listed(table), table.own_name
    has_capacity = has(*_CAPACITY)
    ranks = may_rank(table)
    if listed is Topic.LECTURERS and not has(Meaning.PROJECT_ID, Meaning.TITLE):
        is_plain = heading_key(name) in ("lecturers", "supervisors", "staff")
        is_by_project = has(Meaning.PROJECT) and table.repeats(*LECTURER)
        if not is_by_project and (has_capacity or is_plain or not ranks):
            return columns.LECTURERS
    if has_proper_name(table, columns.PROJECTS) and not has(Meaning.TIMESTAMP):
        return columns.PROJECTS
    if has_capacity or not ranks:
        has_id = has(Meaning.PROJECT, Meaning.PROJECT_ID, Meaning.ID) and not has(Meaning.TIMESTAMP)
        is_described = has(*_CAPACITY, *LECTURER, Meaning.DESCRIPTION)
        if has(*PROJECT) and (is_described or (has(Meaning.TITLE) and has_id)):
            return columns.PROJECTS
        if listed is Topic.PROJECTS and has(*PROJECT, *_CAPACITY, *LECTURER):
            return columns.PROJECTS
    if has_capacity and has(*LECTURER, *PERSON):
        is_coded = has(Meaning.ID) and has(Meaning.LECTURER) and not has(Meaning.EMAIL)
        return columns.PROJECTS if is_coded else columns.LECTURERS
    is_staff_list = has(*LECTURER) and len(table.meanings) == len(table.columns)
    return columns.LECTURERS if is_staff_list and not has(*NUMBER, *PROJECT) else None


def _lists_own_projects(table: Table, tables: Sequence[Table]) -> bool:
    """With a row for each student who proposed one, it looks like an allocation."""
    listings = [each for each in tables if each.kind is columns.PROJECTS]
    if not (listings and table.has(Meaning.TITLE) and table.has(*LECTURER)) or may_rank(table):
        return False
    listed = {id_key(text) for each in listings for at in each.columns for text in each.values[at]}
    keys = [at for at, meaning in table.meanings.items() if meaning in PROJECT]
    return not any(id_key(text) in listed for at in keys for text in table.sample(at))


def leave_out(table: Table, why: str, remedy: str = f"If it is wanted, {SAY_WHICH}.") -> None:
    table.problems.warn(table.grid.place(), f"This was left out, because {why}.", remedy)
    table.kind, table.why_left_out = LEFT_OUT, why


def ask_kind(
    table: Table, *kinds: TableKind, question: str = "What does this table hold?", hint: str = ""
) -> None:
    """The likeliest comes first. An answer comes back as the table's kind in the mapping."""
    options = {kind.name: LABELS[kind] for kind in kinds}
    table.ask("table", table.grid.place(), question, options, hint, likely=kinds[0].name)
    table.kind, table.why_left_out = LEFT_OUT, "it is asked about"
