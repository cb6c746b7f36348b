"""An .xlsx workbook -> a grid for each sheet.

This uses openpyxl's sheet parser directly, which is why its version is held to one series. Its
public read-only mode cannot see merged cells, or tell a formula with no value from a blank.
"""

import io
import re
import warnings
import zipfile
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser
from openpyxl.xml.constants import SHEET_MAIN_NS

from allocation.domain import limits
from allocation.domain.problems import Place
from allocation.files.formats.cells import NO_STORED_VALUE, cell_text, error_text
from allocation.files.formats.grids import Grid, GridFiller, SourceFile, over_limit

_INLINE, _TEXT = (f"{{{SHEET_MAIN_NS}}}{tag}" for tag in ("is", "t"))
_WIDEST_SHEET = 16_384  # formatted blanks may reach it
_FILLED_CELL_IN_A_HIGH_ROW = re.compile(rb'<c r="[A-Z]{1,3}(\d{6,12})"[^>/]{0,80}>')


def read_xlsx(file: SourceFile, filler: GridFiller) -> list[Grid]:
    _refuse_early(file)
    with warnings.catch_warnings():
        # openpyxl warns of features, such as drop-down lists, that hold no data.
        warnings.filterwarnings("ignore", module="openpyxl")
        # Not load_workbook, which may parse each sheet once more just to learn its size.
        reader: Any = ExcelReader(io.BytesIO(file.content), read_only=True, keep_links=False)
        reader.read_manifest()
        reader.read_strings()
        reader.read_workbook()
        apply_stylesheet(reader.archive, reader.wb)
        grids = []
        for sheet, part in reader.parser.find_sheets():
            if part.Type.endswith("/worksheet"):
                hidden = sheet.state not in ("visible", None)
                grids.append(filler.new_grid(file.name, cell_text(sheet.name), hidden=hidden))
                _read_sheet(reader, part.target, grids[-1], filler)
        return grids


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
        # openpyxl builds several objects for each inline string; plain ones need none.
        inline = element.find(_INLINE) if element.get("t") == "inlineStr" else None
        plain = (
            inline[0].text if inline is not None and [e.tag for e in inline] == [_TEXT] else None
        )
        if plain:
            element.set("t", "str")
        cell: Any = super().parse_cell(element)
        cell["value"] = plain or cell["value"]
        # A formula that came to "" is stored with the type "str", and is a true blank.
        if cell["value"] is None and cell["data_type"] != "str":
            cell["lacks_value"] = element.find(FORMULA_TAG) is not None
        return cell


def _read_sheet(reader: Any, part: str, grid: Grid, filler: GridFiller) -> None:
    workbook = reader.wb
    formats = _own_number_formats(workbook)
    striking = {at for at, font in enumerate(workbook._fonts) if font.strike}
    struck = {at for at, style in enumerate(workbook._cell_styles) if style.fontId in striking}
    with reader.archive.open(part) as source:
        parser: Any = _Parser(
            source,
            reader.shared_strings,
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


def _text(cell: dict[str, Any], formats: dict[int, str]) -> str:
    if cell.get("lacks_value"):
        return NO_STORED_VALUE
    if cell["data_type"] == "e":
        return error_text(cell["value"])
    return cell_text(cell["value"], formats.get(cell["style_id"], ""))
