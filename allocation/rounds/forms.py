from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.http import QueryDict

from allocation.formats.round_data import CohortOrder, OrderKind
from allocation.formats.text import parse_number, quoted
from allocation.forms.fields import LineField
from allocation.forms.long_lists import LongSelect
from allocation.models import Round
from allocation.services.rounds import cohort_order_of


class NewRoundForm(forms.Form):
    name = LineField(max_length=200, help_text="Such as “Final-year projects 2026/27”.")


@cache
@cache
def _time_zones() -> list[str]:
    return sorted(available_timezones() - {"Factory", "localtime"})


class SettingsForm(NewRoundForm):
    time_zone = forms.ChoiceField(
        choices=lambda: [(zone, zone.replace("_", " ")) for zone in _time_zones()],
        widget=LongSelect,
        help_text="Times in this round are shown in this zone.",
    )
    cohort_order = forms.ChoiceField(
        label="Applicants whom a lecturer has not ranked",
        required=False,
        help_text="They come after those who are ranked. "
        "To order them by marks, import a Students table with a column of marks.",
    )

    def __init__(self, data: QueryDict | None, round_: Round) -> None:
        order = cohort_order_of(round_)
        initial = {"name": round_.name, "time_zone": round_.time_zone}
        super().__init__(data, initial=initial | {"cohort_order": str(order or "")})
        self._round = round_
        orders = (
            CohortOrder(kind, column) for column in round_.extra_columns for kind in OrderKind
        )
        self._orders = {str(each): each for each in orders}
        field: Any = self.fields["cohort_order"]
        field.choices = [("", "Are all equal"), *((key, f"Go by {key}") for key in self._orders)]

    def clean_cohort_order(self) -> CohortOrder | None:
        if order := self._orders.get(self.cleaned_data["cohort_order"]):
            for code, extra in self._round.students.values_list("code", "extra"):
                if (text := extra.get(order.column)) and parse_number(text) is None:
                    raise forms.ValidationError(
                        f"Student {code} has {quoted(text)} under {quoted(order.column)}. "
                        "Make that a number or blank, or choose another column."
                    )
        return order
