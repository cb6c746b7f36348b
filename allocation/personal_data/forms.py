from django import forms


class AnonymiseForm(forms.Form):
    understood = forms.BooleanField(
        label="The round is over, appeals included",
        error_messages={"required": "Tick this to confirm, because it cannot be undone."},
    )
