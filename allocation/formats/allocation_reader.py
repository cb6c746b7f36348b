"""An allocation file -> each student's project, for `verify`."""

import json
from collections.abc import Iterator
from typing import Any

from allocation.formats import columns
from allocation.formats.csv_reader import read_csv
from allocation.formats.decoding import decode
from allocation.formats.draft import Draft, Records
from allocation.formats.grids import Grid, SourceFile
from allocation.formats.problems import InputError, Place, Problems
from allocation.formats.round_data import RoundData
from allocation.formats.tables import Table
from allocation.formats.text import counted
from allocation.formats.writing import unguard_formula
from allocation.formats.xlsx_reader import is_workbook, read_workbook

_Named = tuple[str, Place]


def read_allocation(file: SourceFile, data: RoundData, problems: Problems) -> dict[str, str | None]:
    """Read a table with Student and Project columns, or JSON as `solve` writes it."""
    if is_workbook(file):
        entries = _table_entries(file.name, read_workbook(file), problems)
    elif (text := decode(file, problems)).lstrip().startswith("{"):
        entries = _json_entries(file.name, text)
    else:
        entries = _table_entries(file.name, [read_csv(file.name, text)], problems)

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
    id_ = records.find(spelling) or records.find(unguard_formula(spelling))
    if id_ is None:
        problems.error(place, *records.unknown(spelling))
    return id_


def _table_entries(
    name: str, grids: list[Grid], problems: Problems
) -> Iterator[tuple[_Named, _Named]]:
    tables = (Table(columns.ALLOCATION, grid, problems) for grid in grids)
    table = next((table for table in tables if not table.missing_columns), None)
    if table is None:
        raise InputError.at(
            Place(name),
            "This has no table with the columns Student and Project.",
            "Head two columns so, with a row for each student.",
        )
    table.check_headings()
    for row in table.rows():
        if student := row.required_code("Student"):
            yield (student, row.place("Student")), (row.code("Project"), row.place("Project"))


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
