"""Codes such as 3-1 and MAR2, which a spreadsheet turns into dates."""

import re
from contextlib import suppress
from datetime import date
from typing import Any

from allocation.files.detect.draft import Records
from allocation.files.formats.grids import DateText

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE_AS_SHOWN = re.compile(rf"(\d\d?)-({'|'.join(_MONTHS)})|({'|'.join(_MONTHS)})-(\d\d)")


def typed_as_date(spelling: str, records: Records[Any]) -> list[str] | None:
    """The ids that a spreadsheet would turn into this date; None if it is no date."""
    if shown := _DATE_AS_SHOWN.fullmatch(spelling.casefold()):
        month, numbers = _MONTHS.index(shown[2] or shown[3]) + 1, [int(shown[1] or shown[4])]
    elif isinstance(spelling, DateText):
        month, numbers = 1, []
        with suppress(ValueError):
            day = date.fromisoformat(spelling[:10])
            month, numbers = day.month, [day.day, day.year % 100, day.year]
    else:
        return None
    typed = (
        f"{first}{mark}{second}"
        for number in numbers
        for named in (month, f"{month:02}", _MONTHS[month - 1])
        for written in (number, f"{number:02}")
        for first, second in ((written, named), (named, written))
        for mark in ("-", "/", ".", *([""] if named in _MONTHS else []))
    )
    return list(dict.fromkeys(filter(None, map(records.find, typed))))
