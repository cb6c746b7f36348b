"""The role of each column in a table of students."""

import re
from collections.abc import Collection, Sequence

from allocation.domain import columns, limits
from allocation.domain.text import id_key, listed, quoted
from allocation.files.detect import contents
from allocation.files.detect.columns import details
from allocation.files.detect.columns.asking import ask_role, ask_which_column
from allocation.files.detect.columns.choice_rows import guess_row_for_each_choice
from allocation.files.detect.columns.preferences import (
    ask_about_doubtful,
    guess_preferences,
    has_preferences,
)
from allocation.files.detect.columns.survey import survey
from allocation.files.detect.cues import Cue, cues_in
from allocation.files.detect.draft import RoundDraft
from allocation.files.detect.references import References
from allocation.files.detect.roles import Role, choice_role
from allocation.files.detect.table import Table
from allocation.files.headings import Meaning, plain_choice_number

_CODE = re.compile(r"[^\s\d]*\d\S*")
_TIME_OF_DAY = re.compile(r"\d:\d\d")


def count_students(tables: Sequence[Table], draft: RoundDraft) -> int:
    """Roughly, before they have been read."""
    of_students = (each for each in tables if each.kind in (None, columns.STUDENTS))
    distinct = (len(each.values[at]) for each in of_students for at in each.columns[:4])
    return max(len(draft.students.by_id), max(distinct, default=0))


def guess_student_columns(
    table: Table, projects: References, own: Collection[str], students: int
) -> None:
    # Beside a Project column, "Rank" is a choice's, even if the class list has a "Rank" too.
    is_long = table.has(*details.A_PROJECT) and table.repeats(Meaning.STUDENT, Meaning.STUDENT_ID)
    details.guess_details(table, columns.STUDENTS, () if is_long else own)
    _guess_time(table)
    if not has_preferences(table) and not survey(table, projects):
        guess_row_for_each_choice(table, projects)
    if not table.holds(Role.PROJECT):
        _take_unheaded_choices(table, projects)
        guess_preferences(table, projects, students)
    if gives_choices(table):
        take_timestamps(table)
    _guess_ids(table, projects)
    _take_parts(table, projects)
    if not table.holds(Role.SCORE, Role.PROJECT):
        ask_about_doubtful(table, _numbers_that_name_projects(table, projects))
    for column in table.free_columns():
        heading = table.headings[column]
        if not heading and contents.counts_rows(table, column):
            table.leave_out(column, "it only numbers the rows")
        elif not heading and any(table.headings):
            ask_about_unheaded(table, column)
        elif table.holds(Role.TIMESTAMP) and not table.values[column]:
            table.leave_out(column, "it is empty")
        elif len(heading) > limits.MAX_NAME_LENGTH and not table.holds(Role.TIMESTAMP):
            message = f"This heading is over {limits.MAX_NAME_LENGTH} characters long."
            table.problems.error(table.heading_place(column), message, "Shorten it.")
        else:
            table.assign(column, Role.KEEP)


def _guess_time(table: Table) -> None:
    """A form's download starts with it, under a heading in the form's language."""
    for column in table.free_columns()[:1]:
        is_timed = contents.mostly(
            table, column, lambda text: contents.is_date(text) and _TIME_OF_DAY.search(text)
        )
        if is_timed and column == table.columns[0]:
            table.meanings.setdefault(column, Meaning.TIMESTAMP)


def _guess_ids(table: Table, projects: References) -> None:
    first_row = (table.headings[column] for column in table.choice_columns())
    if any(map(projects.records.matches, first_row)):  # it may be a student's, not headings
        details.take_codes_for_ids(table, Role.STUDENT)
    else:
        details.take_unknown_codes_for_ids(table)
        details.take_codes_for_ids(table, Role.STUDENT)
        details.take_first_key_for_ids(table, Role.STUDENT)
    if not table.holds(*details.naming(Role.STUDENT)):
        details.guess_column(table, Role.STUDENT, [Meaning.COUNTER])
    if not table.holds(*details.naming(Role.STUDENT)):
        ask_which_column(table, Role.STUDENT, "the students' ids, addresses or names")


def _take_unheaded_choices(table: Table, projects: References) -> None:
    """With no headings at all, the columns that name projects are the choices, from the left."""
    if any(table.headings) or has_preferences(table):
        return
    free = [at for at in table.free_columns() if at != table.columns[0]]
    naming = [
        at
        for at in free
        if contents.refers_to(table, at, projects)
        and (projects.share_known(table.sample(at)) or 0) >= 0.5
    ]
    if len(naming) < 2:
        return
    answer = table.interview.ask(
        table.path("order"),
        table.heading_place(naming[0]),
        f"{listed([table.keys[at] for at in naming])} name projects. In what order are they?",
        {"best first": "Best first", "best last": "Best last", "equal": "None: all are equal"},
        hint="If one is no choice, give it another role.",
        likely="best first",
        default=None if contents.may_be_chance(table, naming[0]) else "best first",
    )
    for number, column in enumerate(naming[::-1] if answer == "best last" else naming, start=1):
        table.assign(column, choice_role(1 if answer == "equal" else number))


