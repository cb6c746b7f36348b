"""Plain rows of a sheet bypass the XML parser, and must read just as they would through it."""

import io
import zipfile
from xml.parsers.expat import ExpatError

import pytest

from allocation.domain import limits
from allocation.files.formats import xlsx_reader
from allocation.files.formats.grids import GridFiller
from tests.files.files import with_part, workbook

FIRST = '<row r="1"><c r="A1"><v>1</v></c></row>'
PLAIN = (
    '<row r="3" spans="1:3" hidden="false" x14ac:dyDescent="0.25"><c r="A3" s="0"><v>2.50</v></c>'
    '<c r="B3"/><c r="D3" t="inlineStr"><is><t xml:space="preserve"> é_x000D_ </t></is></c></row>'
)


def grid_of(rows, encoding="utf-8"):
    sheet = (
        f'<?xml version="1.0" encoding="{encoding}"?><w><sheetData>{FIRST}{rows}</sheetData></w>'
    )
    content = with_part(
        workbook(S=[]).content, "xl/worksheets/sheet1.xml", lambda _: sheet.encode()
    )
    try:
        (grid,) = xlsx_reader.read_xlsx("f", zipfile.ZipFile(io.BytesIO(content)), GridFiller())
    except ExpatError:
        return None
    return grid, [list(map(type, cells)) for cells in grid.rows.values()]


def test_only_the_first_of_plain_rows_is_parsed(monkeypatch):
    parsed = []
    monkeypatch.setattr(xlsx_reader._SheetReader, "_add_cell", lambda _: parsed.append(1))
    grid, _ = grid_of(PLAIN)
    assert (len(parsed), grid.rows) == (1, {3: ["2.5", "", "", "é"]})


@pytest.mark.parametrize("chunk", [limits.MEGABYTE, 97])
@pytest.mark.parametrize(
    ("rows", "encoding"),
    [
        (PLAIN, "utf-8"),
        (PLAIN, "iso-8859-1"),
        (PLAIN.replace("false", "1"), "utf-8"),
        (PLAIN.replace("é", "&amp;"), "utf-8"),
        (PLAIN.replace("é", "\x01"), "utf-8"),
        (PLAIN.replace("inlineStr", "str"), "utf-8"),
        (PLAIN.replace('s="0"', 't="e"'), "utf-8"),
        (PLAIN.replace("<v>2.50</v>", "<f>1</f>"), "utf-8"),
        (PLAIN.replace('<c r="B3"/>', "<c><v>7</v></c>"), "utf-8"),
        (f"{PLAIN}<row><c><v>4</v></c></row>", "utf-8"),
        (f"<!--</row>{PLAIN}-->", "utf-8"),
        (f'<row r="2"/><![CDATA[</row>{PLAIN}]]>', "utf-8"),
        (f"</sheetData>{FIRST}{PLAIN}<sheetData>", "utf-8"),
    ],
)
def test_either_way_gives_the_same(monkeypatch, rows, encoding, chunk):
    monkeypatch.setattr(limits, "MEGABYTE", chunk)
    quickly = grid_of(rows, encoding)
    monkeypatch.setattr(xlsx_reader._SheetReader, "_took_plain_row", lambda *_: False)
    assert quickly == grid_of(rows, encoding)
