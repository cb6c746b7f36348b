"""The role of each column in a table of students."""

import re
from collections.abc import Collection

from allocation.domain import columns, limits
from allocation.domain.text import listed, quoted
from allocation.files.detect.columns.details import guess_column, guess_details
from allocation.files.detect.columns.preferences import guess_preferences, survey
from allocation.files.detect.references import References
from allocation.files.detect.roles import Role
from allocation.files.detect.table import Table
from allocation.files.headings import Meaning, plain_choice_number
from allocation.files.rows import people
from allocation.files.rows.preferences import has_preferences

A_PROJECT = [Meaning.PROJECT_ID, Meaning.PROJECT, Meaning.TITLE]
A_NUMBER = [Meaning.RANK, Meaning.SCORE, Meaning.MARK]

_CODE = re.compile(r"[^\s\d]*\d\S*")


def guess_student_columns(table: Table, projects: References, own: Collection[str]) -> None:
    # Beside a Project column, "Rank" is a choice's, even if the class list has a "Rank" too.
    is_long = table.has(*A_PROJECT) and table.repeats(Meaning.STUDENT, Meaning.STUDENT_ID)
    guess_details(table, columns.STUDENTS, () if is_long else own)
    people.take_codes_for_ids(table, Role.STUDENT)
    if not has_preferences(table) and not survey(table, projects):
        _guess_row_for_each_choice(table, projects)
    if not table.holds(Role.PROJECT):
        guess_preferences(table, projects)
    if gives_choices(table):
        take_timestamps(table)
    first_row = (table.headings[column] for column in table.choice_columns())
    if not any(projects.matches(text) for text in first_row):  # or it is a student's, not headings
        people.take_only_column_for_ids(table, Role.STUDENT)
    if not table.holds(Role.STUDENT, Role.EMAIL, *people.NAME_ROLES):
        guess_column(table, Role.STUDENT, [Meaning.COUNTER])
    for column in table.free_columns():
        heading = table.headings[column]
        if not heading and _numbers_the_rows(table, column):
            table.assign(column, Role.LEAVE_OUT)
        elif not heading:
            ask_about_unheaded(table, column)
        elif table.holds(Role.TIMESTAMP) and not table.values[column]:
            table.assign(column, Role.LEAVE_OUT)
        elif len(heading) > limits.MAX_NAME_LENGTH and not table.holds(Role.TIMESTAMP):
            message = f"This heading is over {limits.MAX_NAME_LENGTH} characters long."
            table.problems.error(table.heading_place(column), message, "Shorten it.")
        else:
            table.assign(column, Role.KEEP)


def _numbers_the_rows(table: Table, column: int) -> bool:
    """As pandas and R do, in a first column with no heading."""
    numbers = list(table.values[column])
    return column == 0 and any(
        numbers == [str(at + first) for at in range(len(table.body))] for first in (0, 1)
    )


def check_students_are_students(table: Table, projects: References) -> None:
    """Subheadings, examples and rows that have slipped sideways look much like students."""
    column = table.column(Role.STUDENT)
    ids = list(table.values[column]) if column is not None else []
    if len(ids) > 1 and all(map(plain_choice_number, ids)):
        table.problems.error(
            table.heading_place(),
            "This table has a row for each choice and a column for each student.",
            "Turn it so that each student has a row: copy it, then Paste Special, Transpose.",
        )
    odd = [id_ for id_ in ids if not _CODE.fullmatch(id_)]
    if odd and len(odd) * 2 <= len(ids):
        row = next(row for row in table.body if row.cell(Role.STUDENT) == odd[0])
        names = listed([quoted(id_) for id_ in odd])
        remedy = "Each was read as one student. Delete any that is a subheading or an example."
        row.warn(Role.STUDENT, f"These ids are unlike the others: {names}.", remedy)
    for column in table.columns_of(Role.EMAIL, *people.NAME_ROLES):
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
    table.ask_role(
        column,
        f"“{' '.join(row.cell(column)[:60].split())}” stands in a column with no heading. "
        "Check that its row lines up. What is the column?",
        *([f"choice {following}"] if following > 1 else []),
        Role.KEEP,
        place=row.place(column),
    )


def _guess_row_for_each_choice(table: Table, projects: References) -> None:
    key = next(
        (at for role in (Role.STUDENT, Role.EMAIL, Role.NAME) for at in table.columns_of(role)),
        None,
    )
    repeats = key is not None and len(table.values[key]) < table.filled(key)
    if not (repeats or table.has(Meaning.RANK, Meaning.SCORE) or table.holds(Role.PROJECT)):
        return
    guess_column(table, Role.PROJECT, A_PROJECT)
    if not table.holds(Role.PROJECT):  # such as "Student, Choice, Rank"
        for column in table.free_columns():
            sample = table.sample(column)
            if (projects.share_known(sample) or 0) > 0.5 and not all(map(str.isdecimal, sample)):
                table.assign(column, Role.PROJECT)
                break
    if table.holds(Role.PROJECT):
        guess_column(table, Role.RANK, [Meaning.RANK, Meaning.SCORE])
        for column in table.free_columns():
            if table.meanings.get(column) in (*A_PROJECT, Meaning.LECTURER, Meaning.LECTURER_NAME):
                table.assign(column, Role.LEAVE_OUT)  # about the project, not the student
