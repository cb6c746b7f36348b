from collections.abc import Iterable, Sequence
from typing import Any

from django import forms
from django.http import QueryDict

from allocation.forms.fields import MARKDOWN_HINT, LineField, TextField, Ticks, WholeNumberField
from allocation.models import Project, Round, Veto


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


class VetoForm(forms.Form):
    projects = forms.TypedMultipleChoiceField(
        label="Rule them out for", coerce=int, required=False, widget=Ticks
    )
    reason = TextField(
        rows=3, required=False, help_text="The coordinator reads this. The student does not."
    )

    def __init__(
        self, data: QueryDict | None, applied_for: Iterable[Project], vetoes: Sequence[Veto]
    ) -> None:
        choices = [(project.pk, str(project)) for project in applied_for]
        ticked = [veto.project_id for veto in vetoes] or [pk for pk, _ in choices]
        super().__init__(
            data, initial={"projects": ticked, "reason": vetoes[0].reason if vetoes else ""}
        )
        field: Any = self.fields["projects"]
        field.choices = choices

    def clean(self) -> None:
        if self.cleaned_data.get("projects") and self.cleaned_data.get("reason") == "":
            self.add_error("reason", "Give a reason for the veto.")
