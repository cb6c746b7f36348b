from typing import Any

from django import forms
from django.http import QueryDict

from allocation.common.fields import MARKDOWN_HINT, LineField, TextField, Ticks, WholeNumberField
from allocation.common.long_lists import LongSelect
from allocation.models import Lecturer, Round, StudentProposal


class ProposalForm(forms.Form):
    title = LineField()
    description = TextField(rows=8, required=False, help_text=MARKDOWN_HINT)
    places = WholeNumberField(
        min_value=1, initial=1, help_text="The most students on this one project."
    )
    programmes = forms.MultipleChoiceField(
        label="Open only to",
        required=False,
        widget=Ticks,
        help_text="Tick none to open it to everyone.",
    )

    def __init__(self, data: QueryDict | None, round_: Round, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        studied = (
            round_.students.exclude(programme="").order_by().values_list("programme", flat=True)
        )
        programmes = sorted({*studied.distinct(), *initial.get("programmes", ())})
        field: Any = self.fields["programmes"]
        field.choices = [(each, each) for each in programmes]
        if not programmes:
            field.widget = forms.MultipleHiddenInput()


class AnswerForm(forms.Form):
    """The page's buttons send `accept`, and a hidden field the `revision` that it showed."""

    reply = TextField(rows=3, required=False, label="Reply", help_text="Needed if you decline.")
    accept = forms.BooleanField(required=False)
    revision = WholeNumberField()

    def clean(self) -> None:
        if not self.cleaned_data.get("accept") and self.cleaned_data.get("reply") == "":
            self.add_error("reply", "Say why you decline it.")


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
