"""An .xlsx workbook -> a grid for each sheet.

This uses openpyxl's sheet parser directly, which is why its version is held to one series. Its
public read-only mode cannot see merged cells, or tell a formula with no value from a blank.
"""

import io
import re
import warnings
import zipfile
from typing import Any

import openpyxl
from openpyxl.styles.numbers import BUILTIN_FORMATS_MAX_SIZE
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from allocation.formats import limits
from allocation.formats.grids import Grid, GridFiller, SourceFile, over_limit
from allocation.formats.problems import Place
from allocation.formats.sources.cells import NO_STORED_VALUE, cell_text, error_text

_WIDEST_SHEET = 16_384  # formatted blanks may reach it
_FILLED_CELL_IN_A_HIGH_ROW = re.compile(rb'<c r="[A-Z]{1,3}(\d{6,12})"[^>/]{0,80}>')


def read_xlsx(file: SourceFile, filler: GridFiller) -> list[Grid]:
    _refuse_early(file)
    with warnings.catch_warnings():
        # openpyxl warns of features, such as drop-down lists, that hold no data.
        warnings.filterwarnings("ignore", module="openpyxl")
        workbook = openpyxl.load_workbook(
            io.BytesIO(file.content), read_only=True, data_only=True, keep_links=False
        )
        formats = _own_number_formats(workbook)
        return [_read_sheet(file, sheet, formats, filler) for sheet in workbook.worksheets]


def _refuse_early(file: SourceFile) -> None:
    """Scanning the bytes is far quicker than parsing up to a limit, which would also find it."""
    cells = 0
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        for name in archive.namelist():
            if not name.startswith("xl/worksheets/"):
                continue
            with archive.open(name) as member:
                while chunk := member.read(limits.MEGABYTE):
                    here = sum(map(chunk.count, (b"<c ", b"<c>", b"<c/")))
                    if (cells := cells + here) > limits.MAX_CELLS:
                        raise over_limit(Place(file.name), limits.MAX_CELLS, "cells")
                    if here > _WIDEST_SHEET * (chunk.count(b"<row") + 1):
                        raise over_limit(Place(file.name), limits.MAX_COLUMNS, "columns")
                    rows = map(int, _FILLED_CELL_IN_A_HIGH_ROW.findall(chunk))
                    if max(rows, default=0) > limits.MAX_ROWS and b"</v>" in chunk:
                        raise over_limit(Place(file.name), limits.MAX_ROWS, "rows")


def _own_number_formats(workbook: Any) -> dict[int, str]:
    """By style. No built-in format pads with zeros, which is all that we look for."""
    return {
        at: workbook._number_formats[own]
        for at, style in enumerate(workbook._cell_styles)
        if 0 <= (own := style.numFmtId - BUILTIN_FORMATS_MAX_SIZE) < len(workbook._number_formats)
    }


class _Parser(WorkSheetParser):
    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        # A formula that came to "" is stored with the type "str", and is a true blank.
        if cell["value"] is None and cell["data_type"] != "str":
            cell["lacks_value"] = element.find(FORMULA_TAG) is not None
        return cell


def _read_sheet(file: SourceFile, sheet: Any, formats: dict[int, str], filler: GridFiller) -> Grid:
    grid = filler.new_grid(file.name, cell_text(sheet.title), hidden=sheet.sheet_state != "visible")
    workbook = sheet.parent
    striking = {at for at, font in enumerate(workbook._fonts) if font.strike}
    struck = {at for at, style in enumerate(workbook._cell_styles) if style.fontId in striking}
    with sheet._get_source() as source:
        parser: Any = _Parser(
            source,
            sheet._shared_strings,
            data_only=True,
            epoch=workbook.epoch,
            date_formats=workbook._date_formats,
            timedelta_formats=workbook._timedelta_formats,
        )
        for number, parsed in parser.parse():
            cells: list[str] = []
            for cell in parsed:
                if text := _text(cell, formats):
                    filler.check_position(grid, number, cell["column"])
                    cells += [""] * (cell["column"] - len(cells))
                    cells[cell["column"] - 1] = text
                    if cell["style_id"] in struck:
                        grid.struck_out.add((number, cell["column"] - 1))
            filler.add_row(grid, number, cells)
            if parser.row_dimensions.pop(str(number), {}).get("hidden") in ("1", "true"):
                grid.hidden_rows.add(number)
    for span in parser.merged_cells.mergeCell if parser.merged_cells else ():
        rows, columns = range(span.min_row, span.max_row + 1), range(span.min_col - 1, span.max_col)
        filler.merge(grid, rows, columns)
    grid.rows = dict(sorted(grid.rows.items()))
    return grid


def _text(cell: dict[str, Any], formats: dict[int, str]) -> str:
    if cell.get("lacks_value"):
        return NO_STORED_VALUE
    if cell["data_type"] == "e":
        return error_text(cell["value"])
    return cell_text(cell["value"], formats.get(cell["style_id"], ""))
