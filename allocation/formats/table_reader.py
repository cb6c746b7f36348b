"""Tables -> round data. A row updates the record with its id; absent columns change nothing."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from allocation.formats import columns, limits
from allocation.formats.columns import TableKind, heading_key
from allocation.formats.draft import Draft, Records
from allocation.formats.instances import NUMBER_REMEDY
from allocation.formats.round_data import (
    Choices,
    CohortOrder,
    LecturerData,
    OrderKind,
    ProjectData,
    StudentData,
)
from allocation.formats.tables import Row, Table
from allocation.formats.text import (
    TIE_MARK,
    id_key,
    parse_number,
    parse_whole_number,
    quoted,
    split_programmes,
    split_tie,
)

_EMAIL = re.compile(r"[^@\s]+@[^@\s]+")
_LOOKS_LIKE_A_CHOICE = re.compile(r"choice|preference", re.IGNORECASE)
_ORDER_SETTINGS = {
    heading_key(columns.MARKS_SETTING): OrderKind.MARKS,
    heading_key(columns.POSITIONS_SETTING): OrderKind.POSITIONS,
}


def read_tables(
    tables: Mapping[TableKind, Table], draft: Draft, cohort_order: CohortOrder | None
) -> None:
    """Read in the order of reference. `cohort_order`, if given, overrides the files' own."""
    usable = {kind: table for kind, table in tables.items() if not table.missing_columns}
    if columns.SETTINGS in usable:
        _read_settings(usable[columns.SETTINGS], draft)
    draft.cohort_order = cohort_order or draft.cohort_order
    for kind, read in (
        (columns.LECTURERS, _read_lecturers),
        (columns.PROJECTS, _read_projects),
        (columns.STUDENTS, _read_students),
        (columns.RANKINGS, _read_rankings),
    ):
        if kind in usable:
            read(usable[kind], draft)


def _read_settings(table: Table, draft: Draft) -> None:
    orders: list[CohortOrder] = []
    for row in table.rows():
        setting, value = row.line("Setting"), row.line("Value")
        if heading_key(setting) == heading_key(columns.FORMAT_SETTING):
            if parse_whole_number(value) != columns.WORKBOOK_FORMAT:
                row.error(
                    "Value",
                    f"This version of Placewell cannot read workbook format {quoted(value)}.",
                    "Upgrade Placewell, or copy the data into this version's template.",
                )
        elif heading_key(setting) not in _ORDER_SETTINGS:
            row.warn("Setting", f"There is no setting {quoted(setting)}.", "It was left out.")
        elif value:
            if orders:
                row.error("Value", "Both marks and positions are named.", "Clear one of them.")
            orders.append(CohortOrder(_ORDER_SETTINGS[heading_key(setting)], value))
    if orders:
        draft.cohort_order = orders[0]


def _read_lecturers(table: Table, draft: Draft) -> None:
    _warn_of_unused_columns(table)
    for id_, row in _defining_rows(table, draft.lecturers):
        draft.lecturers.by_id[id_] = replace(
            draft.lecturers.by_id.get(id_) or LecturerData(id_),
            load=row.whole_number("Capacity", least=0),
            **_person(table, row),
        )


def _read_projects(table: Table, draft: Draft) -> None:
    _warn_of_unused_columns(table)
    for id_, row in _defining_rows(table, draft.projects):
        if TIE_MARK in id_:
            row.error(
                "Project",
                f"The project id {quoted(id_)} holds “{TIE_MARK}”, which marks a tie in choices.",
                "Use another id.",
            )
        details: dict[str, Any] = {
            "lecturer": _reference(row, "Lecturer", draft.lecturers),
            "places": row.whole_number("Capacity", least=0),
        }
        details |= _withdrawn(table, row)
        if "Title" in table.column_of:
            details["title"] = row.line("Title")
        if "Description" in table.column_of:
            details["description"] = row.text("Description")
        if "Programmes" in table.column_of:
            details["programmes"] = split_programmes(row.line("Programmes", limits.MAX_TEXT_LENGTH))
        draft.projects.by_id[id_] = replace(
            draft.projects.by_id.get(id_) or ProjectData(id_), **details
        )


def _read_students(table: Table, draft: Draft) -> None:
    choice_columns, extra_columns = _sort_student_columns(table, draft)
    order_key = draft.cohort_order and heading_key(draft.cohort_order.column)
    order_columns = [at for at, name in extra_columns.items() if heading_key(name) == order_key]
    for id_, row in _defining_rows(table, draft.students):
        student = draft.students.by_id.get(id_) or StudentData(id_)
        details = _person(table, row)
        if "Programme" in table.column_of:
            details["programme"] = row.line("Programme")
        extra = {**student.extra, **{name: row.text(at) for at, name in extra_columns.items()}}
        for column in order_columns:
            heading = extra_columns[column]
            if extra[heading] and parse_number(extra[heading]) is None:
                row.error(column, f"The {heading} is {quoted(extra[heading])}.", NUMBER_REMEDY)
        student = replace(
            student, extra={name: text for name, text in extra.items() if text}, **details
        )
        if choice_columns:
            student = replace(student, choices=_choices(row, choice_columns, student, draft))
        draft.students.by_id[id_] = student


