"""Tables -> round data. A row updates the record with its id; absent columns change nothing."""

from collections.abc import Sequence

from allocation.domain import columns
from allocation.domain.columns import TableKind, heading_key
from allocation.domain.problems import Place
from allocation.domain.round_data import CohortOrder
from allocation.domain.text import listed, quoted
from allocation.files.detect import kinds
from allocation.files.detect.draft import RoundDraft
from allocation.files.detect.roles import Role
from allocation.files.detect.table import Table
from allocation.files.headings import Meaning
from allocation.files.questions import Interview
from allocation.files.rows.lecturers import read_lecturers
from allocation.files.rows.pins import read_pins_and_vetoes
from allocation.files.rows.project_lecturers import ProjectLecturers
from allocation.files.rows.projects import read_projects
from allocation.files.rows.rankings import RankingReader
from allocation.files.rows.settings import read_settings
from allocation.files.rows.student_columns import ask_about_unheaded, gives_choices
from allocation.files.rows.students import Answer, StudentReader


def read_tables(
    tables: Sequence[Table],
    draft: RoundDraft,
    interview: Interview,
    *,
    cohort_order: CohortOrder | None,
    whole_round: bool,
) -> dict[str, Answer]:
    """Read in the order of reference. `cohort_order`, if given, overrides the files' own."""

    def of_kind(kind: TableKind) -> list[Table]:
        return [table for table in tables if table.kind is kind]

    every_file_opened = not interview.problems.errors
    kinds.sort_by_headings(tables)
    own_columns = read_settings(of_kind(columns.SETTINGS), draft)
    draft.cohort_order = cohort_order or draft.cohort_order
    if draft.cohort_order and not columns.is_reserved(draft.cohort_order.column):
        own_columns.add(heading_key(draft.cohort_order.column))

    without_load = read_lecturers(of_kind(columns.LECTURERS), draft)
    if listing := of_kind(columns.PROJECTS) + of_kind(columns.LECTURERS):
        are_listed = bool(of_kind(columns.LECTURERS))
        lecturers = ProjectLecturers(draft, interview, without_load, are_listed=are_listed)
        read_projects(of_kind(columns.PROJECTS), draft, lecturers)
        lecturers.settle_loads(listing)
    draft.projects.all_known &= bool(draft.projects.by_id or of_kind(columns.PROJECTS))

    kinds.sort_out_students(tables, draft)
    students = StudentReader(draft, interview, own_columns)
    students.read(of_kind(columns.STUDENTS), order_is_fixed=cohort_order is not None)
    draft.students.all_known &= bool(draft.students.by_id or of_kind(columns.STUDENTS))

    kinds.sort_out_the_rest(tables, draft)
    draft.lecturers.all_known &= bool(draft.lecturers.by_id or listing)
    ranking = of_kind(columns.RANKINGS) + [
        each for each in of_kind(columns.LECTURERS) if each.free_columns()
    ]
    if ranking:
        RankingReader(draft, interview).read(ranking)
    read_pins_and_vetoes(of_kind(columns.PINS), of_kind(columns.VETOES), draft, interview)

    used = [table for table in tables if table.kind is not kinds.LEFT_OUT]
    for table in used:
        if not table.body and table.kind in (columns.STUDENTS, columns.PROJECTS):
            message = "This table has no rows under its headings."
            table.problems.warn(table.heading_place(), message, "Check that it was saved whole.")
        table.warn_of_odd_rows()
        _leave_out_other_columns(table)
    is_asking_which = any(each.path[-1] == "table" for each in interview.questions.values())
    if every_file_opened and not is_asking_which:
        _check_tables_suffice(used, draft, interview, whole_round=whole_round)
    return students.answers


def _leave_out_other_columns(table: Table) -> None:
    for column in table.free_columns():
        if not table.headings[column]:
            ask_about_unheaded(table, column)
    if unused := [at for at in table.free_columns() if table.values[at]]:
        names = listed([quoted(table.keys[column]) for column in unused])
        table.problems.warn(
            table.heading_place(unused[0]),
            f"The column {names} was left out."
            if len(unused) == 1
            else f"The columns {names} were left out.",
            "If one is wanted, say what it holds in the preview or the mapping.",
        )
    for column in table.free_columns():
        table.assign(column, Role.LEAVE_OUT)


def _check_tables_suffice(
    tables: Sequence[Table], draft: RoundDraft, interview: Interview, *, whole_round: bool
) -> None:
    problems = interview.problems
    if not tables:
        problems.error(
            Place(),
            "No table of students, projects, lecturers or rankings was found.",
            "Head the columns as in the template, "
            "or say what each table is in the preview or the mapping.",
        )
        return
    found = {table.kind for table in tables}
    of_students = [table for table in tables if table.kind is columns.STUDENTS]
    has_choices = any(map(gives_choices, of_students))
    names_students = any(
        table.body and table.kind in (columns.RANKINGS, columns.PINS, columns.VETOES)
        for table in tables
    )
    is_form = any(table.has(Meaning.TIMESTAMP) for table in of_students)
    for kind, records, is_needed in (
        (columns.PROJECTS, draft.projects, has_choices or names_students or is_form),
        (columns.STUDENTS, draft.students, names_students),
    ):
        if (whole_round or is_needed) and kind not in found and not records.by_id:
            problems.error(
                Place(),
                f"There is no {kind.name} table.",
                f"Add a sheet or a file named {kind.name}, with columns such as "
                f"{', '.join(kind.columns[:3])}.",
            )
    if of_students and not has_choices and interview.is_settled:
        (problems.error if whole_round else problems.warn)(
            of_students[0].heading_place(),
            "No column was recognised as holding choices, so none were read.",
            "If there are some, head them “Choice 1”, “Choice 2” and so on, "
            "or say which they are in the preview or the mapping.",
        )
