"""Whose each project is, where the project list names them loosely, or is all that there is."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from allocation.domain import limits
from allocation.domain.round_data import LecturerData, RoundData
from allocation.domain.text import counted, listed, quoted
from allocation.files.detect.draft import RoundDraft
from allocation.files.detect.names import HONORIFICS, person_key, without_punctuation
from allocation.files.detect.references import References
from allocation.files.detect.roles import Role
from allocation.files.detect.table import Row, Table
from allocation.files.questions import Interview
from allocation.files.rows import people

_ADD = "add"
_OTHER_DUTY = re.compile("second|2nd|marker|examiner|assessor|moderator|reader", re.IGNORECASE)
_DITTO = ("", '"', "''", "”", "〃", "ditto", "as above", "same")
_AND = re.compile(r"\s*(?:[;/&+\n]|\sand\s|\swith\s)\s*")


def places_by_lecturer(data: RoundData) -> Counter[str]:
    places: Counter[str] = Counter()
    for project in data.projects.values():
        places[project.lecturer] += project.places
    return places


class ProjectLecturers:
    def __init__(
        self, draft: RoundDraft, interview: Interview, without_load: set[str], *, are_listed: bool
    ) -> None:
        self._draft, self._interview, self._lecturers = draft, interview, draft.lecturers
        self._names = References(draft.lecturers, interview)
        self._added: dict[str, str] = {}
        self._loads: dict[str, int] = {}
        self._without_load = set(without_load)
        base, places = draft.base, places_by_lecturer(draft.base)
        # A round whose loads are all sums of places goes on that way.
        self._are_implied = not are_listed and all(
            lecturer.load == places[id_] for id_, lecturer in base.lecturers.items()
        )
        self._may_be_own = not are_listed

    def check(self, table: Table) -> None:
        """Before assuming that there is no lecturer column, make sure of it."""
        if table.holds(Role.LECTURER):
            return
        worded = [
            at for at in table.free_columns() if not all(map(str.isdecimal, table.sample(at)))
        ]
        naming = [
            at
            for at in worded
            if (self._names.share_known(table.sample(at)) or 0) > 0.5 and at != table.columns[0]
        ]
        if len(naming) == 1 and not _OTHER_DUTY.search(table.headings[naming[0]]):
            table.assign(naming[0], Role.LECTURER)
            return
        for column in naming or worded:
            if all(len(text) < 60 for text in table.sample(column)):
                question = (
                    f"Does the column {quoted(table.keys[column])} name each project's lecturer?"
                )
                table.ask_role(column, question, Role.LECTURER)
                self._lecturers.all_known &= self._may_be_own  # so that it is not an error too

    def own_lecturer(self, table: Table, project: str) -> str:
        """For a new project in a table with no lecturer column."""
        if self._may_be_own:
            return self._lecturers.find(project) or self._add(project)
        if self._lecturers.all_known:
            table.lacks("each project's lecturer", "Lecturer")
            self._lecturers.all_known = False
        return ""

    def in_row(self, row: Row, above: str) -> str:
        """Blank if it is reported or asked about."""
        cell = row.cell(Role.LECTURER)
        if cell.casefold() in _DITTO and above and not self._lecturers.find(cell):
            answer = row.table.ask(
                "blank lecturer",
                row.place(Role.LECTURER),
                "This project names no lecturer. Does that mean the same one as above?",
                {"as above": "Yes: the same lecturer as in the row above"},
                "If not, fill it in and upload the file again.",
            )
            id_ = above if answer else ""
        elif row.require(Role.LECTURER) and row.code(Role.LECTURER, limits.MAX_NAME_LENGTH):
            id_ = self._resolve(row, row.text(Role.LECTURER))
        else:
            return ""
        if id_:
            self._take_details(row, id_)
        return id_

    def _resolve(self, row: Row, text: str) -> str:
        found = self._known(text)
        if len(found) == 1:
            return found[0]
        if not self._lecturers.all_known:
            return ""
        spelling, several = " ".join(text.split()), self._several(row.table, text)
        if not found and not several and self._are_implied:
            return self._add(spelling)
        path, place = ("lecturers", spelling), row.place(Role.LECTURER)
        if self._interview.note_again(path, place):
            answer = self._interview.answer(path)
        else:
            answer = self._ask(row, spelling, found, several)
        if answer is None or answer == _ADD:
            return self._add(spelling) if answer else ""
        return next(iter(self._known(answer)), "") or self._add(answer)

    def _known(self, text: str) -> list[str]:
        added = self._added.get(person_key(text)) or self._lecturers.find(text)
        return [added] if added else self._names.matches(text)

    def _ask(self, row: Row, spelling: str, found: list[str], several: list[str]) -> str | None:
        label = self._lecturers.label
        if several:
            text = f"{quoted(spelling)} names more than one lecturer. Which takes the students?"
            hint = "A project has one lecturer, who ranks its applicants and whose load it uses."
            options = {part: part for part in several}
        else:
            text = f"There is no lecturer {quoted(spelling)}. Who is meant?"
            if found:
                text = f"{quoted(spelling)} could be {len(found)} lecturers. Who is meant?"
            likely = found or self._names.same_number(spelling) or self._lecturers.nearest(spelling)
            hint, options = "", {id_: label(id_) for id_ in likely[:10]}
        options[_ADD] = (
            f"Add {quoted(spelling)} as one lecturer, with the sum of their places as load"
        )
        return self._interview.ask(
            ("lecturers", spelling),
            row.place(Role.LECTURER),
            text,
            options,
            hint=hint,
            takes_any="lecturer",
            accepts=lambda answer: len(self._known(answer)) == 1,
        )

    def _several(self, table: Table, text: str) -> list[str]:
        parts = [" ".join(part.split()) for part in _AND.split(text) if part.strip()]
        if len(parts) == 1 and "," in text:
            parts = [" ".join(part.split()) for part in text.split(",") if part.strip()]
            cells = table.values[table.column(Role.LECTURER) or 0]
            surnames_come_first = sum("," in cell for cell in cells) * 2 > len(cells)
            if surnames_come_first and len(parts) == 2 and not _are_whole_names(parts):
                return []
        return parts[:10] if len(parts) > 1 else []

    def _add(self, spelling: str) -> str:
        id_ = self._lecturers.define(spelling[: limits.MAX_ID_LENGTH].strip())
        if id_ not in self._lecturers.by_id:
            self._lecturers.by_id[id_] = LecturerData(id_)
            self._without_load.add(id_)
        self._added[person_key(spelling)] = id_
        return id_

    def _take_details(self, row: Row, id_: str) -> None:
        lecturer = self._lecturers.by_id[id_]
        if self._are_implied:
            self._lecturers.in_files.add(id_)
        self._lecturers.by_id[id_] = replace(
            lecturer,
            name=lecturer.name or row.line(Role.LECTURER_NAME),
            email=lecturer.email or people.email_in(row, Role.LECTURER_EMAIL),
        )
        if row.cell(Role.LOAD):
            self.set_load(row, Role.LOAD, id_)

    def set_load(self, row: Row, column: Role, id_: str) -> None:
        load = row.whole_number(column)
        if self._loads.setdefault(id_, load) != load:
            message = f"An earlier row gives lecturer {id_} a load of {self._loads[id_]}."
            row.error(column, message, "Give each lecturer one load, for all their projects.")

    def settle_loads(self, tables: Sequence[Table]) -> None:
        places = places_by_lecturer(self._draft.data())
        summed = self._without_load | (self._lecturers.by_id.keys() if self._are_implied else set())
        changed = []
        for id_, lecturer in self._lecturers.by_id.items():
            load = self._loads.get(id_, places[id_] if id_ in summed else lecturer.load)
            if load != lecturer.load:
                self._lecturers.by_id[id_] = replace(
                    lecturer, load=load and min(load, limits.MAX_NUMBER)
                )
                if id_ not in self._loads:
                    changed.append(id_)
        self._lecturers.reindex()
        if changed:
            self._interview.problems.warn(
                tables[0].grid.place(),
                f"No load is given for {counted(len(changed), 'lecturer')} ({listed(changed)}), "
                "so it is the sum of their projects' places.",
                "To set loads, give a Lecturers table with the columns Lecturer and Capacity.",
            )


def _are_whole_names(parts: list[str]) -> bool:
    """ "Dr Park, Dr Osei" and "L1, L2" are two people each; "Park, Jo" is one."""
    words = [without_punctuation(part).split() for part in parts]
    return all(
        HONORIFICS.intersection(each) or re.search(r"\d", "".join(each)) for each in words
    ) or all(sum(len(word) > 1 for word in each) > 1 for each in words)
