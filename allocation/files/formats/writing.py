"""Sheets -> .xlsx or CSV bytes. Whatever people typed stays text."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from allocation.domain.text import clean_text

Value = str | int | float | None

_FORMULA_START = ("=", "+", "-", "@", "\t", "\r")
_PLAIN_NUMBER = re.compile(r"(?:0|-?[1-9]\d{0,8})(?:\.\d{0,5}[1-9])?", re.ASCII)
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # Excel would show _x0041_ as A
_HEADING_FONT = Font(bold=True, color="FFFFFF")
_SUBHEADING_FONT = Font(bold=True)
_HEADING_FILL = PatternFill("solid", fgColor="14584F")
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_TEXT_FORMAT = "@"


@dataclass(frozen=True)
class Sheet:
    name: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Value]]
    is_prose: bool = False
    """For reading, so wrapped and not filtered."""
    text_columns: frozenset[str] = frozenset()
    """Formatted as Text to the bottom, so that an id typed there later stays as typed."""
    subheadings: frozenset[int] = frozenset()
    """The rows that head the parts of a prose sheet. Its figures then stay numbers."""


def number_or_text(text: str) -> Value:
    """A number where that loses nothing, so that a column of marks can be sorted."""
    if not _PLAIN_NUMBER.fullmatch(text):
        return text
    number = float(text) if "." in text else int(text)
    return number if f"{number:.15g}" == text else text


def write_xlsx(sheets: Sequence[Sheet]) -> bytes:
    workbook = Workbook(write_only=True)
    for sheet in sheets:
        _write_sheet(workbook.create_sheet(sheet.name), sheet)
    output = io.BytesIO()
    workbook.save(output)
    return output.getvalue()


def _write_sheet(worksheet: Any, sheet: Sheet) -> None:
    for column, heading in enumerate(sheet.headings):
        longest = max((len(str(row[column] or "")) for row in sheet.rows), default=0)
        dimensions = worksheet.column_dimensions[get_column_letter(column + 1)]
        # A heading needs room for its filter button too.
        dimensions.width = min(max(longest + 2, len(heading) + 5), 90 if sheet.is_prose else 50)
        if heading in sheet.text_columns:
            dimensions.number_format = _TEXT_FORMAT
    worksheet.freeze_panes = "A2"
    if not sheet.is_prose:
        last_cell = f"{get_column_letter(len(sheet.headings))}{len(sheet.rows) + 1}"
        worksheet.auto_filter.ref = f"A1:{last_cell}"

    headings = [_text_cell(worksheet, heading) for heading in sheet.headings]
    for cell in headings:
        cell.font, cell.fill = _HEADING_FONT, _HEADING_FILL
    worksheet.append(headings)
    for at, row in enumerate(sheet.rows):
        cells = [_cell(worksheet, value, sheet) for value in row]
        for cell in filter(None, cells) if at in sheet.subheadings else ():
            cell.font = _SUBHEADING_FONT
        worksheet.append(cells)


def _cell(worksheet: Any, value: Value, sheet: Sheet) -> Any:
    if value is None or value == "":
        return None
    if not sheet.is_prose or (sheet.subheadings and not isinstance(value, str)):
        return _text_cell(worksheet, value) if isinstance(value, str) else value
    cell = _text_cell(worksheet, str(value))
    cell.alignment = _WRAPPED
    return cell


def _text_cell(worksheet: Any, text: str) -> Any:
    cell = WriteOnlyCell(worksheet, _LIKE_AN_ESCAPE.sub("_x005F_", clean_text(text)))
    cell.data_type = "s"  # openpyxl has taken "=1+1" for a formula, and "#N/A" for an error
    if len(text) <= 255:  # Excel shows longer text in this format as ####
        cell.number_format = _TEXT_FORMAT
    return cell


def write_csv(sheet: Sheet) -> bytes:
    output = io.StringIO()
    csv.writer(output).writerows(
        [_guard_formula(value) for value in row] for row in (sheet.headings, *sheet.rows)
    )
    # Without the byte-order mark, Excel garbles every accent.
    return output.getvalue().encode("utf-8-sig")


def _guard_formula(value: Value) -> Value:
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_START) else value


def unguard_formula(text: str) -> str:
    """Undo the apostrophe that `write_csv` puts before text that looks like a formula."""
    return text[1:] if text[:1] == "'" and text[1:].startswith(_FORMULA_START) else text
