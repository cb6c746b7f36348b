"""Grids -> tables: which is which, where the headings are, and what each cell says."""

from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import PurePath

from allocation.formats import columns, limits
from allocation.formats.columns import TableKind, heading_key, heading_keys
from allocation.formats.grids import DateText, Grid, Unreadable
from allocation.formats.problems import Place, Problems
from allocation.formats.text import clean_line, parse_whole_number, quoted

_MOST_TITLE_ROWS = 20


class Table:
    """A grid whose heading row has been found."""

    def __init__(self, kind: TableKind, grid: Grid, problems: Problems) -> None:
        self.kind, self.grid, self.problems = kind, grid, problems
        first_rows = islice(grid.rows, _MOST_TITLE_ROWS + 1)
        self.heading_row = max(
            first_rows, key=lambda row: columns.recognised_count(grid.rows[row]), default=1
        )
        self.headings = [clean_line(cell) for cell in grid.rows.get(self.heading_row, [])]
        keys = [heading_key(heading) for heading in self.headings]
        self.column_of: dict[str, int] = {}
        for name in kind.columns + kind.occasional:
            if key := next((key for key in heading_keys(name) if key in keys), None):
                self.column_of[name] = keys.index(key)

    @property
    def missing_columns(self) -> list[str]:
        return [name for name in self.kind.required if name not in self.column_of]

    def other_columns(self) -> dict[int, str]:
        """The headed columns that are not among this kind's own."""
        own = set(self.column_of.values())
        return {
            column: heading
            for column, heading in enumerate(self.headings)
            if heading and column not in own
        }

    def heading_place(self, column: int = 0) -> Place:
        return self.grid.place(self.heading_row, column)

    def rows(self) -> Iterator["Row"]:
        for number, cells in self.grid.rows.items():
            if number > self.heading_row:
                yield Row(self, number, cells)

    def check_headings(self) -> None:
        for name in self.missing_columns:
            self.problems.error(
                self.heading_place(),
                f"The {self.kind.name} table has no column headed “{name}”.",
                f"Head its columns {', '.join(self.kind.required)}, as in the template.",
            )
        seen: set[str | int] = set()
        for column, heading in enumerate(self.headings):
            key = columns.choice_number(heading) or heading_key(heading)
            if key and key in seen:
                self.problems.error(
                    self.heading_place(column),
                    f"A second column is headed {quoted(heading)}.",
                    "Rename or delete one of the two.",
                )
            seen.add(key)
        if not self.missing_columns:
            self._check_cells_without_heading()

    def _check_cells_without_heading(self) -> None:
        # An error, because a comma that was not quoted shifts the whole row this way.
        reported = set()
        for row in self.rows():
            for column, cell in enumerate(row.cells):
                headed = column < len(self.headings) and self.headings[column]
                if cell and not headed and column not in reported:
                    reported.add(column)
                    self.problems.error(
                        row.place(column),
                        f"{quoted(cell)} stands in a column with no heading.",
                        "Give the column a heading or delete it, and check that the row lines up.",
                    )


class Row:
    """Reads cells by column name or number, and reports what is wrong with them."""

    def __init__(self, table: Table, number: int, cells: list[str]) -> None:
        self._table, self.number, self.cells = table, number, cells

    def place(self, column: str | int) -> Place:
        return self._table.grid.place(self.number, self._index(column))

    def error(self, column: str | int, message: str, remedy: str) -> None:
        self._table.problems.error(self.place(column), message, remedy)

    def warn(self, column: str | int, message: str, remedy: str) -> None:
        self._table.problems.warn(self.place(column), message, remedy)

    def text(self, column: str | int, max_length: int = limits.MAX_TEXT_LENGTH) -> str:
        """The cell's text, or "" after reporting why it cannot be used."""
        cell = self._cell(column)
        if isinstance(cell, Unreadable):
            self.error(
                column,
                f"This cell holds {cell}.",
                "Type the value in, or mend the formula and save again from a spreadsheet program.",
            )
        elif len(cell) > max_length:
            self.error(column, f"This is over {max_length:,} characters long.", "Shorten it.")
        else:
            return str(cell)
        return ""

    def line(self, column: str | int, max_length: int = limits.MAX_NAME_LENGTH) -> str:
        return " ".join(self.text(column, max_length).split())

    def code(self, column: str | int, max_length: int = limits.MAX_ID_LENGTH) -> str:
        """A cell that names something."""
        if isinstance(cell := self._cell(column), DateText):
            self.error(
                column,
                f"This cell holds the date or time {cell}, where an id should be.",
                "Format the column as Text and type the id again.",
            )
            return ""
        return self.line(column, max_length)

    def required_code(self, column: str) -> str:
        if not self._cell(column):
            self.error(column, f"The {column} cell is blank.", "Fill it in, or delete the row.")
        return self.code(column)

    def whole_number(self, column: str, *, least: int) -> int:
        """The cell's number, or `least` after reporting that it has none."""
        text = self.text(column)
        number = parse_whole_number(text)
        if number is not None and least <= number <= limits.MAX_NUMBER:
            return number
        if text or not self._cell(column):
            self.error(
                column,
                f"The {column} is {quoted(text) if text else 'blank'}.",
                f"Give a whole number from {least} to {limits.MAX_NUMBER:,}, in digits alone.",
            )
        return least

    def _index(self, column: str | int) -> int:
        return self._table.column_of[column] if isinstance(column, str) else column

    def _cell(self, column: str | int) -> str:
        index = self._index(column)
        return self.cells[index] if index < len(self.cells) else ""


def find_tables(grids: Sequence[Grid], problems: Problems) -> dict[TableKind, Table]:
    """Know each grid by its name or, failing that, by its headings."""
    named = {heading_key(kind.name): kind for kind in columns.ROUND_TABLES}
    tables: dict[TableKind, Table] = {}
    for grid in sorted(grids, key=lambda grid: _name_key(grid) not in named):
        by_name = named.get(_name_key(grid))
        if not grid.rows or _name_key(grid) == heading_key(columns.READ_ME_SHEET):
            continue
        kind = by_name or _kind_by_headings(grid)
        if kind is None:
            problems.warn(
                grid.place(),
                "This was left out, because it is not a table that Placewell knows.",
                "If it is one, name it Lecturers, Projects, Students or Rankings.",
            )
        elif kind not in tables:
            tables[kind] = Table(kind, grid, problems)
            tables[kind].check_headings()
        else:
            first = tables[kind].grid
            # A sheet with the proper name outranks a look-alike, such as "Students (old)".
            outranked = not by_name and _name_key(first) in named
            (problems.warn if outranked else problems.error)(
                grid.place(),
                f"This was left out, because {first.place()} is already the {kind.name} table.",
                "If both are wanted, join them into one.",
            )
    return tables


def _name_key(grid: Grid) -> str:
    return heading_key(grid.sheet or PurePath(grid.file).stem)


def _kind_by_headings(grid: Grid) -> TableKind | None:
    tables = {kind: Table(kind, grid, Problems()) for kind in columns.ROUND_TABLES}
    students = tables[columns.STUDENTS]
    if any(columns.choice_number(heading) is not None for heading in students.headings):
        return columns.STUDENTS
    # The order matters: a Projects table has all the columns that Lecturers requires.
    for kind in (columns.RANKINGS, columns.PROJECTS):
        if not tables[kind].missing_columns:
            return kind
    if "Project" in tables[columns.PROJECTS].column_of:
        return None  # such as an exported allocation
    if not tables[columns.LECTURERS].missing_columns:
        return columns.LECTURERS
    return None if students.missing_columns else columns.STUDENTS
