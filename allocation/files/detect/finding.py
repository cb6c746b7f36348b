"""Grids -> tables, each with a name under which the mapping keeps its answers."""

from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath

from allocation.domain import columns
from allocation.domain.columns import heading_key
from allocation.domain.problems import Place
from allocation.domain.text import id_key, parse_whole_number, quoted
from allocation.files.detect.layout import find_heading_row
from allocation.files.detect.table import Table
from allocation.files.formats.grids import Grid, OnProgress
from allocation.files.headings import topic_of
from allocation.files.questions import LEAVE_OUT, Interview


def find_tables(
    grids: Sequence[Grid], interview: Interview, on_progress: OnProgress | None = None
) -> list[Table]:
    """In the order of their files' names, so that the order of the files changes nothing."""
    named = _named(grids)
    for name, grid in named.items():
        _adopt_answers(name, grid, named, interview)
    tables = [
        Table(name, grid, _heading_row(name, grid, interview), interview, on_progress)
        for name, grid in named.items()
    ]
    _warn_of_unused_answers(tables, interview)
    for table in tables:
        interview.mapping.headings[table.name] = [each for each in table.headings if each]
    return tables


def _named(grids: Sequence[Grid]) -> dict[str, Grid]:
    named = {}
    seen: Counter[str] = Counter()
    for grid in sorted(grids, key=lambda grid: PurePath(grid.file).name):
        if grid.rows and heading_key(grid.sheet) != heading_key(columns.READ_ME_SHEET):
            name = ": ".join(filter(None, (PurePath(grid.file).name, grid.sheet)))
            name = " ".join(name.split())
            seen[id_key(name)] += 1
            named[name if seen[id_key(name)] == 1 else f"{name} ({seen[id_key(name)]})"] = grid
    return named


def _heading_row(name: str, grid: Grid, interview: Interview) -> int:
    given = parse_whole_number(interview.given(("tables", name, "heading row")) or "")
    return given if given is not None and given in grid.rows else find_heading_row(grid)


def _adopt_answers(name: str, grid: Grid, named: dict[str, Grid], interview: Interview) -> None:
    """Downloads change their names, and one name is used for quite different downloads."""
    mapping = interview.mapping

    def likeness(other: str) -> float:
        own = {id_key(cell) for cell in grid.rows[_heading_row(other, grid, interview)] if cell}
        theirs = set(map(id_key, mapping.headings[other]))
        return len(own & theirs) / max(len(own), len(theirs), 1)

    def is_this_table(other: str) -> bool:
        if other not in mapping.headings:  # written by hand
            file = PurePath(grid.file)
            return id_key(other) in map(id_key, (name, file.name, file.stem, grid.sheet))
        was_left_out = mapping.answers.get(("tables", other, "table")) == LEAVE_OUT
        return likeness(other) == 1 and topic_of(other) is topic_of(name) and not was_left_out

    if name in mapping.table_names():
        if name in mapping.headings and likeness(name) < 0.5:
            _move_answers(interview, name, None)
        return
    others = [each for each in mapping.table_names() if each not in named and is_this_table(each)]
    if len(others) == 1:
        _move_answers(interview, others[0], name)


def _move_answers(interview: Interview, old: str, new: str | None) -> None:
    mapping = interview.mapping
    for path in [path for path in mapping.answers if path[:2] == ("tables", old)]:
        answer = mapping.answers.pop(path)
        if new:
            mapping.answers["tables", new, *path[2:]] = answer
    mapping.headings.pop(old, None)
    interview.reload()


def _warn_of_unused_answers(tables: Sequence[Table], interview: Interview) -> None:
    """Only in a mapping written by hand, where it is likely to be a slip."""
    mapping = interview.mapping
    keys = {table.name: set(map(id_key, table.keys)) for table in tables}
    unused = {}
    for path in mapping.answers:
        if path[0] != "tables" or path[1] in mapping.headings:
            continue
        if path[1] not in keys:
            unused[f"a table {quoted(path[1])}"] = Place()
        elif path[2] == "columns" and id_key(path[3]) not in keys[path[1]]:
            unused[f"a column {quoted(path[3])}"] = Place(path[1])
    for what, place in unused.items():
        message = f"The mapping speaks of {what}, which is not here."
        interview.problems.warn(place, message, "Check its spelling.")
