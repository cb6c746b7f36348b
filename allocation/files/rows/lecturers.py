"""The Lecturers table."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from allocation.domain import columns, limits
from allocation.domain.round_data import LecturerData
from allocation.domain.text import parse_whole_number, quoted
from allocation.files.detect.columns.details import guess_details
from allocation.files.detect.draft import Records, RoundDraft
from allocation.files.detect.roles import Role
from allocation.files.detect.table import Row, Table
from allocation.files.headings import choice_number
from allocation.files.rows import people

_LARGEST_LIKELY_CAPACITY = 1_000


def read_lecturers(tables: Sequence[Table], draft: RoundDraft) -> set[str]:
    """Returns the new lecturers who were given no load."""
    lecturers, without_load = draft.lecturers, set()
    defined = Definitions(lecturers)
    for table in tables:
        guess_details(table, columns.LECTURERS)
        people.take_codes_for_ids(table, Role.LECTURER)
        ask_about_capacity(table, "each lecturer's load")
        people.take_only_column_for_ids(table, Role.LECTURER)
        if not table.holds(Role.LECTURER, Role.EMAIL, *people.NAME_ROLES):
            table.lacks("the lecturers' ids or names", "Lecturer")
            lecturers.all_known = False
            continue
        for row in table.rows():
            details = people.person_details(row)
            if table.holds(Role.CAPACITY):
                details["load"] = row.whole_number(Role.CAPACITY)
            id_ = lecturer_in(row, draft)
            if id_ and defined.accepts(id_, row, Role.LECTURER, details):
                if id_ not in lecturers.by_id:
                    without_load.add(id_)
                if "load" in details:
                    without_load.discard(id_)
                lecturers.by_id[id_] = replace(
                    lecturers.by_id.get(id_) or LecturerData(id_), **details
                )
        lecturers.reindex()
    return without_load


def lecturer_in(row: Row, draft: RoundDraft) -> str:
    """The id that this row of a Lecturers table defines."""
    lecturers = draft.lecturers
    if row.table.holds(Role.LECTURER):
        spelling = row.code(Role.LECTURER) if row.require(Role.LECTURER) else ""
        return spelling and lecturers.define(spelling)
    spellings = [each for each in (people.name_in(row), people.email_in(row)) if each]
    if not spellings:
        row.error(0, "This row names no lecturer.", "Fill it in, or delete the row.")
        return ""
    known = (found[0] for each in spellings[::-1] if len(found := lecturers.matches(each)) == 1)
    return lecturers.define(next(known, spellings[0][: limits.MAX_ID_LENGTH].strip()))


def ask_about_capacity(table: Table, what: str) -> None:
    """Before assuming a capacity, make sure that it is not there under an unknown heading."""
    for column in [] if table.holds(Role.CAPACITY) else table.free_columns():
        numbers = [parse_whole_number(text) for text in table.sample(column)]
        small = [each for each in numbers if each is not None and each < _LARGEST_LIKELY_CAPACITY]
        is_first = column == table.columns[0]
        if (
            len(small) * 2 > len(numbers)
            and not is_first
            and choice_number(table.keys[column]) is None
        ):
            question = f"Does the column {quoted(table.keys[column])} give {what}?"
            table.ask_role(column, question, Role.CAPACITY)


class Definitions:
    """A record may be defined twice only where the two rows agree."""

    def __init__(self, records: Records[Any]) -> None:
        self._noun = records.noun
        self._first: dict[str, tuple[Row, dict[str, Any]]] = {}

    def accepts(self, id_: str, row: Row, role: Role, details: dict[str, Any]) -> bool:
        first, known = self._first.setdefault(id_, (row, dict(details)))
        if first is row:
            return True
        where = f"row {first.number}"
        if first.table is not row.table:
            where += f" of {first.table.name}"
        differing = [
            name for name in details if known.setdefault(name, details[name]) != details[name]
        ]
        what = f"{self._noun.title()} {quoted(id_)} is already in {where}"
        if differing:
            row.error(
                role,
                f"{what}, with another {differing[0].replace('places', 'capacity')}.",
                "Keep one of the two rows, or give them different ids."
                if first.table is row.table
                else "Make the two agree, or leave one of the tables out.",
            )
        elif first.table is row.table:
            row.warn(role, f"{what}.", "It counts once.")
        return not differing
