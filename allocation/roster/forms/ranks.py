from collections.abc import Iterator, Mapping, Sequence

from django import forms
from django.http import QueryDict

from allocation.common.edits import EditForm
from allocation.common.fields import WholeNumberField
from allocation.models import Student


class RanksForm(EditForm):
    """A rank for each student on one page of a lecturer's applicants."""

    def __init__(
        self, data: QueryDict | None, students: Sequence[Student], ranks: Mapping[int, int]
    ) -> None:
        super().__init__(data)
        self._students = {f"rank_{student.pk}": student for student in students}
        for name, student in self._students.items():
            self.fields[name] = WholeNumberField(
                label=f"Rank of {student}",
                min_value=1,
                required=False,
                initial=ranks.get(student.pk),
            )

    def rows(self) -> Iterator[tuple[Student, forms.BoundField]]:
        return ((student, self[name]) for name, student in self._students.items())

    def changed_ranks(self) -> dict[Student, int | None]:
        return {self._students[name]: self.cleaned_data[name] for name in self.changed_data}
