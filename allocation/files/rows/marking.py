"""The Marking table: who is keen to be a project's second marker, and who must not be."""

from collections.abc import Sequence

from allocation.domain import columns
from allocation.domain.round_data import Willingness
from allocation.domain.text import quoted
from allocation.files.detect.columns.asking import ask_which_column
from allocation.files.detect.columns.details import guess_details
from allocation.files.detect.contents import holds_willingness, willingness_in
from allocation.files.detect.draft import RoundDraft
from allocation.files.detect.references import Names
from allocation.files.detect.roles import Role
from allocation.files.detect.table import Row, Table

_NEEDED = (Role.LECTURER, Role.PROJECT, Role.PREFERENCE)


def read_marking(tables: Sequence[Table], draft: RoundDraft, names: Names) -> None:
    """A blank preference takes a view back."""
    first: dict[tuple[str, str], tuple[Row, Willingness | None]] = {}
    for table in tables:
        _guess_columns(table)
        for row in table.rows() if all(map(table.holds, _NEEDED)) else ():
            lecturer = names.lecturers.one(row, Role.LECTURER)
            project = names.projects.one(row, Role.PROJECT)
            text = row.line(Role.PREFERENCE)
            view = willingness_in(text)
            if text and view is None:
                remedy = "Write keen, rather not or conflict, or leave it blank."
                row.error(Role.PREFERENCE, f"The preference is {quoted(text)}.", remedy)
            elif lecturer and project:
                earlier, said = first.setdefault((lecturer, project), (row, view))
                if said != view:
                    message = (
                        f"Row {earlier.number} gives lecturer {lecturer} another view of {project}."
                    )
                    row.error(Role.PREFERENCE, message, "Keep one of the two rows.")
    for pair, (_, view) in first.items():
        if view:
            draft.marking[pair] = view
        else:
            draft.marking.pop(pair, None)
    draft.marking_in_files = set(first) if tables else None


def _guess_columns(table: Table) -> None:
    guess_details(table, columns.MARKING)
    for column in table.free_columns():
        if holds_willingness(table, column) and not table.holds(Role.PREFERENCE):
            table.assign(column, Role.PREFERENCE)
    for role in _NEEDED:
        if not table.holds(role):
            ask_which_column(table, role, f"the {role}s")
