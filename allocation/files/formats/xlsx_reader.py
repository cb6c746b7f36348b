"""An .xlsx workbook -> a grid for each sheet.

The XML is read directly. openpyxl refuses a whole workbook for one odd style, and python-calamine
takes an error for a blank. docs/importing.md has the comparison.
"""

import re
import zipfile
from typing import IO

from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_excel, from_ISO8601

from allocation.domain import limits
from allocation.files.formats.cells import NO_STORED_VALUE, cell_text, error_text
from allocation.files.formats.grids import Grid, GridFiller
from allocation.files.formats.markup import Attributes, local, new_parser
from allocation.files.formats.xlsx_parts import Package, Style, is_true, string_text

_PLAIN = Style()
_ROW_END = b"</row>"
# A plain row is one as most programs write it, with no formula, rich text, entity or line break.
_TEXT = r"[^<>&\x00-\x1f\ufffe\uffff]*+"
_PLAIN_CELL = re.compile(
    r'<c r="([A-Z]{1,3})[0-9]++"(?: s="([0-9]++)")?(?: t="([a-zA-Z]++)")?'
    rf'(?:/>|>(?:<v>({_TEXT})</v>|<is><t(?: xml:space="preserve")?>({_TEXT})</t></is>)?</c>)'
)
_PLAIN_ROW_START = re.compile(
    r'<row r="([0-9]{1,9})"(?: (?!r=|hidden="[1t])[a-z][\w:]*+="[\w.: -]*+")*+>', re.ASCII
)
_MOST_REMEMBERED = 200_000


def read_xlsx(name: str, archive: zipfile.ZipFile, filler: GridFiller) -> list[Grid]:
    package, grids = Package(archive), []
    for sheet in package.sheets:
        grids.append(grid := filler.new_grid(name, sheet.name, hidden=sheet.hidden))
        with archive.open(sheet.path) as source:
            _SheetReader(package, grid, filler).read(source)
        grid.rows = dict(sorted(grid.rows.items()))
    return grids


