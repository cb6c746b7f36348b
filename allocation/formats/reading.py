"""Files -> round data, with every problem found on the way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from allocation.formats import columns, limits
from allocation.formats.columns import TableKind, heading_key
from allocation.formats.csv_reader import read_csv
from allocation.formats.decoding import decode
from allocation.formats.draft import Draft
from allocation.formats.glasgow import is_glasgow, read_glasgow
from allocation.formats.grids import Grid, SourceFile
from allocation.formats.instances import cohort_scores
from allocation.formats.pin_reader import read_pins_and_vetoes
from allocation.formats.problems import InputError, Place, Problems
from allocation.formats.round_data import CohortOrder, RoundData
from allocation.formats.table_reader import read_tables
from allocation.formats.tables import Table, find_tables
from allocation.formats.text import quoted
from allocation.formats.xlsx_reader import is_workbook, read_workbook


@dataclass(frozen=True)
class Reading:
    data: RoundData
    """The base with the files read over it. Not to be used while there are errors."""
    problems: Problems
    ids_in_files: Mapping[str, set[str]]
    """By "lecturer", "project" and "student"."""


def check_sizes(sizes: Sequence[int]) -> None:
    """Refuse too many files or bytes, before any is read."""
    if len(sizes) > limits.MAX_FILES:
        message = f"There are more than the limit of {limits.MAX_FILES} files."
        raise InputError.at(Place(), message, "Give just the round's tables.")
    if sum(sizes) > limits.MAX_BYTES:
        message = f"The input is over the limit of {limits.MAX_BYTES // limits.MEGABYTE} MB."
        raise InputError.at(Place(), message, "Copy just the data into a new file.")


def read_round(
    files: Sequence[SourceFile],
    *,
    base: RoundData | None = None,
    cohort_order: CohortOrder | None = None,
) -> Reading:
    """Read `files` over `base`. With no base, they must hold a whole round, choices and all."""
    problems = Problems()
    draft = Draft(base or RoundData())
    grids: list[Grid] = []
    for file in files:
        try:
            if is_workbook(file):
                grids += read_workbook(file)
            elif not is_glasgow(file.name, text := decode(file, problems)):
                grids.append(read_csv(file.name, text))
            elif len(files) > 1:
                message = "A Glasgow text file holds a whole round."
                problems.error(Place(file.name), message, "Give it on its own.")
            else:
                draft.cohort_order = cohort_order or draft.cohort_order
                read_glasgow(file.name, text, draft, problems)
                return _finish(draft, problems)
        except InputError as error:
            problems.errors += error.problems

    every_file_opened = not problems.errors
    tables = find_tables(grids, problems)
    if every_file_opened:
        _check_tables_suffice(tables, draft, problems, whole_round=base is None)
    for kind, records in (
        (columns.LECTURERS, draft.lecturers),
        (columns.PROJECTS, draft.projects),
        (columns.STUDENTS, draft.students),
    ):
        records.all_known = (
            not tables[kind].missing_columns
            if kind in tables
            else every_file_opened and bool(records.by_id)
        )
    read_tables(tables, draft, cohort_order)
    usable = {kind: table for kind, table in tables.items() if not table.missing_columns}
    read_pins_and_vetoes(usable.get(columns.PINS), usable.get(columns.VETOES), draft)
    return _finish(draft, problems)


def _check_tables_suffice(
    tables: Mapping[TableKind, Table], draft: Draft, problems: Problems, *, whole_round: bool
) -> None:
    if not tables:
        problems.error(
            Place(),
            "No Lecturers, Projects, Students or Rankings table was found.",
            "Name the sheets or CSV files so, and head their columns as in the template.",
        )
        return
    students = tables.get(columns.STUDENTS)
    has_choices = students is not None and any(
        columns.choice_number(heading) is not None for heading in students.headings
    )
    if students is not None and not has_choices:
        (problems.error if whole_round else problems.warn)(
            students.heading_place(),
            "The Students table has no choice columns, so no choices were read.",
            "If it holds choices, head them “Choice 1”, “Choice 2” and so on.",
        )
    has_rankings = columns.RANKINGS in tables
    for kind, records, referred_to in (
        (columns.LECTURERS, draft.lecturers, columns.PROJECTS in tables or has_rankings),
        (columns.PROJECTS, draft.projects, has_choices),
        (columns.STUDENTS, draft.students, has_rankings),
    ):
        if (whole_round or referred_to) and kind not in tables and not records.by_id:
            problems.error(
                Place(),
                f"There is no {kind.name} table.",
                f"Add a sheet or a CSV file named {kind.name}, "
                f"with the columns {', '.join(kind.required)}.",
            )


def _finish(draft: Draft, problems: Problems) -> Reading:
    if (order := draft.cohort_order) and not problems.errors:
        headings = {heading_key(heading): heading for heading in draft.extra_columns}
        if heading := headings.get(heading_key(order.column)):
            draft.cohort_order = replace(order, column=heading)
            try:
                cohort_scores(draft.data())  # for the students who are not in these files
            except InputError as error:
                problems.errors += error.problems
        else:
            problems.error(
                Place(),
                f"The students have no column {quoted(order.column)} to give {order.kind}.",
                f"Name one of: {', '.join(draft.extra_columns)}."
                if draft.extra_columns
                else "Add that column to the Students table.",
            )
    all_records = (draft.lecturers, draft.projects, draft.students)
    return Reading(draft.data(), problems, {each.noun: each.in_files for each in all_records})
