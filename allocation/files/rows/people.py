"""What the rows of students and of lecturers have in common."""

import re
from typing import Any

from allocation.domain import limits
from allocation.domain.text import quoted
from allocation.files.detect.roles import Role
from allocation.files.detect.table import Row, Table

_EMAIL = re.compile(r"[^@\s]+@[^@\s]+")
_WITHDRAWN = dict.fromkeys(("yes", "y", "true", "1", "x", "withdrawn"), True)
_WITHDRAWN |= dict.fromkeys(("no", "n", "false", "0", "-", ""), False)
NAME_ROLES = (Role.NAME, Role.FIRST_NAME, Role.LAST_NAME)


def name_in(row: Row) -> str:
    parts = (row.line(Role.FIRST_NAME), row.line(Role.LAST_NAME))
    return row.line(Role.NAME) or " ".join(filter(None, parts))[: limits.MAX_NAME_LENGTH].strip()


def email_in(row: Row, role: Role = Role.EMAIL) -> str:
    email = row.line(role)
    return "" if email == "anonymous" else email  # as Microsoft Forms fills it


def person_details(row: Row) -> dict[str, Any]:
    """For the columns that the table has."""
    table, details = row.table, withdrawal(row)
    if table.holds(*NAME_ROLES):
        details["name"] = name_in(row)
    if table.holds(Role.EMAIL):
        details["email"] = email = email_in(row)
        if email and not _EMAIL.fullmatch(email):
            message = f"{quoted(email)} does not look like an email address."
            row.warn(Role.EMAIL, message, "It was kept as it is; check it.")
    return details


def withdrawal(row: Row) -> dict[str, Any]:
    if not row.table.holds(Role.WITHDRAWN):
        return {}
    text = row.line(Role.WITHDRAWN)
    if text.casefold() not in _WITHDRAWN:
        row.error(Role.WITHDRAWN, f"Withdrawn is {quoted(text)}.", "Write yes or no.")
    return {"withdrawn": _WITHDRAWN.get(text.casefold(), False)}


def take_codes_for_ids(table: Table, role: Role) -> None:
    """The `matching` library heads its ids "name"."""
    column = table.column(Role.NAME)
    if column is None or table.holds(role, Role.EMAIL):
        return
    if not any(" " in text for text in table.values[column]):
        table.assign(column, role)


def take_only_column_for_ids(table: Table, role: Role) -> None:
    """A matrix may have a blank corner, and a heading may be in another language."""
    if table.holds(role, Role.EMAIL, *NAME_ROLES) or not table.body:
        return
    free = [at for at in table.free_columns() if table.filled(at) == len(table.body)]
    leftmost = min(set(table.columns) - set(table.columns_of(Role.TIMESTAMP)), default=0)
    # A digit suggests that the table has no headings, and that this is its first id.
    if free == [leftmost] and not re.search(r"\d", table.headings[leftmost]):
        table.assign(leftmost, role)
