"""The Projects table."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from allocation.domain import columns, limits
from allocation.domain.round_data import ProjectData
from allocation.domain.text import TIE_MARK, id_key, listed, quoted, split_list
from allocation.files.detect.columns.details import guess_details
from allocation.files.detect.draft import RoundDraft
from allocation.files.detect.roles import Role
from allocation.files.detect.table import Row, Table
from allocation.files.headings import Meaning
from allocation.files.rows import people
from allocation.files.rows.lecturers import Definitions, ask_about_capacity
from allocation.files.rows.project_lecturers import ProjectLecturers

_DATE_AS_SHOWN = re.compile(r"\d\d-(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)")


def read_projects(tables: Sequence[Table], draft: RoundDraft, lecturers: ProjectLecturers) -> None:
    defined = Definitions(draft.projects)
    for table in tables:
        _guess_columns(table)
        if not table.holds(Role.PROJECT, Role.TITLE):
            table.lacks("the projects' ids or titles", "Project")
            draft.projects.all_known = False
            continue
        lecturers.check(table)
        ask_about_capacity(table, "each project's places")
        _read_rows(table, draft, lecturers, defined)
        draft.projects.reindex()
    _warn_of_shared_titles(tables, draft)


def _guess_columns(table: Table) -> None:
    guess_details(table, columns.PROJECTS)
    if not table.holds(Role.PROJECT, Role.TITLE):
        people.take_only_column_for_ids(table, Role.PROJECT)
    _tell_ids_from_titles(table)
    load = table.column(Role.LOAD)
    is_plain_load = load is not None and table.headings[load].casefold() == "load"
    if load and is_plain_load and load not in table.corrected and not table.holds(Role.CAPACITY):
        question = "Is “Load” the places on each project, or its lecturer's total?"
        table.ask_role(load, question, Role.CAPACITY, Role.LOAD)
    for column in table.free_columns():
        if table.meanings.get(column) is Meaning.SECOND_LECTURER and table.values[column]:
            table.ask_role(
                column,
                f"The column {quoted(table.keys[column])} gives projects a second lecturer, but a "
                "project has one, who ranks its applicants and whose load it uses. What is it?",
                Role.LECTURER,
            )


def _tell_ids_from_titles(table: Table) -> None:
    """Where one column does for both."""
    ids, titles = table.column(Role.PROJECT), table.column(Role.TITLE)
    if ids is not None and titles is None:
        unfit = (t for t in table.values[ids] if len(t) > limits.MAX_ID_LENGTH or TIE_MARK in t)
        if any(" " in text for text in unfit):
            table.assign(ids, Role.TITLE)
    elif titles is not None and ids is None:
        is_name = table.meanings.get(titles) is Meaning.NAME
        if is_name and not any(" " in text for text in table.values[titles]):
            table.assign(titles, Role.PROJECT)


def _read_rows(
    table: Table, draft: RoundDraft, lecturers: ProjectLecturers, defined: Definitions
) -> None:
    projects = draft.projects
    shared = _places_are_shared(table)
    above, assumed = "", set()
    for row in table.rows():
        details = _details(row)
        if table.holds(Role.LECTURER):
            details["lecturer"] = above = lecturers.in_row(row, above) or above
        if not (id_ := _project_in(row, draft)):
            continue
        if id_ not in projects.by_id:
            if "lecturer" not in details:
                details["lecturer"] = lecturers.own_lecturer(table, id_)
                assumed.add(Role.LECTURER)
            if "places" not in details:
                details["places"] = 1
                assumed.add(Role.CAPACITY)
        if shared and details.get("lecturer"):
            lecturers.set_load(row, Role.CAPACITY, details["lecturer"])
        if defined.accepts(id_, row, Role.PROJECT, details):
            projects.by_id[id_] = replace(projects.by_id.get(id_) or ProjectData(id_), **details)
    for role, outcome, remedy in (
        (Role.LECTURER, "stands alone, as its own lecturer", "Lecturer"),
        (Role.CAPACITY, "has one place", "Capacity"),
    ):
        if role in assumed and draft.lecturers.all_known:
            table.problems.warn(
                table.heading_place(),
                f"There is no {role} column, so each new project {outcome}.",
                f"If that is wrong, add a column headed {remedy}.",
            )


def _places_are_shared(table: Table) -> bool:
    column = table.column(Role.CAPACITY)
    if column is None or column not in table.grid.merged_down:
        return False
    answer = table.ask(
        "merged capacity",
        table.heading_place(column),
        "Some capacities are merged over several projects. What do they mean?",
        {
            "each": "Each of those projects has that many places",
            "shared": "The projects share them: it is their lecturer's load",
        },
    )
    return answer == "shared"


def _details(row: Row) -> dict[str, Any]:
    table, details = row.table, people.withdrawal(row)
    if table.holds(Role.CAPACITY):
        details["places"] = row.whole_number(Role.CAPACITY)
    if table.holds(Role.TITLE):
        details["title"] = row.line(Role.TITLE)
    if table.holds(Role.DESCRIPTION):
        details["description"] = row.text(Role.DESCRIPTION)
    if table.holds(Role.PROGRAMMES):
        details["programmes"] = split_list(row.line(Role.PROGRAMMES, limits.MAX_TEXT_LENGTH))
    return details


def _project_in(row: Row, draft: RoundDraft) -> str:
    projects = draft.projects
    role = Role.PROJECT if row.table.holds(Role.PROJECT) else Role.TITLE
    longest = limits.MAX_ID_LENGTH if role is Role.PROJECT else limits.MAX_NAME_LENGTH
    if not row.require(role) or not (spelling := row.code(role, longest)):
        return ""
    if role is Role.TITLE or (" " in spelling and not row.table.holds(Role.TITLE)):
        found = projects.matches(spelling)
        if len(found) > 1:
            message = f"The projects {listed(found)} all have the title {quoted(spelling)}."
            row.error(role, message, "Add a column headed Project, with their ids.")
            return ""
        return projects.define(found[0] if found else _id_from_title(spelling))
    if TIE_MARK in spelling:
        message = f"The project id {quoted(spelling)} holds “{TIE_MARK}”, which marks a tie."
        row.error(role, message, "Use another id.")
    elif _DATE_AS_SHOWN.fullmatch(spelling):
        message = (
            f"The project id {quoted(spelling)} looks like a code that was turned into a date."
        )
        row.warn(role, message, "If it is, format the column as Text and type the id again.")
    return projects.define(spelling)


def _id_from_title(title: str) -> str:
    """The title itself where it can be an id."""
    if len(title) <= limits.MAX_ID_LENGTH and TIE_MARK not in title:
        return title
    mark = hashlib.sha256(id_key(title).encode()).hexdigest()[:6]
    return " ".join([*title[:60].replace(TIE_MARK, " ").split(), f"[{mark}]"])


def _warn_of_shared_titles(tables: Sequence[Table], draft: RoundDraft) -> None:
    """It becomes a question wherever somebody names one of them by that title."""
    with_title: dict[str, list[str]] = {}
    for id_, project in draft.projects.by_id.items():
        if project.title and id_ in draft.projects.in_files:
            with_title.setdefault(id_key(project.title), []).append(id_)
    for ids in with_title.values():
        if len(ids) > 1:
            title = quoted(draft.projects.by_id[ids[0]].title)
            tables[0].problems.warn(
                tables[0].grid.place(),
                f"The projects {listed(ids)} have the same title, {title}.",
                "Give them different titles, so that students can tell them apart.",
            )
