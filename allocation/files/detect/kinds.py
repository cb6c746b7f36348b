"""Which table each is. Projects are found first, because choices are known by naming them."""

import re
from collections.abc import Sequence
from pathlib import PurePath

from allocation.domain import columns
from allocation.domain.columns import TableKind, heading_key
from allocation.files import headings
from allocation.files.detect.columns.preferences import Found, survey
from allocation.files.detect.draft import RoundDraft
from allocation.files.detect.moodle import moodle_ratings
from allocation.files.detect.references import References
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
    columns.SETTINGS: "Round settings",
    LEFT_OUT: "Leave it out",
}
_BY_NAME = {heading_key(kind.name): kind for kind in LABELS}

_STUDENT = (Meaning.STUDENT, Meaning.STUDENT_ID)
_PROJECT = (Meaning.PROJECT, Meaning.PROJECT_ID, Meaning.TITLE)
_LECTURER = (Meaning.LECTURER, Meaning.LECTURER_ID, Meaning.LECTURER_NAME, Meaning.LECTURER_EMAIL)
_PERSON = (Meaning.NAME, Meaning.LAST_NAME, Meaning.EMAIL, Meaning.LOGIN, Meaning.ID)
_CAPACITY = (Meaning.CAPACITY, Meaning.LOAD)
_NUMBER = (Meaning.RANK, Meaning.SCORE, Meaning.MARK)
_OF_STAFF = (Topic.LECTURERS, Topic.RANKINGS)

_UNNAMED_SHEET = re.compile(r"(sheet|form|tabelle|feuil|hoja|blad)? ?\d*")
_SUPERSEDED = re.compile(r"\b(old|backup|copy|previous|archived?|example|draft)\b")
_YEAR = re.compile(r"\b20\d\d(?: (?:20)?\d\d)?\b")
_OF_RANKING = re.compile(r"\b(rank\w*|pref\w*|scores?|order)\b")
_RESULT_SHEETS = {"summary", "bystudent", "byproject", "bylecturer", "unplaced"}
_SAY_WHICH = "say which table it is in the preview or the mapping"


def has_proper_name(table: Table, kind: TableKind) -> bool:
    return heading_key(_own_name(table)) == heading_key(kind.name)


def sort_by_headings(tables: Sequence[Table]) -> None:
    """Settle all but the tables of students and of rankings."""
    results = {each.grid.file for each in tables if each.grid.sheet == columns.ALLOCATION.name}
    for table in tables:
        given = table.interview.given(table.path("table"))
        is_result = table.grid.file in results and heading_key(table.grid.sheet) in _RESULT_SHEETS
        if given and heading_key(given) in _BY_NAME:
            table.kind = _BY_NAME[heading_key(given)]
        elif given:
            _ask(table, *LABELS)
        elif table.grid.hidden:
            _leave_out(table, "the sheet is hidden")
        elif is_result or {"Project", "Outcome", "Lecturer name"} <= set(table.headings):
            _leave_out(table, "it is the result of a run")
        elif _is_superseded(table, tables):
            _leave_out(table, "its name marks it as a spare version of another")
        elif _is_of_an_earlier_year(table, tables):
            question = "Another table has this name with a later year. What does this one hold?"
            _ask(table, LEFT_OUT, *columns.ROUND_TABLES[:4], question=question)
        elif table.has(Meaning.SETTING) and table.has(Meaning.VALUE):
            table.kind = columns.SETTINGS
        elif (topic := _topic(table)) in (Topic.PINS, Topic.VETOES):
            table.kind = columns.PINS if topic is Topic.PINS else columns.VETOES
        elif not _is_about_students(table):
            table.kind = _projects_or_lecturers(table)


def sort_out_students(tables: Sequence[Table], draft: RoundDraft) -> None:
    """Once the projects are known."""
    if not (undecided := [table for table in tables if table.kind is None]):
        return
    interview = undecided[0].interview
    projects = References(draft.projects, interview)
    lecturers = References(draft.lecturers, interview)
    of_pairs = []
    any_choose = any(each.kind is columns.STUDENTS for each in tables)
    for table in undecided:
        topic, has, found = _topic(table), table.has, survey(table, projects)
        is_download = has(Meaning.TIMESTAMP) or moodle_ratings(table.headings)
        is_form = is_download and topic is not Topic.LECTURERS
        if _has_rows_for_staff(table, found, lecturers):
            continue
        if found.lists or found.choices.keys() - found.scores or (is_form and found):
            table.kind, any_choose = columns.STUDENTS, True
        elif found.scores:
            of_pairs.append(table)
        elif _ranks_students(table, lecturers):
            table.kind = columns.RANKINGS
        elif has(*_PROJECT) and has(Meaning.RANK, Meaning.SCORE) and not is_form:
            of_pairs.append(table)
        elif has(*_PROJECT) and topic is not Topic.STUDENTS and not table.repeats(*_STUDENT):
            remedy = "If it fixes students on projects, name it Pins."
            _leave_out(table, "it looks like an allocation", remedy)
        elif (
            has(*_STUDENT, Meaning.EMAIL)
            or topic is Topic.STUDENTS
            or (has(*_PERSON) and (is_form or has(Meaning.MARK)))
        ):
            table.kind = columns.STUDENTS
    any_choose = any_choose or any(each.choices for each in draft.base.students.values())
    for table in of_pairs:
        _sort_table_of_pairs(table, [each for each in of_pairs if each is not table], any_choose)


