"""An allocation file -> each student's project, for `verify`."""

import json
from collections.abc import Iterator
from typing import Any

from allocation.formats import columns, limits
from allocation.formats.draft import Draft, Records
from allocation.formats.grids import Grid, GridFiller, SourceFile
from allocation.formats.mapping import ImportMapping
from allocation.formats.problems import InputError, Place, Problems
from allocation.formats.questions import Interview
from allocation.formats.round_data import RoundData
from allocation.formats.sources.csv_reader import read_csv
from allocation.formats.sources.decoding import accented_words, decode, likeliest_code_page
from allocation.formats.sources.workbooks import is_workbook, read_workbook
from allocation.formats.tabular.detail_columns import guess_details
from allocation.formats.tabular.finding import find_tables
from allocation.formats.tabular.references import says_nothing
from allocation.formats.tabular.roles import Role
from allocation.formats.text import counted, quoted
from allocation.formats.writing import unguard_formula

_Named = tuple[str, Place]


def read_allocation(file: SourceFile, data: RoundData, problems: Problems) -> dict[str, str | None]:
    """Read a table with Student and Project columns, or JSON as `solve` writes it."""
    code_page = likeliest_code_page(accented_words([file]))
    if is_workbook(file):
        entries = _table_entries(file.name, read_workbook(file, GridFiller()), problems)
    elif (text := decode(file, problems, code_page)).lstrip().startswith("{"):
        entries = _json_entries(file.name, text)
    else:
        entries = _table_entries(file.name, [read_csv(file.name, text, GridFiller())], problems)

    known = Draft(data)
    allocation: dict[str, str | None] = {}
    for named_student, named_project in entries:
        student = _find(named_student, known.students, problems)
        if student in allocation:
            message = f"Student {student} is listed twice."
            problems.error(named_student[1], message, "Keep one of the two.")
        project = _find(named_project, known.projects, problems) if named_project[0] else None
        if student:
            allocation[student] = project
    if missing := len(data.students) - len(allocation):
        message = f"This leaves out {counted(missing, 'student')}."
        problems.warn(Place(file.name), message, "They count as unplaced.")
    return allocation


def _find(named: _Named, records: Records[Any], problems: Problems) -> str | None:
    spelling, place = named
    found = records.matches(spelling) or records.matches(unguard_formula(spelling))
    if len(found) == 1:
        return found[0]
    if found:
        message = f"{quoted(spelling)} could be {len(found)} {records.noun}s."
        problems.error(place, message, "Give the id.")
    elif records.noun == "student" or not says_nothing(spelling):
        problems.error(place, *records.unknown(spelling))
    return None


def _table_entries(
    name: str, grids: list[Grid], problems: Problems
) -> Iterator[tuple[_Named, _Named]]:
    tables = find_tables(grids, Interview(ImportMapping(), problems))
    for each in tables:
        guess_details(each, columns.PINS)  # which has the same two columns
    paired = [each for each in tables if each.holds(Role.STUDENT) and each.holds(Role.PROJECT)]
    table = next(iter(paired), None)
    if table is None:
        raise InputError.at(
            Place(name),
            "This has no table with the columns Student and Project.",
            "Head two columns so, with a row for each student.",
        )
    for row in table.rows():
        if row.require(Role.STUDENT) and (student := row.code(Role.STUDENT)):
            project = row.code(Role.PROJECT, limits.MAX_NAME_LENGTH)
            yield (student, row.place(Role.STUDENT)), (project, row.place(Role.PROJECT))


def _json_entries(name: str, text: str) -> Iterator[tuple[_Named, _Named]]:
    remedy = 'Write it as {"allocation": {"student id": "project id", "another": null}}.'
    try:
        # Objects are kept as tuples of pairs, so that a repeated student is noticed.
        pairs = json.loads(text, object_pairs_hook=tuple, parse_int=str, parse_float=str)
    except json.JSONDecodeError as error:
        place = Place(name, cell=f"line {error.lineno}")
        raise InputError.at(place, f"This is not valid JSON: {error.msg}.", remedy) from None
    except RecursionError:
        raise InputError.at(Place(name), "This is nested too deeply.", remedy) from None
    entries = dict(pairs).get("allocation", pairs)
    if not isinstance(entries, tuple) or any(
        not isinstance(project, str | None) for _, project in entries
    ):
        raise InputError.at(Place(name), "This JSON does not hold an allocation.", remedy)
    for student, project in entries:
        yield (student, Place(name)), (project or "", Place(name))