def _sort_student_columns(table: Table, draft: Draft) -> tuple[list[int], dict[int, str]]:
    """The choice columns, best first, and the coordinator's own columns with their headings."""
    numbered, extra = {}, {}
    known = {heading_key(heading): heading for heading in draft.extra_columns}
    for column, heading in table.other_columns().items():
        if (number := columns.choice_number(heading)) is not None:
            numbered[number] = column
        elif heading_key(heading) in known:
            extra[column] = known[heading_key(heading)]
        elif len(heading) > limits.MAX_NAME_LENGTH:
            table.problems.error(
                table.heading_place(column),
                f"This heading is over {limits.MAX_NAME_LENGTH} characters long.",
                "Shorten it.",
            )
        else:
            extra[column] = heading
            draft.extra_columns.append(heading)
            if _LOOKS_LIKE_A_CHOICE.search(heading):
                table.problems.warn(
                    table.heading_place(column),
                    f"The column {quoted(heading)} was kept, but not read as choices.",
                    "If it holds choices, head it “Choice 1”, “Choice 2” and so on.",
                )
    return [numbered[number] for number in sorted(numbered)], extra


def _choices(row: Row, choice_columns: list[int], student: StudentData, draft: Draft) -> Choices:
    tiers = []
    seen = set()
    for column in choice_columns:
        tier = []
        for spelling in split_tie(row.code(column, limits.MAX_TEXT_LENGTH)):
            project = _resolve(row, column, spelling, draft.projects)
            if project in seen:
                row.warn(
                    column,
                    f"Student {student.id} chose {project} more than once; the first counts.",
                    "Check whether they meant another project.",
                )
            elif project:
                seen.add(project)
                tier.append(project)
                _warn_if_not_eligible(row, column, student, draft.projects.by_id[project])
        if tier:
            tiers.append(tuple(tier))
    return tuple(tiers)


def _warn_if_not_eligible(
    row: Row, column: int, student: StudentData, project: ProjectData
) -> None:
    open_to = [id_key(programme) for programme in project.programmes]
    if open_to and student.programme and id_key(student.programme) not in open_to:
        row.warn(
            column,
            f"Project {project.id} is not listed as open to {quoted(student.programme)}.",
            f"The choice counts; delete it if student {student.id} may not take the project.",
        )


def _read_rankings(table: Table, draft: Draft) -> None:
    """A lecturer who appears in the table has their whole ranking replaced."""
    _warn_of_unused_columns(table)
    rankings: dict[str, dict[str, int]] = defaultdict(dict)
    # Choices that were refused would make applicants look as if they had not applied.
    applicants = {} if table.problems.errors else draft.data().applicants_by_lecturer()
    for row in table.rows():
        lecturer = _reference(row, "Lecturer", draft.lecturers)
        student = _reference(row, "Student", draft.students)
        rank = row.whole_number("Rank", least=1)
        if not lecturer or not student:
            continue
        if rankings[lecturer].setdefault(student, rank) != rank:
            row.error(
                "Rank",
                f"Lecturer {lecturer} has already given student {student} another rank.",
                "Keep one of the two rows.",
            )
        elif applicants and student not in applicants[lecturer]:
            row.warn(
                "Student",
                f"Student {student} chose none of lecturer {lecturer}'s projects.",
                "The rank is kept, and has no effect unless they do.",
            )
    for lecturer, ranks in rankings.items():
        draft.lecturers.by_id[lecturer] = replace(draft.lecturers.by_id[lecturer], ranks=ranks)


def _defining_rows(table: Table, records: Records[Any]) -> Iterator[tuple[str, Row]]:
    """Each row with its id, leaving out (and reporting) those with none or a repeated one."""
    id_column = table.kind.required[0]
    first_rows: dict[str, int] = {}
    for row in table.rows():
        if not (spelling := row.required_code(id_column)):
            continue
        id_ = records.define(spelling)
        if first_rows.setdefault(id_, row.number) == row.number:
            yield id_, row
        else:
            row.error(
                id_column,
                f"{id_column} {quoted(spelling)} is already in row {first_rows[id_]}.",
                "Keep one of the two rows, or give them different ids.",
            )


def _reference(row: Row, column: str, records: Records[Any]) -> str:
    spelling = row.required_code(column)
    return spelling and _resolve(row, column, spelling, records)


def _resolve(row: Row, column: str | int, spelling: str, records: Records[Any]) -> str:
    id_ = records.find(spelling)
    if id_ is None and records.all_known:
        row.error(column, *records.unknown(spelling))
    return id_ or ""


def _person(table: Table, row: Row) -> dict[str, Any]:
    details = {
        name.lower(): row.line(name) for name in ("Name", "Email") if name in table.column_of
    }
    if details.get("email") and not _EMAIL.fullmatch(details["email"]):
        row.warn(
            "Email",
            f"{quoted(details['email'])} does not look like an email address.",
            "It was kept as it is; check it.",
        )
    return details | _withdrawn(table, row)


def _withdrawn(table: Table, row: Row) -> dict[str, Any]:
    if "Withdrawn" not in table.column_of:
        return {}
    text = row.line("Withdrawn")
    if text.casefold() not in ("yes", "no", ""):
        row.error("Withdrawn", f"Withdrawn is {quoted(text)}.", "Write yes or no.")
    return {"withdrawn": text.casefold() == "yes"}


def _warn_of_unused_columns(table: Table) -> None:
    for column, heading in table.other_columns().items():
        table.problems.warn(
            table.heading_place(column),
            f"The column {quoted(heading)} was left out.",
            f"The {table.kind.name} table uses {', '.join(table.kind.columns)}.",
        )
