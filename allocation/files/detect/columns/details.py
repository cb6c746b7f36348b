"""Which columns hold ids, names, capacities and the like, going by their headings."""

import re
from collections.abc import Collection

from allocation.domain import columns
from allocation.domain.columns import TableKind, heading_key
from allocation.domain.text import parse_whole_number
from allocation.files.detect import contents, roles
from allocation.files.detect.cues import Cue, cues_in
from allocation.files.detect.roles import Role
from allocation.files.detect.table import Table
from allocation.files.headings import Meaning

_NAMES = {Role.FIRST_NAME: [Meaning.FIRST_NAME], Role.LAST_NAME: [Meaning.LAST_NAME]}
_A_STUDENT = [Meaning.STUDENT_ID, Meaning.STUDENT, Meaning.LOGIN, Meaning.ID]
A_PROJECT = [Meaning.PROJECT_ID, Meaning.PROJECT, Meaning.TITLE]
A_NUMBER = [Meaning.RANK, Meaning.SCORE, Meaning.MARK]
_A_LECTURER = [Meaning.LECTURER_ID, Meaning.LECTURER, Meaning.LECTURER_EMAIL, Meaning.LECTURER_NAME]
_PAIR = {Role.STUDENT: [*_A_STUDENT, Meaning.EMAIL, Meaning.NAME], Role.PROJECT: A_PROJECT}

# For each role in turn, the meanings that can fill it, best first.
_WANTED: dict[TableKind, dict[Role, list[Meaning]]] = {
    columns.STUDENTS: {
        Role.STUDENT: _A_STUDENT,
        Role.NAME: [Meaning.NAME, Meaning.STUDENT],
        **_NAMES,
        Role.EMAIL: [Meaning.EMAIL],
        Role.PROGRAMME: [Meaning.PROGRAMME],
        Role.WITHDRAWN: [Meaning.WITHDRAWN],
    },
    columns.LECTURERS: {
        Role.LECTURER: [Meaning.LECTURER_ID, Meaning.LECTURER, Meaning.ID, Meaning.LOGIN],
        Role.NAME: [Meaning.NAME, Meaning.LECTURER_NAME, Meaning.LECTURER],
        **_NAMES,
        Role.EMAIL: [Meaning.EMAIL, Meaning.LECTURER_EMAIL],
        Role.CAPACITY: [Meaning.CAPACITY, Meaning.LOAD],
        Role.WITHDRAWN: [Meaning.WITHDRAWN],
    },
    columns.PROJECTS: {
        Role.PROJECT: [Meaning.PROJECT_ID, Meaning.PROJECT, Meaning.ID, Meaning.COUNTER],
        Role.TITLE: [Meaning.TITLE, Meaning.PROJECT, Meaning.NAME],
        Role.LECTURER: [
            Meaning.LECTURER_ID,
            Meaning.LECTURER,
            Meaning.LECTURER_NAME,
            Meaning.LECTURER_EMAIL,
        ],
        Role.LECTURER_NAME: [Meaning.LECTURER_NAME, Meaning.LECTURER],
        Role.LECTURER_EMAIL: [Meaning.LECTURER_EMAIL, Meaning.EMAIL],
        Role.CAPACITY: [Meaning.CAPACITY],
        Role.LOAD: [Meaning.LOAD],
        Role.DESCRIPTION: [Meaning.DESCRIPTION],
        Role.PROGRAMMES: [Meaning.PROGRAMMES, Meaning.PROGRAMME],
        Role.WITHDRAWN: [Meaning.WITHDRAWN],
    },
    columns.RANKINGS: {
        Role.LECTURER: _A_LECTURER,
        Role.PROJECT: A_PROJECT,
        Role.STUDENT: [Meaning.STUDENT_ID, Meaning.STUDENT],
    },
    columns.PINS: {**_PAIR, Role.REASON: [Meaning.REASON]},
    columns.VETOES: {**_PAIR, Role.REASON: [Meaning.REASON]},
    columns.MARKING: {
        Role.LECTURER: [*_A_LECTURER, Meaning.NAME, Meaning.EMAIL],
        Role.PROJECT: A_PROJECT,
        Role.PREFERENCE: [Meaning.SCORE],
    },
    columns.SETTINGS: {Role.SETTING: [Meaning.SETTING], Role.VALUE: [Meaning.VALUE]},
}
_IDS = (Role.STUDENT, Role.PROJECT, Role.LECTURER)
_SHORTEST_CODE = 4
NAME_ROLES = (Role.NAME, Role.FIRST_NAME, Role.LAST_NAME)


def guess_details(table: Table, kind: TableKind, own_columns: Collection[str] = ()) -> None:
    """`own_columns` are the keys of headings that are known to be the coordinator's own."""
    table.take_as(kind)
    for column in table.free_columns():
        if heading_key(table.headings[column]) in own_columns:
            table.assign(column, Role.KEEP)
            table.own.add(column)
        elif kind is not columns.PROJECTS and counts_responses(table, column):
            table.leave_out(column, "it only numbers the form's responses")
    for role, meanings in _WANTED[kind].items():
        guess_column(table, role, meanings)
    for own, field in roles.fields_by_role(kind).items():
        for column in () if own in _WANTED[kind] else table.free_columns():
            if heading_key(table.headings[column]) == heading_key(
                field.heading
            ) and not table.holds(own):
                table.assign(column, own)
    name = table.column(Role.NAME)
    # Beside "Vorname", "Name" is the surname; beside "Cognome", "Nome" is the first name.
    halves = {Role.FIRST_NAME, Role.LAST_NAME}
    if name is not None and len(given := [each for each in halves if table.holds(each)]) == 1:
        rows = table.body[:20]
        if not any(row.cell(given[0]) in row.cell(name) for row in rows):
            table.assign(name, halves.difference(given).pop())


