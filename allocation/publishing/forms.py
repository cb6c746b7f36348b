from django import forms
from django.http import QueryDict

from allocation.common.fields import TextField, WholeNumberField


class PublishForm(forms.Form):
    message = TextField(
        label="A note to students (optional)",
        rows=3,
        required=False,
        help_text="Such as what happens next, and whom to ask. It goes in each mail and page.",
    )
    lecturer_message = TextField(label="A note to lecturers (optional)", rows=3, required=False)
    replaces = WholeNumberField(widget=forms.HiddenInput)
    revision = WholeNumberField(widget=forms.HiddenInput)
    accepted = forms.BooleanField(label="I have read where it is not stable, and publish it anyway")

    def __init__(
        self, data: QueryDict | None, initial: dict[str, int], *, stable: bool, breaks_promise: bool
    ) -> None:
        super().__init__(data, initial=initial)
        if stable:
            del self.fields["accepted"]
        if breaks_promise:
            self.fields["unpromised"] = forms.BooleanField(
                label="Students were promised that listing more cannot hurt them. This run does "
                "not keep that promise, and I publish it anyway"
            )
