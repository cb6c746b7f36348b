"""The tables and their columns, and the headings by which they are known."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from allocation.formats.text import clean_line


@dataclass(frozen=True)
class TableKind:
    name: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    occasional: tuple[str, ...] = ()
    """Read like the others, but written only where they are needed."""

    @property
    def columns(self) -> tuple[str, ...]:
        return self.required + self.optional


LECTURERS = TableKind("Lecturers", ("Lecturer", "Capacity"), ("Name", "Email"), ("Withdrawn",))
PROJECTS = TableKind(
    "Projects",
    ("Project", "Lecturer", "Capacity"),
    ("Title", "Description", "Programmes"),
    ("Withdrawn",),
)
STUDENTS = TableKind("Students", ("Student",), ("Name", "Email", "Programme"), ("Withdrawn",))
RANKINGS = TableKind("Rankings", ("Lecturer", "Student", "Rank"))
PINS = TableKind("Pins", ("Student", "Project"), ("Reason",))
VETOES = TableKind("Vetoes", ("Student", "Project"), ("Reason",))
SETTINGS = TableKind("Round settings", ("Setting", "Value"))
ROUND_TABLES = (LECTURERS, PROJECTS, STUDENTS, RANKINGS, PINS, VETOES, SETTINGS)
ALLOCATION = TableKind("By student", ("Student", "Project"))

READ_ME_SHEET = "Read me"

WORKBOOK_FORMAT = 1
FORMAT_SETTING = "Workbook format"
MARKS_SETTING = "Marks column"
POSITIONS_SETTING = "Positions column"

# Tried only where a table lacks the column under its own name.
_OTHER_HEADINGS = {
    "Student": ("studentid",),
    "Project": ("projectid",),
    "Lecturer": ("lecturerid", "supervisor"),
    "Capacity": ("places", "load"),
    "Email": ("emailaddress",),
}
_CHOICE_HEADING = re.compile(r"choice(\d{1,4})|(\d{1,4})(?:st|nd|rd|th)choice", re.ASCII)


def heading_key(heading: str) -> str:
    """A heading without its letter case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_-]+", "", clean_line(heading).casefold())


def heading_keys(column: str) -> tuple[str, ...]:
    """The headings that mean `column`, its own name first."""
    return (heading_key(column), *_OTHER_HEADINGS.get(column, ()))


def choice_number(heading: str) -> int | None:
    found = _CHOICE_HEADING.fullmatch(heading_key(heading))
    return int(found[1] or found[2]) if found else None


def choice_heading(number: int) -> str:
    return f"Choice {number}"


_KNOWN_KEYS = {
    key
    for kind in ROUND_TABLES
    for name in kind.columns + kind.occasional
    for key in heading_keys(name)
}


def recognised_count(cells: Iterable[str]) -> int:
    return sum(
        heading_key(cell) in _KNOWN_KEYS or choice_number(cell) is not None for cell in cells
    )
