from django import forms

from allocation.formats.report import GOAL_NAMES, METHOD_NAMES
from allocation.forms.fields import HintedRadios, WholeNumberField
from allocation.solver import Goal, Method, Options, OptionsError

LONGEST_TIME_LIMIT = 3600

_METHOD_HINTS = {
    Method.IMPROVED: "Takes seconds for most rounds, "
    "and finds the best allocation or one close to it.",
    Method.EXACT: "Searches for the best allocation and proves it. "
    "At the time limit, it gives the best found so far.",
    Method.APPROX: "Takes seconds at any size. It may place slightly fewer, "
    "and does not work to improve choices.",
}
_GOAL_HINTS = {
    Goal.CHOICES: "Places as many as possible, then puts them as high up their lists as it can.",
    Goal.FIRST_CHOICES: "Places as many as possible, then gives the most first choices, "
    "then the most second choices, and so on.",
    Goal.WORST_CHOICE: "Places as many as possible, then leaves the fewest on the lowest choice, "
    "then on the next lowest, and so on.",
    Goal.BALANCE: "Places as many as possible, then uses a similar share of every lecturer’s load, "
    "then improves choices.",
    Goal.SIZE: "Places as many as possible, and stops there.",
    Goal.MIN_SIZE: "For comparison only: the worst that a stable allocation could do.",
}


class RunForm(forms.Form):
    method = forms.TypedChoiceField(
        choices=METHOD_NAMES.items(),
        coerce=Method,
        initial=Method.IMPROVED,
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
        help_text="At the limit, the run keeps the best allocation found so far.",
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