def naming(role: Role) -> tuple[Role, ...]:
    """The roles by which a row can say which student or lecturer it is about."""
    return (role, Role.EMAIL, *NAME_ROLES)


def take_codes_for_ids(table: Table, role: Role) -> None:
    """The `matching` library heads its ids "name"."""
    column = table.column(Role.NAME)
    if column is None or table.holds(role, Role.EMAIL):
        return
    if not any(" " in text for text in table.values[column]):
        table.assign(column, role)


def take_unknown_codes_for_ids(table: Table) -> None:
    """Every university has its own heading for its students' numbers, and names are not unique."""

    names = {tuple(map(row.cell, NAME_ROLES)) for row in table.body[:1_000]}
    preferences = [*table.choice_columns(), *table.columns_of(Role.LIST, Role.SCORE)]
    # What follows the choices is an afterthought, unless nothing else tells the students apart.
    are_told_apart = len(names) == len(table.body[:1_000])
    last = min(preferences) if preferences and are_told_apart else len(table.headings)

    def is_id(column: int) -> bool:
        heading = table.headings[column]
        is_said = Cue.ID in cues_in(heading) or column == table.columns[0]
        lengths = [len(text) for text in table.sample(column)]
        return (
            column not in table.meanings
            and table.filled(column) == len(table.body)
            and contents.distinct_share(table, column) >= 0.8
            and contents.holds_codes(table, column)
            and not (
                contents.is_about_something_else(table, column)
                or contents.counts_rows(table, column)
            )
            and not contents.mostly(
                table, column, lambda text: re.fullmatch(r"\d+\.\d+", text), 0.1
            )
            and (
                is_said
                or (
                    min(lengths) >= _SHORTEST_CODE and column < last and not table.holds(Role.EMAIL)
                )
            )
        )

    found = [] if table.holds(Role.STUDENT) else list(filter(is_id, table.free_columns()))
    if found:
        table.assign(max(found, key=lambda at: Cue.ID in cues_in(table.headings[at])), Role.STUDENT)


def take_first_key_for_ids(table: Table, role: Role) -> None:
    """A matrix may have anything in its corner, and a heading may be in another language."""
    if table.holds(*naming(role)) or not table.body:
        return
    keys = [
        at
        for at in table.free_columns()[:3]
        if table.filled(at) == len(table.body) and not contents.mostly(table, at, contents.is_date)
    ]
    first = min(set(table.columns) - set(table.columns_of(Role.TIMESTAMP)), default=0)
    # A digit suggests that the table has no headings after all, and that this is its first id.
    is_heading = table.holds(Role.SCORE) or not re.search(r"\d", table.headings[first])
    if emails := [at for at in keys if contents.mostly(table, at, contents.is_email)]:
        table.assign(emails[0], Role.EMAIL if role is Role.STUDENT else role)
    elif unique := [at for at in keys if contents.distinct_share(table, at) == 1]:
        worded = [at for at in unique if not contents.may_be_chance(table, at)]
        if is_heading and (worded or first in unique):
            table.assign(
                first if first in unique and table.headings[first] else (worded or unique)[0], role
            )
    elif keys == [first] and is_heading:
        table.assign(first, role)


def guess_column(table: Table, role: Role, meanings: list[Meaning]) -> None:
    found = [at for at in table.free_columns() if table.meanings.get(at) in meanings]
    if role in _IDS and table.kind is columns.STUDENTS:
        # Blackboard and Moodle have columns for ids that a university may not use.
        found = [at for at in found if _is_named(table, at, role) or not _is_sparse(table, at)]

    def merit(column: int) -> tuple[bool, ...]:
        heading = table.headings[column].casefold()
        is_ours = _is_named(table, column, role) and (role not in _IDS or _is_id(table, column))
        has_values = not table.body or bool(set(table.values[column]) - {"anonymous"})
        return (
            has_values,
            is_ours,
            *(table.meanings[column] is m for m in meanings),
            "max" in heading,
        )

    if found and not table.holds(role):
        table.assign(max(found, key=merit), role)


def counts_responses(table: Table, column: int) -> bool:
    """Microsoft Forms numbers its responses in a column headed ID, which is no student's id."""
    numbers = map(parse_whole_number, table.sample(column))
    return (
        heading_key(table.headings[column]) == "id"
        and table.has(Meaning.TIMESTAMP)
        and all(number is not None and number < 1_000 + 10 * len(table.body) for number in numbers)
        and len(table.values[column]) == table.filled(column)
    )


def _is_named(table: Table, column: int, role: Role) -> bool:
    return heading_key(table.headings[column]) == heading_key(role)


def _is_sparse(table: Table, column: int) -> bool:
    return table.filled(column) * 2 < len(table.body)


def _is_id(table: Table, column: int) -> bool:
    """Beside "Student ID", a column headed "Student" may well hold names."""
    is_student = table.meanings[column] is Meaning.STUDENT
    has_names = (
        table.has(Meaning.TITLE)
        if table.meanings[column] is Meaning.PROJECT
        else table.has(Meaning.NAME)
    )
    spaced = [" " in text for text in table.sample(column)]
    return (has_names or is_student) and sum(spaced) * 2 <= len(spaced)
