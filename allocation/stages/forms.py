"""Forms for running a round online."""

from typing import Any

from django import forms
from django.conf import settings
from django.http import QueryDict

from allocation.forms.fields import (
    MARKDOWN_HINT,
    DeadlineField,
    LineField,
    TextField,
    WholeNumberField,
)
from allocation.models import Participant, Round, Stage
from allocation.models.rounds import RULES

STAGES_OF = {
    "student": (Stage.Kind.CHOOSING, Stage.Kind.SECOND),
    "lecturer": (Stage.Kind.RANKING, Stage.Kind.PROPOSING),
}


def tell_field(whom: str, *, initial: bool = True) -> forms.BooleanField:
    label = f"Mail {whom}" if settings.SENDS_MAIL else f"Prepare messages to {whom}"
    hint = "" if settings.SENDS_MAIL else "There is no mail server, so you send them by mail merge."
    return forms.BooleanField(label=label, help_text=hint, required=False, initial=initial)


class StageForm(forms.Form):
    deadline = DeadlineField(required=False)

    def __init__(
        self, data: QueryDict | None, round_: Round, stage: Stage | None, whom: str
    ) -> None:
        is_open = stage is not None and stage.is_open
        super().__init__(data, initial={"deadline": stage.deadline if stage and is_open else None})
        self.fields[
            "deadline"
        ].help_text = (
            f"In {round_.time_zone.replace('_', ' ')} time. Leave it blank to close by hand."
        )
        self.fields["tell"] = tell_field(whom, initial=not is_open)
        self.fields["note"] = TextField(
            label="A note to go with it (optional)", rows=2, required=False
        )


class ExtensionForm(forms.Form):
    kind = forms.ChoiceField(label="Stage")
    until = DeadlineField(label="Their own deadline")

    def __init__(self, data: QueryDict | None, person: Participant) -> None:
        super().__init__(data)
        kind: Any = self.fields["kind"]
        kind.choices = [(each.value, each.label) for each in STAGES_OF[person.role]]
        self.fields["tell"] = tell_field("them")


def _switch(label: str, help_text: str = "") -> forms.BooleanField:
    return forms.BooleanField(label=label, help_text=help_text, required=False)


class RulesForm(forms.Form):
    least_choices = WholeNumberField(
        label="Least choices",
        min_value=1,
        help_text="Placing the most students can reward short lists, so ask for several. "
        "Someone who is eligible for fewer can still submit.",
    )
    most_choices = WholeNumberField(min_value=1, required=False, help_text="Blank for no limit.")
    most_per_lecturer = WholeNumberField(
        label="Most choices from one lecturer",
        min_value=1,
        required=False,
        help_text="Blank for no limit.",
    )
    ties_allowed = _switch("Students may tie projects", "Ties let more students be placed.")
    demand_shown = _switch("Students see how many have listed each project")
    own_projects_allowed = _switch("Students may propose their own project to a lecturer")
    approval_required = _switch("Lecturers’ new and edited projects need your approval")
    vetoes_allowed = _switch("Lecturers may veto an applicant, with a reason")
    guidance = TextField(
        label="Guidance for students",
        required=False,
        help_text=f"Shown above their list. {MARKDOWN_HINT}",
    )

    def __init__(self, data: QueryDict | None, round_: Round) -> None:
        super().__init__(data, initial={name: getattr(round_, name) for name in RULES})

    def clean(self) -> None:
        least, most = self.cleaned_data.get("least_choices"), self.cleaned_data.get("most_choices")
        if least and most and most < least:
            self.add_error("most_choices", f"Make this at least {least:,}, or lower the least.")


class CoordinatorForm(forms.Form):
    name = LineField()
    email = forms.EmailField(label="Email address", max_length=254)


class PublishForm(forms.Form):
    message = TextField(
        label="A message to everyone (optional)",
        rows=3,
        required=False,
        help_text="Such as what happens next, and whom to ask. It goes in each mail and page.",
    )
    replaces = WholeNumberField(widget=forms.HiddenInput)
    revision = WholeNumberField(widget=forms.HiddenInput)
    accepted = forms.BooleanField(label="I have read where it is not stable, and publish it anyway")

    def __init__(self, data: QueryDict | None, initial: dict[str, int], *, stable: bool) -> None:
        super().__init__(data, initial=initial)
        if stable:
            del self.fields["accepted"]
