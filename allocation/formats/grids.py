"""A sheet or a CSV file as rows of text, before anything is made of them."""

from dataclasses import dataclass, field

from openpyxl.utils import get_column_letter

from allocation.formats import limits
from allocation.formats.problems import InputError, Place


@dataclass(frozen=True)
class SourceFile:
    name: str
    content: bytes


class DateText(str):
    """A cell that the spreadsheet holds as a date, which may once have been typed as a code."""


class Unreadable(str):
    """Stands in for a cell that has no usable value; its text says what the cell holds."""


@dataclass
class Grid:
    file: str
    sheet: str = ""
    rows: dict[int, list[str]] = field(default_factory=dict)
    """By row number, from 1. Blank rows and trailing blank cells are left out."""

    def place(self, row: int | None = None, column: int = 0) -> Place:
        cell = "" if row is None else f"{get_column_letter(column + 1)}{row}"
        return Place(self.file, self.sheet, cell)


class GridFiller:
    """Fills the grids of one file, and refuses it as soon as it passes a limit."""

    def __init__(self) -> None:
        self._cells = 0

    def add_row(self, grid: Grid, number: int, cells: list[str]) -> None:
        self._cells += len(cells)
        while cells and not cells[-1]:
            cells.pop()
        for count, limit, unit in (
            (number if cells else 0, limits.MAX_ROWS, "rows"),
            (len(cells), limits.MAX_COLUMNS, "columns"),
            (self._cells, limits.MAX_CELLS, "cells"),
        ):
            if count > limit:
                raise InputError.at(
                    grid.place(),
                    f"This has more than the limit of {limit:,} {unit}.",
                    "Copy just the data into a new file.",
                )
        if cells:
            grid.rows[number] = cells
