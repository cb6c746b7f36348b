from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django import forms
from django.http import QueryDict

from allocation.common.edits import EditForm
from allocation.common.fields import WholeNumberField
from allocation.domain.ranks import parse_below, rank_text
from allocation.models import Student


class _RankField(WholeNumberField):
    """A number, or "below" for after the unranked."""

    def __init__(self, **kwargs: Any) -> None:
        widget = forms.TextInput({"class": "short", "autocomplete": "off"})
        errors = {"invalid": "Give a number such as 1, or the word below."}
        super().__init__(
            min_value=1, required=False, widget=widget, error_messages=errors, **kwargs
        )

    def prepare_value(self, value: Any) -> Any:
        return rank_text(value) if isinstance(value, int) else value

    def clean(self, value: Any) -> Any:
        return parse_below(value or "") or super().clean(value)

    def has_changed(self, initial: Any, data: Any) -> bool:
        below = parse_below(data or "")
        return below != initial if below else super().has_changed(initial, data)


class RanksForm(EditForm):
    """A rank for each student on one page of a lecturer's applicants."""

    def __init__(
        self, data: QueryDict | None, students: Sequence[Student], ranks: Mapping[int, int]
    ) -> None:
        super().__init__(data)
        self._students = {f"rank_{student.pk}": student for student in students}
        for name, student in self._students.items():
            self.fields[name] = _RankField(
                label=f"Rank of {student}", initial=ranks.get(student.pk)
            )

    def rows(self) -> Iterator[tuple[Student, forms.BoundField]]:
        return ((student, self[name]) for name, student in self._students.items())

    def changed_ranks(self) -> dict[Student, int | None]:
        return {self._students[name]: self.cleaned_data[name] for name in self.changed_data}
