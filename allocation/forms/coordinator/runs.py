from django import forms

from allocation.formats.report import GOAL_NAMES, METHOD_NAMES
from allocation.forms.fields import HintedRadios, WholeNumberField
from allocation.solver import Goal, Method, Options, OptionsError

LONGEST_TIME_LIMIT = 3600

_METHOD_HINTS = {
    Method.EXACT: "Searches for the best allocation and proves it. "
    "At the time limit, it gives the best found so far.",
    Method.APPROX: "Takes seconds at any size. It may place slightly fewer, "
    "and does not work to improve choices.",
}
_GOAL_HINTS = {
    Goal.CHOICES: "Places as many as possible, then puts them as high up their lists as it can.",
    Goal.SIZE: "Places as many as possible, and stops there.",
    Goal.MIN_SIZE: "For comparison only: the worst that a stable allocation could do.",
}


class RunForm(forms.Form):
    method = forms.TypedChoiceField(
        choices=METHOD_NAMES.items(),
        coerce=Method,
        initial=Method.EXACT,
        widget=HintedRadios(_METHOD_HINTS),
    )
    goal = forms.TypedChoiceField(
        choices=GOAL_NAMES.items(),
        coerce=Goal,
        initial=Goal.CHOICES,
        widget=HintedRadios(_GOAL_HINTS),
    )
    time_limit = WholeNumberField(
        label="Time limit, in seconds",
        min_value=1,
        max_value=LONGEST_TIME_LIMIT,
        initial=60,
        help_text="For the exact search.",
    )
    seed = WholeNumberField(
        label="Lottery seed",
        max_value=999_999_999,
        initial=0,
        help_text="Ties are settled by lottery. The same data and seed give the same allocation.",
    )

    def clean(self) -> None:
        if not self.errors:
            try:
                Options(**self.cleaned_data)
            except OptionsError as error:
                self.add_error("goal", str(error))
