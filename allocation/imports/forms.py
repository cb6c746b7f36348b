import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.http import QueryDict

from allocation.domain import limits
from allocation.domain.problems import InputError, Problems
from allocation.domain.text import clean_line
from allocation.files.formats.decoding import decode
from allocation.files.formats.grids import SourceFile
from allocation.files.mapping import ImportMapping, Path, read_mapping
from allocation.files.reading import check_sizes
from allocation.files.understanding import TABLE_OPTIONS

_MOST_QUESTIONS_SHOWN = 40
_MOST_ANSWERS_SHOWN = 300
_MOST_COLUMNS_SHOWN = 2_000  # a request may hold only so many fields


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[SourceFile]:
        if not data:
            raise forms.ValidationError("Choose at least one file.")
        try:
            check_sizes([file.size for file in data])
        except InputError as error:
            raise forms.ValidationError(str(error)) from error
        return [SourceFile(clean_line(file.name), file.read()) for file in data]


class UploadForm(forms.Form):
    sources = _FilesField(
        label="Your files",
        help_text="Workbooks (.xlsx, .xls, .ods), CSV or text files, as you have them. "
        "You can choose several at once, or drop them here.",
        widget=_FilesInput({"accept": ".xlsx,.xlsm,.xls,.ods,.csv,.tsv,.txt,.json"}),
    )

    mapping = ImportMapping()
    """From any saved mapping among the files."""

    def clean_sources(self) -> list[SourceFile]:
        sources = []
        for file in self.cleaned_data["sources"]:
            if not file.name.lower().endswith(".json"):
                sources.append(file)
                continue
            try:
                self.mapping = self.mapping.updated(
                    read_mapping(file.name, decode(file, Problems()))
                )
            except InputError as error:
                raise forms.ValidationError(str(error)) from error
        if not sources:
            raise forms.ValidationError("Choose the files that the mapping is for, too.")
        return sources


@dataclass
class Control:
    """One thing that the preview lets the coordinator say. `about` is its part of the preview."""

    path: Path
    value: str | None
    options: Sequence[Sequence[str]]
    about: dict[str, Any] = field(default_factory=dict)

    @property
    def name(self) -> str:
        """The same in every preview, so that an old page cannot answer the wrong thing."""
        where = (bool(self.about.get("text")), *self.path)
        return "f" + hashlib.sha256(repr(where).encode()).hexdigest()[:12]

    @property
    def other_value(self) -> str:
        """An answer that was typed, not picked."""
        return "" if any(self.value == value for value, _ in self.options) else self.value or ""

    def change_in(self, posted: QueryDict) -> str | None:
        typed = clean_line(str(posted.get(f"{self.name}-other", "")))[: limits.MAX_NAME_LENGTH]
        if self.about.get("takes_any") and typed and typed != self.value:
            return typed
        picked = str(posted.get(self.name))
        is_offered = any(picked == value for value, _ in self.options)
        return picked if is_offered and picked != self.value else None


@dataclass
class TableControls:
    about: dict[str, Any]
    kind: Control
    heading_row: Control
    columns: list[Control]

    @property
    def columns_not_shown(self) -> int:
        return len(self.about["columns"]) - len(self.columns)


class PreviewForm:
    """Its fields depend on the files, and any of them may be left alone."""

    def __init__(self, preview: dict[str, Any]) -> None:
        questions = [
            Control(tuple(each["path"]), each["answer"], each["options"], each)
            for each in preview["questions"]
        ]
        unanswered = [each for each in questions if each.value is None]
        self.open_count = len(unanswered)
        self.open_questions = unanswered[:_MOST_QUESTIONS_SHOWN]
        self.answered = [each for each in questions if each.value is not None][:_MOST_ANSWERS_SHOWN]
        self.decisions = [
            Control((each["key"],), each["answer"], each["options"], each)
            for each in preview["decisions"]
        ]
        self.tables = list(_table_controls(preview["tables"]))

    def changes_in(self, posted: QueryDict) -> tuple[dict[Path, str], dict[str, str]]:
        """The answers and the decisions that differ from those shown."""
        of_tables = [
            each
            for table in self.tables
            for each in (table.kind, table.heading_row, *table.columns)
        ]
        answers, decisions = (
            {each.path: value for each in controls if (value := each.change_in(posted)) is not None}
            for controls in ([*of_tables, *self.answered, *self.open_questions], self.decisions)
        )
        return answers, {path[0]: value for path, value in decisions.items()}


def _table_controls(tables: list[dict[str, Any]]) -> Iterator[TableControls]:
    room = _MOST_COLUMNS_SHOWN
    for table in tables:
        path, roles = ("tables", table["name"]), dict(table["roles"])
        columns = [
            Control(
                (*path, "columns", column["key"]),
                column["role"],
                list((roles | {column["role"]: column["label"]}).items()),
                column,
            )
            for column in table["columns"][:room]
        ]
        room -= len(columns)
        rows = [(number, f"Row {number}: {start}") for number, start in table["first_rows"]]
        yield TableControls(
            table,
            Control((*path, "table"), table["kind"], list(TABLE_OPTIONS.items())),
            Control((*path, "heading row"), str(table["heading_row"]), rows),
            columns,
        )
