"""The Pins and Vetoes tables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from allocation.domain import columns
from allocation.domain.columns import TableKind
from allocation.domain.pin_conflicts import pin_conflicts
from allocation.domain.round_data import PinData
from allocation.files.detect.columns.details import guess_details
from allocation.files.detect.draft import RoundDraft
from allocation.files.detect.references import References
from allocation.files.detect.roles import Role
from allocation.files.detect.table import Row, Table
from allocation.files.questions import Interview


def read_pins_and_vetoes(
    pins: Sequence[Table], vetoes: Sequence[Table], draft: RoundDraft, interview: Interview
) -> None:
    pin_rows: dict[str, Row] = {}
    for student, project, row in _pairs(pins, columns.PINS, draft):
        first = pin_rows.setdefault(student, row)
        if first is row:
            old = draft.pins.get(student)
            reason = old.reason if old and old.project == project else ""
            draft.pins[student] = PinData(project, _reason(row, reason))
        elif draft.pins[student].project != project:
            row.error(
                Role.PROJECT,
                f"Student {student} is already pinned to project {draft.pins[student].project}, "
                f"in row {first.number}.",
                "Keep one of the two rows.",
            )
    veto_rows = {}
    for student, project, row in _pairs(vetoes, columns.VETOES, draft):
        draft.vetoes[student, project] = _reason(row, draft.vetoes.get((student, project), ""))
        veto_rows[student, project] = row
    draft.pins_in_files = set(pin_rows) if pins else None
    draft.vetoes_in_files = set(veto_rows) if vetoes else None
    if interview.is_settled and draft.pins:
        rows = {id_: veto_rows.get((id_, pin.project)) for id_, pin in draft.pins.items()}
        _report_conflicts(draft, rows | pin_rows, interview)


def _pairs(
    tables: Sequence[Table], kind: TableKind, draft: RoundDraft
) -> Iterator[tuple[str, str, Row]]:
    for table in tables:
        guess_details(table, kind)
        missing = [role for role in (Role.STUDENT, Role.PROJECT) if not table.holds(role)]
        for role in missing:
            table.lacks(f"the {role}s", role.title())
        students = References(draft.students, table.interview)
        projects = References(draft.projects, table.interview)
        for row in () if missing else table.rows():
            student, project = students.one(row, Role.STUDENT), projects.one(row, Role.PROJECT)
            if student and project:
                yield student, project, row


def _reason(row: Row, otherwise: str) -> str:
    return row.text(Role.REASON) if row.table.holds(Role.REASON) else otherwise


def _report_conflicts(draft: RoundDraft, rows: dict[str, Row | None], interview: Interview) -> None:
    """One that a row of the files is part of is an error there. Others only stop a run."""
    data = draft.data()
    if not pin_conflicts(data):
        return
    by_lecturer: dict[str, dict[str, PinData]] = {}
    for student, pin in data.pins.items():
        by_lecturer.setdefault(data.projects[pin.project].lecturer, {})[student] = pin
    for pins in by_lecturer.values():
        for conflict in pin_conflicts(replace(data, pins=pins)):
            said = conflict.message.replace(",", " ").removesuffix(".") + " "
            named = [id_ for id_ in pins if f" {id_} " in said] or list(pins)
            if row := next(filter(None, map(rows.get, reversed(named))), None):
                row.error(Role.PROJECT, conflict.message, conflict.remedy)
            else:
                remedy = f"No run can start until this is settled. {conflict.remedy}"
                interview.problems.warn(conflict.place, conflict.message, remedy)