def sort_out_the_rest(tables: Sequence[Table], draft: RoundDraft) -> None:
    """Once the students are known."""
    for table in [table for table in tables if table.kind is None]:
        found = survey(table, References(draft.students, table.interview))
        is_named_so = _topic(table) in _OF_STAFF
        if found.scores and table.has(*_PROJECT) and not is_named_so:
            _leave_out(
                table,
                "it has a row for each project and a column for each student",
                "If it holds choices, turn it so that each student has a row. "
                "If it holds lecturers' rankings, name it Rankings.",
            )
        elif (
            found
            or (is_named_so and table.has(*_LECTURER, *_STUDENT))
            or (is_named_so and survey(table, References(draft.lecturers, table.interview)).scores)
        ):
            table.kind = columns.RANKINGS
        elif any(has_proper_name(table, kind) for kind in columns.ROUND_TABLES):
            table.kind = LEFT_OUT
            message = "The headings of this table were not recognised."
            remedy = f"Head its columns as in the template, or {_SAY_WHICH}."
            table.problems.error(table.heading_place(), message, remedy)
        else:
            _leave_out(table, "it is not a table that Placewell knows")


def _own_name(table: Table) -> str:
    """The sheet's, unless that says nothing."""
    if table.grid.own_name is not None:
        return table.grid.own_name
    sheet = table.grid.sheet
    return PurePath(table.grid.file).stem if _UNNAMED_SHEET.fullmatch(words(sheet)) else sheet


def _topic(table: Table) -> Topic:
    return topic_of(_own_name(table))


def _listed(table: Table) -> Topic:
    """What its name says that it is a list of. "Project preferences" lists no projects."""
    return Topic.NONE if _OF_RANKING.search(words(_own_name(table))) else _topic(table)


def _starts_with(table: Table, *meanings: Meaning) -> bool:
    return table.meanings.get(table.columns[0]) in meanings


def _has_numbered_columns(table: Table) -> bool:
    return any(
        column not in table.meanings
        and (headings.choice_number(heading) is not None or _OF_RANKING.search(words(heading)))
        and (headings.speaks_of_choosing(heading) or not re.search("[a-z]{3}", words(heading)))
        for column, heading in enumerate(table.headings)
    )


def _is_superseded(table: Table, tables: Sequence[Table]) -> bool:
    def is_spare(each: Table) -> bool:
        return each.grid.hidden or bool(_SUPERSEDED.search(words(_own_name(each))))

    return is_spare(table) and any(
        other.headings[:3] == table.headings[:3] and not is_spare(other) for other in tables
    )


def _is_of_an_earlier_year(table: Table, tables: Sequence[Table]) -> bool:
    def parts(each: Table) -> tuple[str, str]:
        name = words(_own_name(each))
        return _YEAR.sub("#", name), "".join(_YEAR.findall(name))

    name, year = parts(table)
    return any(name == other and year < later for other, later in map(parts, tables))


def _is_about_students(table: Table) -> bool:
    if not table.has(*_STUDENT):
        return _listed(table) is Topic.STUDENTS and not table.has(*_CAPACITY, Meaning.DESCRIPTION)
    if _starts_with(table, *_STUDENT) or not table.has(*_PROJECT, *_LECTURER):
        return True
    # A project list may have a column for who has taken each project, or for how many may.
    is_list = _listed(table) in (Topic.PROJECTS, Topic.LECTURERS) or table.has(*_CAPACITY)
    return not is_list or table.has(*_NUMBER) or _has_numbered_columns(table)


