"""The Round settings sheet of our own workbooks."""

from collections.abc import Sequence

from allocation.domain import columns
from allocation.domain.columns import heading_key
from allocation.domain.round_data import CohortOrder, OrderKind
from allocation.domain.text import parse_whole_number, quoted
from allocation.files.detect.columns.details import guess_details
from allocation.files.detect.draft import RoundDraft
from allocation.files.detect.roles import Role
from allocation.files.detect.table import Table

_ORDERS = {
    heading_key(columns.MARKS_SETTING): OrderKind.MARKS,
    heading_key(columns.POSITIONS_SETTING): OrderKind.POSITIONS,
}


def read_settings(tables: Sequence[Table], draft: RoundDraft) -> set[str]:
    """Returns the keys of the headings that it names as the coordinator's own."""
    orders: list[CohortOrder] = []
    own = set()
    for table in tables:
        guess_details(table, columns.SETTINGS)
        for row in table.rows():
            setting, value = row.line(Role.SETTING), row.line(Role.VALUE)
            key = heading_key(setting)
            if key == heading_key(columns.FORMAT_SETTING):
                if parse_whole_number(value) not in range(1, columns.WORKBOOK_FORMAT + 1):
                    row.error(
                        Role.VALUE,
                        f"This version of Placewell cannot read workbook format {quoted(value)}.",
                        "Upgrade Placewell, or copy the data into this version's template.",
                    )
            elif key == heading_key(columns.KEPT_SETTING):
                own.add(heading_key(value))
            elif key == heading_key(columns.KEPT_PROJECT_SETTING):
                draft.own_project_columns.add(heading_key(value))
            elif key not in _ORDERS:
                row.warn(
                    Role.SETTING, f"There is no setting {quoted(setting)}.", "It was left out."
                )
            elif value:
                if orders:
                    row.error(
                        Role.VALUE, "Both marks and positions are named.", "Clear one of them."
                    )
                orders.append(CohortOrder(_ORDERS[key], value))
    if orders:
        draft.cohort_order = orders[0]
    return own - {""}
