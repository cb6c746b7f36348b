"""An .xlsx workbook -> a grid for each sheet."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl

from allocation.formats import limits
from allocation.formats.grids import DateText, Grid, GridFiller, SourceFile, Unreadable
from allocation.formats.problems import InputError, Place
from allocation.formats.text import clean_text

_LAST_ROW_IN_EXCEL = 1_048_576
_SAVE_AS_XLSX = "Open it in your spreadsheet program and save it as .xlsx, without a password."


def is_workbook(file: SourceFile) -> bool:
    """By content: a zip, or the older container of .xls and of password-protected files."""
    return file.content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(file: SourceFile) -> list[Grid]:
    try:
        _refuse_if_too_large(file)
        with warnings.catch_warnings():
            # openpyxl warns of features, such as drop-down lists, that hold no data.
            warnings.filterwarnings("ignore", module="openpyxl")
            return _read_grids(file)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can make openpyxl raise almost anything
        raise InputError.at(
            Place(file.name), "This cannot be opened as an .xlsx workbook.", _SAVE_AS_XLSX
        ) from error


def _refuse_if_too_large(file: SourceFile) -> None:
    # zipfile stops reading each member at its declared size, so these can be trusted.
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        unzipped = sum(member.file_size for member in archive.infolist())
    if unzipped > limits.MAX_UNZIPPED_BYTES:
        raise InputError.at(
            Place(file.name),
            f"This unzips to more than {limits.MAX_UNZIPPED_BYTES // limits.MEGABYTE} MB.",
            "Copy just the data into a new workbook.",
        )


def _read_grids(file: SourceFile) -> list[Grid]:
    # Once formulas give way to their stored values, one with no value looks like a blank. So
    # read the formulas first, and the values in a second pass only if there were any.
    formulas: set[tuple[str, int, int]] = set()
    grids = _read_pass(file, formulas, data_only=False)
    return _read_pass(file, formulas, data_only=True) if formulas else grids


def _read_pass(
    file: SourceFile, formulas: set[tuple[str, int, int]], *, data_only: bool
) -> list[Grid]:
    workbook = openpyxl.load_workbook(
        io.BytesIO(file.content), read_only=True, data_only=data_only, keep_links=False
    )
    grids, filler = [], GridFiller()
    for sheet in workbook.worksheets:
        grid = Grid(file.name, sheet.title)
        grids.append(grid)
        for number, row in _numbered_rows(sheet):
            cells = [_cell_text(cell) for cell in row]
            for column, cell in enumerate(row):
                if cell.data_type == "f":
                    formulas.add((grid.sheet, number, column))
                elif data_only and _lacks_value(cell) and (grid.sheet, number, column) in formulas:
                    cells[column] = Unreadable("a formula with no stored value")
            filler.add_row(grid, number, cells)
    return grids


def _numbered_rows(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # the declared size may be wrong, and cells beyond it would be lost
    for number, row in enumerate(sheet.iter_rows(), start=1):
        if number > _LAST_ROW_IN_EXCEL:
            raise ValueError("The sheet numbers its rows beyond what a spreadsheet can hold.")
        yield number, row


def _lacks_value(cell: Any) -> bool:
    """A formula that came to "" is stored with the type "str", and is a true blank."""
    return cell.value is None and cell.data_type != "str"


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None or cell.data_type == "f":
        return ""
    if cell.data_type == "e":
        return Unreadable(f"the error {value}")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number_text(value, cell.number_format or "")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return DateText(str(value).removesuffix(" 00:00:00"))
    return clean_text(str(value))


def _number_text(number: float, number_format: str) -> str:
    if number != int(number):
        return f"{number:.15g}"  # all the digits that a spreadsheet shows
    # A format such as 00000 is how a spreadsheet shows the id 00071.
    width = len(number_format) if set(number_format) == {"0"} else 0
    return str(int(number)).zfill(width)
