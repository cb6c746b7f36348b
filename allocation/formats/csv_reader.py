"""CSV text -> a grid."""

import csv
import io
import re
from itertools import islice

from allocation.formats.columns import recognised_count
from allocation.formats.grids import Grid, GridFiller
from allocation.formats.problems import InputError, Place
from allocation.formats.text import clean_text

_SEPARATORS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)


def read_csv(name: str, text: str) -> Grid:
    if declared := _SEPARATOR_LINE.match(text):
        # Spreadsheets hide this line, so the rows are numbered from the next.
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda each: _heading_score(text[:65_536], each))

    grid, filler = Grid(name), GridFiller()
    # Spaces after a closing quote are harmless, but the strict reader would refuse them.
    text = re.sub(rf'" +(?={re.escape(separator)}|\r|\n|$)', '"', text)
    rows = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True
    )
    number = 0
    try:
        for number, cells in enumerate(rows, start=1):
            filler.add_row(grid, number, [cell and clean_text(cell) for cell in cells])
    except csv.Error:
        raise InputError.at(
            Place(name, cell=f"row {number + 1}"),
            "A quotation mark here is not closed properly, or a cell is far too long.",
            "Open the file in a spreadsheet, check that row and save it again.",
        ) from None
    return grid


def _heading_score(start: str, separator: str) -> tuple[int, int]:
    """The right separator is the one that reveals the most headings that we know."""
    rows = csv.reader(io.StringIO(start, newline=""), delimiter=separator, skipinitialspace=True)
    return max(((recognised_count(row), len(row)) for row in islice(rows, 30)), default=(0, 0))
