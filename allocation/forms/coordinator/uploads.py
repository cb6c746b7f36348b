from typing import Any

from django import forms

from allocation.formats.grids import SourceFile
from allocation.formats.problems import InputError
from allocation.formats.reading import check_sizes
from allocation.formats.text import clean_line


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
        help_text="A workbook (.xlsx), CSV files or a Glasgow text file. "
        "You can choose several at once, or drop them here.",
        widget=_FilesInput({"accept": ".xlsx,.csv,.tsv,.txt"}),
    )


class ConfirmForm(forms.Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)
