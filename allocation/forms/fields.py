"""Fields that tidy and limit text as the file readers do, so that it exports and imports back."""

from collections.abc import Mapping
from typing import Any

from django import forms

from allocation.formats import limits
from allocation.formats.text import clean_line, clean_text


class LineField(forms.CharField):
    def __init__(self, *, max_length: int = limits.MAX_NAME_LENGTH, **kwargs: Any) -> None:
        super().__init__(max_length=max_length, **kwargs)

    def to_python(self, value: Any) -> str:
        return clean_line(super().to_python(value) or "")


class TextField(forms.CharField):
    def __init__(self, *, rows: int = 5, **kwargs: Any) -> None:
        kwargs.setdefault("widget", forms.Textarea({"rows": rows}))
        kwargs.setdefault("max_length", limits.MAX_TEXT_LENGTH)
        super().__init__(**kwargs)

    def to_python(self, value: Any) -> str:
        return clean_text(super().to_python(value) or "")


class WholeNumberField(forms.IntegerField):
    def __init__(
        self, *, min_value: int = 0, max_value: int = limits.MAX_NUMBER, **kwargs: Any
    ) -> None:
        super().__init__(min_value=min_value, max_value=max_value, **kwargs)


class HintedRadios(forms.RadioSelect):
    """Radio buttons with a sentence under each."""

    template_name = "components/radios.html"

    def __init__(self, hints: Mapping[Any, str]) -> None:
        super().__init__()
        self._hints = hints

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        return super().get_context(name, value, attrs) | {"hints": self._hints}