class _SheetReader:
    """Its methods run several times for every cell, so the commonest elements come first."""

    def __init__(self, package: Package, grid: Grid, filler: GridFiller) -> None:
        self._package, self._grid, self._filler = package, grid, filler
        self._row = self._column = 0
        self._cells: list[str] = []
        self._cell: Attributes = {}
        self._texts: dict[tuple[str, str, str], tuple[str, bool]] = {}
        self._parser = new_parser(self.start, self.end, self.text)
        self._parser.XmlDeclHandler = self._note_encoding
        self._is_utf8 = True
        self._bytes_parsed, self._last_row_end = 0, -1
        self._value = ""
        self._in_data = self._in_value = self._in_pronunciation = self._has_formula = False

    def read(self, source: IO[bytes]) -> None:
        """Plain rows bypass the parser, which makes seven calls for each cell."""
        while chunk := source.read(limits.MEGABYTE):
            *rows, rest = chunk.split(_ROW_END)
            for at, row in enumerate(rows):
                if self._is_between_rows() and self._took_plain_row(row):
                    continue
                self._parse(row + _ROW_END)
                if not self._is_between_rows():  # the parser is slow on small pieces of a comment
                    rest = _ROW_END.join([*rows[at + 1 :], rest])
                    break
            self._parse(rest)
        self._parser.Parse(b"", True)
        self._texts.clear()

    def _parse(self, markup: bytes) -> None:
        self._parser.Parse(markup)
        self._bytes_parsed += len(markup)

    def _note_encoding(self, _version: str, encoding: str | None, _standalone: int) -> None:
        self._is_utf8 = (encoding or "utf-8").lower() == "utf-8"

    def _is_between_rows(self) -> bool:
        return self._last_row_end == self._bytes_parsed and self._is_utf8

    def _took_plain_row(self, markup: bytes) -> bool:
        try:
            before, *parts = _PLAIN_CELL.split(markup.decode())
        except UnicodeDecodeError:
            return False
        # After each cell's five groups comes whatever stands between it and the next.
        if any(parts[5::6]) or not (start := _PLAIN_ROW_START.fullmatch(before)):
            return False
        self._row, self._cells, self._has_formula = int(start[1]), [], False
        groups, texts = iter(parts), self._texts
        for letters, style, kind, value, inline, _ in zip(*[groups] * 6, strict=True):
            cell = style, kind, inline if kind == "inlineStr" else value
            if not (found := texts.get(cell)):
                found = self._content(style or "0", kind or "n", cell[2])
                if len(texts) < _MOST_REMEMBERED:
                    texts[cell] = found
            self._put(column_index_from_string(letters), *found)
        self._end_row()
        return True

    def start(self, name: str, attributes: Attributes) -> None:
        if ":" in name:
            name = local(name)
        if name == "c":
            self._cell, self._value, self._has_formula = attributes, "", False
        elif name == "v":
            self._in_value = self._cell.get("t") != "inlineStr"
        elif name == "t":
            self._in_value = self._cell.get("t") == "inlineStr" and not self._in_pronunciation
        elif name == "row" and self._in_data:
            self._row = int(float(attributes.get("r", self._row + 1)))
            self._cells, self._column = [], 0
            if is_true(attributes.get("hidden")):
                self._grid.hidden_rows.add(self._row)
        elif name == "f":
            self._has_formula = True
        elif name == "rPh":
            self._in_pronunciation = True
        elif name == "sheetData":
            self._in_data = True
        elif name == "mergeCell":
            left, top, right, bottom = (each or 0 for each in range_boundaries(attributes["ref"]))
            self._filler.merge(self._grid, range(top, bottom + 1), range(max(left - 1, 0), right))

    def text(self, text: str) -> None:
        if self._in_value:
            self._value += text

    def end(self, name: str) -> None:
        if self._in_value:
            self._in_value = False
            return
        if ":" in name:
            name = local(name)
        if name == "c":
            self._add_cell()
        elif name == "row" and self._in_data:
            self._end_row()
            self._last_row_end = self._parser.CurrentByteIndex + len(_ROW_END)
        elif name == "rPh":
            self._in_pronunciation = False
        elif name == "sheetData":
            self._in_data = False

    def _end_row(self) -> None:
        if self._row < 1:
            raise ValueError("Rows are numbered from 1.")
        self._filler.add_row(self._grid, self._row, self._cells)

    def _add_cell(self) -> None:
        cell = self._cell
        letters = cell.get("r", "").rstrip("0123456789")
        self._column = column_index_from_string(letters) if letters else self._column + 1
        self._put(self._column, *self._content(cell.get("s", "0"), cell.get("t", "n"), self._value))

    def _content(self, style_number: str, kind: str, value: str) -> tuple[str, bool]:
        """A cell's text, and whether it is struck out."""
        style = self._package.styles.get(style_number, _PLAIN)
        return self._text(kind, value, style), style.is_struck_out

    def _put(self, column: int, text: str, is_struck_out: bool) -> None:
        if not text:
            return
        cells = self._cells
        if column == len(cells) + 1:
            cells.append(text)
        else:
            self._filler.check_position(self._grid, self._row, column)
            cells += [""] * (column - len(cells))
            cells[column - 1] = text
        if is_struck_out:
            self._grid.struck_out.add((self._row, column - 1))

    def _text(self, kind: str, value: str, style: Style) -> str:
        if not value:
            # A formula that came to "" is stored with the type "str", and is a true blank.
            return NO_STORED_VALUE if self._has_formula and kind != "str" else ""
        if kind == "s":
            if (index := int(value)) < 0:
                raise ValueError("Strings are numbered from 0.")
            return self._package.strings[index]
        if kind == "n":
            return self._number(int(value) if value.isdecimal() else float(value), style)
        if kind == "b":
            return cell_text(is_true(value))
        if kind == "d":
            return cell_text(from_ISO8601(value))
        return error_text(value) if kind == "e" else string_text(value)

    def _number(self, number: float, style: Style) -> str:
        if not style.is_date:
            return cell_text(number, style.number_format)
        try:
            moment = from_excel(number, self._package.epoch, style.is_duration)
        except (OverflowError, ValueError):
            return error_text("#VALUE!")
        return cell_text(moment)
