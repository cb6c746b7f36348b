from typing import Any

from django import forms
from django.http import QueryDict

from allocation.forms.fields import MARKDOWN_HINT, LineField, TextField
from allocation.forms.long_lists import LongSelect
from allocation.models import Lecturer, Round, StudentProposal


class OwnProjectForm(forms.Form):
    lecturer = forms.ModelChoiceField(
        Lecturer.objects.none(),
        empty_label="Choose a lecturer",
        widget=LongSelect,
        help_text="Talk to them first if you can.",
    )
    title = LineField()
    description = TextField(rows=8, help_text=MARKDOWN_HINT)

    def __init__(
        self, data: QueryDict | None, round_: Round, earlier: StudentProposal | None
    ) -> None:
        names = ("lecturer", "title", "description") if earlier else ()
        super().__init__(data, initial={name: getattr(earlier, name) for name in names})
        field: Any = self.fields["lecturer"]
        field.queryset = round_.lecturers.filter(withdrawn=False, load__gt=0).order_by("name", "pk")
        field.label_from_instance = lambda lecturer: lecturer.name or lecturer.code