def _take_parts(table: Table, projects: References) -> None:
    """Where a place is a site and a unit, each choice may take two columns."""
    for column in table.free_columns() if projects.parts else ():
        is_part = contents.mostly(table, column, lambda text: id_key(text) in projects.parts)
        if is_part and column - 1 in table.choice_columns():
            table.assign(column, Role.PART)


def _numbers_that_name_projects(table: Table, projects: References) -> list[int]:
    """Where projects are numbered, a column of numbers may hold one more choice, or a placement."""
    chosen = list(table.choice_columns())

    def is_suspect(column: int) -> bool:
        cues = cues_in(table.headings[column])
        is_beside = bool(chosen) and min(chosen) < column <= max(chosen) + 1
        is_sparse = table.filled(column) - table.values[column].get("0", 0) < len(table.body)
        is_said = (
            bool(cues & {Cue.PLACED, Cue.REFUSAL})
            or table.meanings.get(column) in details.A_PROJECT
        )
        is_other = column in table.meanings or cues & {Cue.GROUP, Cue.TOGETHER, Cue.MOST, Cue.LEAST}
        return is_said or (not is_other and (is_beside or is_sparse))

    return [
        column
        for column in table.free_columns()
        if table.headings[column]
        and contents.holds_numbers(table, column)
        and contents.refers_to(table, column, projects)
        and is_suspect(column)
    ]


def match_keys(table: Table, others: Sequence[Table]) -> None:
    """The column that holds another table's ids holds this one's, if no heading says which does."""
    key = table.column(Role.STUDENT)
    if key is None or key in table.meanings or key in table.corrected:
        return
    known = {
        id_key(text)
        for each in others
        for at in each.columns_of(Role.STUDENT)
        for text in each.values[at]
    }
    naming = [
        at
        for at in (key, *table.columns_of(Role.KEEP))
        if at not in table.corrected
        and contents.distinct_share(table, at) >= 0.8
        and contents.mostly(table, at, lambda text: id_key(text) in known, 0.5)
        and (at == key or not contents.may_be_chance(table, at))
    ]
    if naming and key not in naming:
        table.assign(key, Role.KEEP)
        table.assign(naming[0], Role.STUDENT)


def check_students_are_students(table: Table, projects: References) -> None:
    """Subheadings, examples and rows that have slipped sideways look much like students."""
    column = table.column(Role.STUDENT)
    ids = list(table.values[column]) if column is not None else []
    if len(ids) > 1 and all(map(plain_choice_number, ids)):
        table.problems.error(
            table.heading_place(),
            "This table has a row for each choice and a column for each student.",
            "Swap its rows and columns, in the preview or the mapping.",
        )
    odd = [id_ for id_ in ids if not _CODE.fullmatch(id_)]
    if odd and len(odd) * 2 <= len(ids):
        row = next(row for row in table.body if row.cell(Role.STUDENT) == odd[0])
        names = listed([quoted(id_) for id_ in odd])
        remedy = "Each was read as one student. Leave out any that is a subheading or an example."
        row.warn(Role.STUDENT, f"These ids are unlike the others: {names}.", remedy)
    for column in table.columns_of(Role.EMAIL, *details.NAME_ROLES):
        slipped = {text for text in table.values[column] if _CODE.fullmatch(text)}
        slipped = {text for text in slipped if projects.records.find(text)}
        for row in table.body if slipped else ():
            if row.cell(column) in slipped:
                message = f"Project {row.cell(column)} stands under {quoted(table.keys[column])}."
                row.error(column, message, "Move the row's cells under their headings.")


def gives_choices(table: Table) -> bool:
    return has_preferences(table) or table.holds(Role.PROJECT)


def take_timestamps(table: Table) -> None:
    for column in table.free_columns():
        if table.meanings.get(column) is Meaning.TIMESTAMP:
            table.assign(column, Role.TIMESTAMP)


def ask_about_unheaded(table: Table, column: int) -> None:
    """Never passed over, because a comma that was not quoted shifts a whole row this way."""
    row = next(row for row in table.body if row.cell(column))
    following = max(table.choice_columns().values(), default=0) + 1
    ask_role(
        table,
        column,
        f"“{' '.join(row.cell(column)[:60].split())}” stands in a column with no heading. "
        "Check that its row lines up. What is the column?",
        *([choice_role(following)] if following > 1 else []),
        Role.KEEP,
        likely=Role.KEEP,
        place=row.place(column),
    )
