"""A round's data while files are being read over it."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Generic, TypeVar

from allocation.formats.round_data import RoundData
from allocation.formats.text import id_key, quoted

Record = TypeVar("Record")

# Each suggestion compares against every id, so a file full of unknown ones must not get all.
_MOST_COMPARISONS = 200_000


class Records(Generic[Record]):
    """Lecturers, projects or students, found under any spelling of their id."""

    def __init__(self, noun: str, existing: Mapping[str, Record]) -> None:
        self.noun = noun
        self.by_id = dict(existing)
        self.in_files: set[str] = set()
        self.all_known = True
        """False if their table could not be read, so that references cannot be judged."""
        self._ids = {id_key(id_): id_ for id_ in existing}
        self._suggestions: dict[str, str | None] = {}

    def find(self, spelling: str) -> str | None:
        return self._ids.get(id_key(spelling))

    def define(self, spelling: str) -> str:
        """The id for a row that defines a record. One already in the round keeps its spelling."""
        id_ = self._ids.setdefault(id_key(spelling), spelling)
        self.in_files.add(id_)
        return id_

    def unknown(self, spelling: str) -> tuple[str, str]:
        """The message and the remedy for an id that names nothing."""
        remedy = f"Correct it, or add the {self.noun} to the {self.noun.title()}s table."
        if nearest := self._nearest(id_key(spelling)):
            remedy = f"Did you mean {quoted(nearest)}? {remedy}"
        return f"There is no {self.noun} {quoted(spelling)}.", remedy

    def _nearest(self, key: str) -> str | None:
        affordable = len(self._suggestions) * len(self._ids) < _MOST_COMPARISONS
        if key not in self._suggestions and affordable:
            close = get_close_matches(key, self._ids, n=1, cutoff=0.75)
            self._suggestions[key] = self._ids[close[0]] if close else None
        return self._suggestions.get(key)


class Draft:
    def __init__(self, base: RoundData) -> None:
        self.lecturers = Records("lecturer", base.lecturers)
        self.projects = Records("project", base.projects)
        self.students = Records("student", base.students)
        self.extra_columns = list(base.extra_columns)
        self.cohort_order = base.cohort_order
        self.pins = dict(base.pins)
        self.vetoes = dict(base.vetoes)

    def data(self) -> RoundData:
        return RoundData(
            self.lecturers.by_id,
            self.projects.by_id,
            self.students.by_id,
            tuple(self.extra_columns),
            self.cohort_order,
            self.pins,
            self.vetoes,
        )
