"""Which student a row is about, where tables know them by different ids, or mistype one."""

import re
from collections.abc import Iterator

from allocation.domain import limits
from allocation.domain.text import counted, id_key, listed, quoted
from allocation.files.detect.draft import RoundDraft
from allocation.files.detect.references import References
from allocation.files.detect.roles import Role
from allocation.files.detect.table import Row, Table
from allocation.files.headings import Meaning
from allocation.files.questions import LEAVE_OUT
from allocation.files.rows import people

_ADD = "add"
_ROUNDED = re.compile(r"\d(?:[.,]\d+)?E\+\d\d")
_MOST_ASKED_ONE_BY_ONE = 10
_OTHER_IDS = (Meaning.STUDENT_ID, Meaning.LOGIN, Meaning.ID)


class Identities:
    """For one table. With `should_be_known`, a student who is new is asked about."""

    def __init__(self, table: Table, draft: RoundDraft, *, should_be_known: bool) -> None:
        self._table, self._students = table, draft.students
        self._known = References(draft.students, table.interview)
        self._any_known = bool(draft.students.by_id)
        self._should_be_known = should_be_known
        self._is_typed = table.holds(Role.TIMESTAMP)
        self._by_name = False
        self._count = 0
        self._present: set[str | None] = set()
        """The known students who have a row here."""
        self._first_with_email: dict[str, str] = {}
        if self._any_known:
            self._choose_key()

    def rows_by_student(self) -> dict[str, list[Row]]:
        spelled = [
            (row, spelling) for row in self._table.rows() if (spelling := self._spelling(row))
        ]
        find = self._students.find
        self._present = {find(spelling) for _, spelling in spelled} if self._any_known else set()
        first_rows: dict[tuple[str, str], tuple[Row, str]] = {}
        for row, spelling in spelled:
            first_rows.setdefault(self._key(row, spelling), (row, spelling))
        ids = {key: self._find(row, spelling) for key, (row, spelling) in first_rows.items()}
        new = {key: first_rows[key] for key, id_ in ids.items() if id_ is None}
        self._count = len(ids)
        self._present |= set(ids.values())
        ids |= dict(self._settle_new(new))
        rows: dict[str, list[Row]] = {}
        for row, spelling in spelled:
            if id_ := ids[self._key(row, spelling)]:
                rows.setdefault(self._students.define(id_), []).append(row)
        return rows

    def _key(self, row: Row, spelling: str) -> tuple[str, str]:
        return id_key(spelling), id_key(row.cell(Role.EMAIL)) if self._is_typed else ""

    def _choose_key(self) -> None:
        """A gradebook and a form may share only a username, an address or a name."""
        table, key = self._table, self._table.column(Role.STUDENT)

        def share(column: int | None) -> float:
            return (column is not None and self._known.share_known(table.sample(column))) or 0

        email = table.column(Role.EMAIL)
        finds_some = key is not None and any(map(self._known.matches, table.sample(key)))
        if key in table.corrected or finds_some or share(email if key is None else key) > 0:
            return
        others = [at for at in table.columns_of(Role.KEEP) if table.meanings.get(at) in _OTHER_IDS]
        names = dict.fromkeys(filter(None, (self._name(row) for row in table.body[:50])), 1)
        if other := [at for at in others if share(at) > 0.5 and at not in table.corrected]:
            by = f"the column {quoted(table.keys[other[0]])}"
        elif share(email) > 0.5:
            by = "their email addresses"
        elif (self._known.share_known(names) or 0) > 0.5:
            by, self._by_name = "their names", True
        else:
            return
        if key is not None:
            table.assign(key, Role.KEEP)
        if other:
            table.assign(other[0], Role.STUDENT)
        if key is not None or email is not None:
            message = f"These students were matched to the others by {by}, as their ids differ."
            table.problems.warn(table.heading_place(), message, "Check a few of them.")

    def _name(self, row: Row) -> str:
        parts = (row.cell(Role.FIRST_NAME), row.cell(Role.LAST_NAME))
        return row.cell(Role.NAME) or " ".join(filter(None, parts))

    def _spelling(self, row: Row) -> str:
        table = self._table
        if not table.holds(Role.STUDENT):
            email = "" if self._by_name else people.email_in(row)
            if spelling := email or people.name_in(row):
                return spelling
        elif row.cell(Role.STUDENT):
            spelling = row.code(Role.STUDENT)
            if not _ROUNDED.fullmatch(spelling):
                return spelling
            message = f"A spreadsheet has rounded this id to {spelling}."
            row.error(Role.STUDENT, message, "Download the file again, and upload it unopened.")
            return ""
        elif self._any_known and len(found := self._known.matches(people.email_in(row))) == 1:
            return found[0]
        row.error(Role.STUDENT, "This row names no student.", "Fill it in, or delete the row.")
        return ""

    def _find(self, row: Row, spelling: str) -> str | None:
        """None for somebody new; blank for a row that is asked about or left out."""
        if not self._any_known:
            return None
        found = self._known.matches(spelling)
        same = self._known.same_number(spelling)
        if len(found) > 1 or (not found and len(same) == 1 and same[0] not in self._present):
            return next(iter(self._known.resolve(spelling, lambda: row.place(Role.STUDENT))), "")
        if not found:
            return None
        email = people.email_in(row) if self._is_typed else ""
        owners = self._known.matches(email) if email else []
        if len(owners) == 1 and owners != found:
            text = (
                f"This row has the id of {found[0]}, but the address of {owners[0]}. Whose is it?"
            )
            return self._ask(row, f"{spelling} <{email}>", text, [*owners, *found], may_add=False)
        return found[0]

    def _settle_new(
        self, new: dict[tuple[str, str], tuple[Row, str]]
    ) -> Iterator[tuple[tuple[str, str], str]]:
        table = self._table
        is_few = len(new) <= _MOST_ASKED_ONE_BY_ONE
        ask = self._should_be_known and (self._has_choices or len(new) * 2 > self._count)
        added = []
        for key, (row, spelling) in new.items():
            alike = self._look_alikes(row, spelling)
            if alike or (ask and (is_few or table.interview.given(("students", spelling)))):
                nearest = [
                    each for each in self._students.nearest(spelling) if each not in self._present
                ]
                text = f"There is no student {quoted(spelling)} so far. Who is this?"
                if alike:
                    text = (
                        f"Student {quoted(spelling)} is new, but has the name or address "
                        f"of {alike[0]}. Who is this?"
                    )
                yield key, self._ask(row, spelling, text, alike or nearest, may_add=True)
            elif not ask or self._ask_about_all(new) == _ADD:
                added.append(spelling)
                yield key, _as_id(spelling)
            else:
                yield key, ""
        if added and (self._should_be_known or self._students.in_files):
            table.problems.warn(
                table.grid.place(),
                f"This adds {counted(len(added), 'new student')}: {listed(added)}.",
                "Check that they belong in the round.",
            )

    @property
    def _has_choices(self) -> bool:
        table = self._table
        return bool(table.choice_columns()) or table.holds(Role.LIST, Role.SCORE, Role.PROJECT)

    def _look_alikes(self, row: Row, spelling: str) -> list[str]:
        email = people.email_in(row)
        if self._is_typed and email:  # one person who typed their number in two ways
            first = self._first_with_email.setdefault(id_key(email), spelling)
            if id_key(first) != id_key(spelling):
                return [_as_id(first)]
        if not self._any_known:
            return []
        by_email = self._known.matches(email) if email else []
        if len(by_email) == 1 and (self._is_typed or by_email[0] not in self._present):
            return by_email
        name = self._name(row)
        by_name = (
            self._known.matches(name) if name and (self._is_typed or self._should_be_known) else []
        )
        return [id_ for id_ in by_name[:5] if id_ not in self._present]

    def _ask(self, row: Row, spelling: str, text: str, likely: list[str], *, may_add: bool) -> str:
        options = {id_: self._students.label(id_) for id_ in likely}
        if may_add:
            options[_ADD] = "Somebody else: add them"
        answer = self._table.interview.ask(
            ("students", spelling),
            row.place(Role.STUDENT),
            text,
            options | {LEAVE_OUT: "Leave this row out"},
            takes_any="student",
            accepts=lambda answer: self._students.find(answer) is not None,
        )
        return {_ADD: _as_id(spelling), LEAVE_OUT: ""}.get(answer or LEAVE_OUT, answer or "")

    def _ask_about_all(self, new: dict[tuple[str, str], tuple[Row, str]]) -> str | None:
        path = self._table.path("new students")
        if self._table.interview.has_asked(path):
            return self._table.interview.answer(path)
        spellings = [spelling for _, spelling in new.values()]
        return self._table.ask(
            "new students",
            next(iter(new.values()))[0].place(Role.STUDENT),
            f"{len(new):,} of the {self._count:,} students here are not among the others: "
            f"{listed(spellings)}. What should be done with them?",
            {_ADD: "Add them to the round", LEAVE_OUT: "Leave them out"},
            "If they are the same people, check which column was read as the student id.",
        )


def _as_id(spelling: str) -> str:
    return spelling[: limits.MAX_ID_LENGTH].strip()
