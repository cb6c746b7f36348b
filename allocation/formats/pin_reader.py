"""The Pins and Vetoes tables, and the ways in which pins can conflict."""

from collections import defaultdict

from allocation.formats.draft import Draft
from allocation.formats.round_data import PinData
from allocation.formats.table_reader import _reference
from allocation.formats.tables import Row, Table
from allocation.formats.text import counted


def read_pins_and_vetoes(pins: Table | None, vetoes: Table | None, draft: Draft) -> None:
    pin_rows: dict[str, Row] = {}
    for row in pins.rows() if pins else ():
        student = _reference(row, "Student", draft.students)
        project = _reference(row, "Project", draft.projects)
        if not student or not project:
            continue
        if pin_rows.setdefault(student, row) is row:
            old = draft.pins.get(student)
            draft.pins[student] = PinData(project, _reason(pins, row, old.reason if old else ""))
        elif draft.pins[student].project != project:
            row.error(
                "Project",
                f"Student {student} is already pinned to {draft.pins[student].project}, "
                f"in row {pin_rows[student].number}.",
                "Keep one of the two rows.",
            )
    veto_rows = {}
    for row in vetoes.rows() if vetoes else ():
        pair = (
            _reference(row, "Student", draft.students),
            _reference(row, "Project", draft.projects),
        )
        if all(pair):
            draft.vetoes[pair] = _reason(vetoes, row, draft.vetoes.get(pair, ""))
            veto_rows[pair] = row

    on_project, with_lecturer = defaultdict(list), defaultdict(list)
    for student, pin in draft.pins.items():
        project_ = draft.projects.by_id[pin.project]
        at = pin_rows.get(student) or veto_rows.get((student, pin.project))
        if at and (student, pin.project) in draft.vetoes:
            message = f"Student {student} is both pinned to and vetoed from {pin.project}."
            at.error("Project", message, "Remove the pin or the veto.")
        lecturer = draft.lecturers.by_id.get(project_.lecturer)
        if lecturer and not any(
            each.withdrawn for each in (draft.students.by_id[student], project_, lecturer)
        ):
            on_project[pin.project].append(student)
            with_lecturer[lecturer.id].append(student)
    for id_, students in on_project.items():
        places = draft.projects.by_id[id_].places
        _check_room(
            students, places, f"project {id_}, which has {counted(places, 'place')}", pin_rows
        )
    for id_, students in with_lecturer.items():
        load = draft.lecturers.by_id[id_].load
        _check_room(students, load, f"the projects of {id_}, whose load is {load}", pin_rows)


def _reason(table: Table | None, row: Row, otherwise: str) -> str:
    return row.text("Reason") if table and "Reason" in table.column_of else otherwise


def _check_room(students: list[str], room: int, what: str, pin_rows: dict[str, Row]) -> None:
    rows = [pin_rows[student] for student in students if student in pin_rows]
    if rows and len(students) > room:
        rows[-1].error(
            "Project",
            f"Too many students are pinned to {what}: {', '.join(students[:10])}.",
            "Remove a pin, or raise the Capacity.",
        )