def _projects_or_lecturers(table: Table) -> TableKind | None:
    has, listed, name = table.has, _listed(table), _own_name(table)
    has_capacity = has(*_CAPACITY)
    may_rank = _has_numbered_columns(table) or has(*_NUMBER) or _OF_RANKING.search(words(name))
    if listed is Topic.LECTURERS and not has(Meaning.PROJECT_ID, Meaning.TITLE):
        is_plain = heading_key(name) in ("lecturers", "supervisors", "staff")
        is_by_project = has(Meaning.PROJECT) and table.repeats(*_LECTURER)
        if not is_by_project and (has_capacity or is_plain or not may_rank):
            return columns.LECTURERS
    if has_proper_name(table, columns.PROJECTS) and not has(Meaning.TIMESTAMP):
        return columns.PROJECTS
    if has_capacity or not may_rank:
        has_id = has(Meaning.PROJECT, Meaning.PROJECT_ID, Meaning.ID) and not has(Meaning.TIMESTAMP)
        is_described = has(*_CAPACITY, *_LECTURER, Meaning.DESCRIPTION)
        if has(*_PROJECT) and (is_described or (has(Meaning.TITLE) and has_id)):
            return columns.PROJECTS
        if listed is Topic.PROJECTS and has(*_PROJECT, *_CAPACITY, *_LECTURER):
            return columns.PROJECTS
    if has_capacity and has(*_LECTURER, *_PERSON):
        is_coded = has(Meaning.ID) and has(Meaning.LECTURER) and not has(Meaning.EMAIL)
        return columns.PROJECTS if is_coded else columns.LECTURERS
    is_staff_list = has(*_LECTURER) and len(table.meanings) == len(table.columns)
    return columns.LECTURERS if is_staff_list and not has(*_NUMBER, *_PROJECT) else None


def _has_rows_for_staff(table: Table, found: Found, lecturers: References) -> bool:
    if table.has(*_STUDENT):
        return False
    if _starts_with(table, *_LECTURER, *_PROJECT) and not table.has(*_PERSON):
        return True
    return not found.names_seen and (
        (_topic(table) in _OF_STAFF and not found.scores)
        or any(
            (lecturers.share_known(table.sample(column)) or 0) > 0.5
            for column, meaning in table.meanings.items()
            if meaning in (Meaning.EMAIL, Meaning.NAME)
            or (column == table.columns[0] and meaning in _LECTURER)
        )
    )


def _ranks_students(table: Table, lecturers: References) -> bool:
    """As opposed to a gradebook that names each student's tutor."""
    topic = _topic(table)
    if not table.has(*_LECTURER):
        return topic is not Topic.STUDENTS and bool(survey(table, lecturers).scores)
    if _starts_with(table, *_LECTURER):
        return table.has(*_NUMBER) or not table.has(*_PROJECT)
    is_ranked = table.has(Meaning.RANK, Meaning.SCORE) and topic is not Topic.STUDENTS
    return not table.has(*_PROJECT) and (
        topic in _OF_STAFF or is_ranked or table.repeats(*_STUDENT)
    )


def _sort_table_of_pairs(table: Table, rivals: list[Table], others_choose: bool) -> None:
    """Students against projects: either side could have given the numbers."""
    topic = _topic(table)
    claimants = [each for each in rivals if _topic(each) is Topic.STUDENTS]
    has_twin = any(each.headings == table.headings for each in claimants)
    # "Student rankings" may be by students, or of them.
    says_ranking = "rank" in words(_own_name(table))
    is_named_choices = topic is Topic.STUDENTS and not (others_choose and says_ranking)
    is_only_source = not others_choose and all(_topic(each) is Topic.LECTURERS for each in rivals)
    is_named_rankings = has_proper_name(table, columns.RANKINGS)
    if (
        topic is Topic.LECTURERS
        or (is_named_rankings and (others_choose or claimants))
        or (topic is Topic.PROJECTS and has_twin)
    ):
        table.kind = columns.RANKINGS
    elif is_named_choices or is_only_source:
        table.kind = columns.STUDENTS
    else:
        _ask(table, columns.STUDENTS, columns.RANKINGS, LEFT_OUT)


def _leave_out(table: Table, why: str, remedy: str = f"If it is wanted, {_SAY_WHICH}.") -> None:
    table.problems.warn(table.grid.place(), f"This was left out, because {why}.", remedy)
    table.kind, table.why_left_out = LEFT_OUT, why


def _ask(table: Table, *kinds: TableKind, question: str = "What does this table hold?") -> None:
    """An answer comes back as the table's kind in the mapping, so this always stays open."""
    options = {kind.name: LABELS[kind] for kind in kinds}
    table.ask("table", table.grid.place(), question, options)
    table.kind = LEFT_OUT
