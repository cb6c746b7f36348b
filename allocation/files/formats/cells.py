"""A workbook's typed values -> the text that its user saw."""

import datetime

from allocation.domain.text import clean_text
from allocation.files.formats.grids import DateText, FractionText, Unreadable

NO_STORED_VALUE = Unreadable("a formula with no stored value")


def error_text(code: object) -> Unreadable:
    return Unreadable(f"the error {clean_text(str(code))}")


def cell_text(value: object, number_format: str = "") -> str:
    if isinstance(value, str):
        return clean_text(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number_text(value, number_format)
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return DateText(str(value).removesuffix(" 00:00:00"))
    return ""


def _number_text(number: float, number_format: str) -> str:
    if number != int(number):
        return FractionText(f"{number:.15g}")  # all the digits that a spreadsheet shows
    # A format such as 00000 is how a spreadsheet shows the id 00071.
    width = len(number_format) if set(number_format) == {"0"} else 0
    return str(int(number)).zfill(width)
