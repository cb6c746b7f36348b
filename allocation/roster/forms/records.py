"""Adding and editing a lecturer, a project or a student."""

from collections.abc import Iterator
from itertools import count, takewhile
from typing import Any

from django import forms
from django.http import QueryDict

from allocation.common.fields import LineField, TextField, form_field_for
from allocation.common.long_lists import LongSelect
from allocation.domain import limits
from allocation.domain.columns import choice_heading
from allocation.domain.fields import own_fields_of
from allocation.domain.instances import NUMBER_REMEDY
from allocation.domain.round_data import RECORD_TYPES, describe_choices
from allocation.domain.text import (
    TIE_MARK,
    id_key,
    join_tie,
    parse_number,
    quoted,
    split_tie,
)
from allocation.models import Lecturer, Project, Student
from allocation.roster import editing

_SPARE_CHOICES = 2
_LEAST_CHOICES_SHOWN = 5


class RecordForm(forms.Form):
    """A box for each of the record's own fields. `field_order` may bring some forward."""

    model: Any
    code = LineField(
        label="Id", max_length=limits.MAX_ID_LENGTH, help_text="As in your spreadsheets."
    )

    def __init__(self, data: QueryDict | None, *, instance: Any) -> None:
        super().__init__(data)
        self.instance = instance
        for field in own_fields_of(RECORD_TYPES[f"{editing.noun_of(instance)}s"]):
            if box := form_field_for(field):
                self.fields[field.name] = box
        self.order_fields(self.field_order)
        self._columns = list(self.fields)
        self.initial = {name: getattr(instance, name, None) for name in self._columns}

    def clean_code(self) -> str:
        code: str = self.cleaned_data["code"]
        record = self.instance
        namesakes = type(record).objects.filter(round=record.round, key=id_key(code))
        if other := namesakes.exclude(pk=record.pk).first():
            raise forms.ValidationError(f"This id already belongs to {other}. Use another.")
        return code

    def store(self) -> None:
        if self.has_changed():
            self._fill_in()
            editing.save_record(self.instance)

    def _fill_in(self) -> None:
        for name in self._columns:
            setattr(self.instance, name, self.cleaned_data[name])


class LecturerForm(RecordForm):
    model = Lecturer
    field_order = ["code", "name", "email"]


class ProjectForm(RecordForm):
    model = Project
    field_order = ["code", "title", "lecturer"]
    lecturer = forms.ModelChoiceField(
        Lecturer.objects.none(), empty_label="Choose a lecturer", widget=LongSelect
    )

    def __init__(self, data: QueryDict | None, *, instance: Project) -> None:
        super().__init__(data, instance=instance)
        lecturer: Any = self.fields["lecturer"]
        lecturer.queryset = instance.round.lecturers.order_by("name", "pk")

    def clean_code(self) -> str:
        if TIE_MARK in self.cleaned_data["code"]:
            raise forms.ValidationError(f"Leave “{TIE_MARK}” out of the id: it marks a tie.")
        return super().clean_code()


class StudentForm(RecordForm):
    model = Student

    def __init__(self, data: QueryDict | None, *, instance: Student) -> None:
        super().__init__(data, instance=instance)
        # What the page showed, so that saving a name cannot undo choices that have changed since.
        self.fields["choices_shown"] = forms.CharField(required=False, widget=forms.HiddenInput)
        self.projects = {
            project.key: project
            for project in instance.round.projects.only("round", "code", "key", "title")
        }
        self._new_choices: list[list[Project]] | None = None
        self._extra_names = {}
        for number, heading in enumerate(instance.round.extra_columns):
            name = self._extra_names[heading] = f"extra_{number}"
            text = self.initial[name] = instance.extra.get(heading, "")
            widget = forms.Textarea({"rows": 3}) if "\n" in text else forms.TextInput()
            self.fields[name] = TextField(label=heading, required=False, widget=widget)
        self._add_choice_fields()

    def _add_choice_fields(self) -> None:
        choices = editing.choices_of(self.instance) if self.instance.pk else ()
        self.initial["choices_shown"] = describe_choices(choices)
        posted = takewhile(self.data.__contains__, (f"choice_{at}" for at in count(1)))
        shown = len(list(posted)) or max(len(choices) + _SPARE_CHOICES, _LEAST_CHOICES_SHOWN)
        self._choice_names = [f"choice_{number}" for number in range(1, shown + 1)]
        for number, name in enumerate(self._choice_names, start=1):
            tier = choices[number - 1] if number <= len(choices) else ()
            self.initial[name] = join_tie(tier)
            titles = (self.projects[id_key(code)].title for code in tier if not self.is_bound)
            self.fields[name] = LineField(
                label=choice_heading(number),
                required=False,
                max_length=limits.MAX_TEXT_LENGTH,
                help_text=join_tie(filter(None, titles)),
                widget=forms.TextInput({"list": "projects", "autocomplete": "off"}),
            )

    def detail_fields(self) -> Iterator[forms.BoundField]:
        return (self[name] for name in (*self._columns, *self._extra_names.values()))

    def choice_fields(self) -> Iterator[forms.BoundField]:
        return (self[name] for name in self._choice_names)

    def clean(self) -> None:
        cleaned = self.cleaned_data
        order_name = self._extra_names.get(self.instance.round.order_column, "")
        if cleaned.get(order_name) and parse_number(cleaned[order_name]) is None:
            self.add_error(order_name, NUMBER_REMEDY)
        tiers = self._clean_choices()
        typed = describe_choices(tuple(tuple(each.code for each in tier) for tier in tiers))
        if typed != cleaned.get("choices_shown"):
            self._new_choices = tiers

    def _clean_choices(self) -> list[list[Project]]:
        tiers: list[list[Project]] = []
        seen = set()
        for name in self._choice_names:
            tiers.append([])
            for spelling in split_tie(self.cleaned_data.get(name, "")):
                project = self.projects.get(id_key(spelling))
                if project is None:
                    self.add_error(name, f"There is no project {quoted(spelling)}. Give its id.")
                elif project in seen:
                    self.add_error(name, f"{project.code} is already in the list. Keep one.")
                else:
                    seen.add(project)
                    tiers[-1].append(project)
        return [tier for tier in tiers if tier]

    def store(self) -> None:
        details_changed = any(not name.startswith("choice") for name in self.changed_data)
        if details_changed or self._new_choices is not None:
            extra = {
                heading: self.cleaned_data[name] for heading, name in self._extra_names.items()
            }
            self.instance.extra = {heading: text for heading, text in extra.items() if text}
            self._fill_in()
            editing.save_student(self.instance, self._new_choices)
