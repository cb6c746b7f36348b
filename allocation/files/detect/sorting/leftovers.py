"""The tables that are left once projects and students are known. None is passed over unseen."""

from collections.abc import Sequence

from allocation.domain import columns
from allocation.domain.text import id_key, listed, quoted
from allocation.files.detect import contents, kinds
from allocation.files.detect.columns.survey import survey
from allocation.files.detect.columns.unread import is_result
from allocation.files.detect.cues import Cue, cues_in
from allocation.files.detect.draft import RoundDraft
from allocation.files.detect.kinds import LECTURER, LEFT_OUT, PROJECT, STUDENT, ask_kind, leave_out
from allocation.files.detect.references import Names, References
from allocation.files.detect.sorting.students import OF_STAFF
from allocation.files.detect.table import Table
from allocation.files.headings import Meaning

_MOST_COLUMNS_TRIED = 60
_NO_KEY = (Meaning.REASON, Meaning.TIMESTAMP, *kinds.NUMBER)
_MOST_FIGURES_OF_A_PROJECT = 3
_OF_PAIRS = (columns.RANKINGS, columns.PINS, columns.VETOES, columns.MARKING)


def sort_out_the_rest(tables: Sequence[Table], draft: RoundDraft, names: Names) -> None:
    nothing_is_known = all(each.kind in (None, LEFT_OUT) for each in tables)
    for table in tables:
        if table.kind in (None, *_OF_PAIRS):
            naming = _naming(table, names)
        if table.kind is None:
            _sort(table, naming, draft, names, must_ask=nothing_is_known)
        if table.kind in _OF_PAIRS:
            _give_meanings(table, naming, names)


def _naming(table: Table, names: Names) -> dict[int, References]:
    """The columns that refer to other tables. Small numbers do so only as a table's keys."""
    found: dict[int, References] = {}
    for column in table.columns[:_MOST_COLUMNS_TRIED]:
        meaning, is_chance = table.meanings.get(column), contents.may_be_chance(table, column)
        fitting = [each for each in names if contents.refers_to(table, column, each)]
        said = [
            records
            for records, meanings in zip(names, (STUDENT, PROJECT, LECTURER), strict=True)
            if meaning in meanings and (records in fitting or records is names.students)
        ]
        is_key = column in table.columns[:2] and meaning in (None, Meaning.ID, Meaning.LOGIN)
        fresh = [each for each in fitting if each not in found.values()]
        if likely := said or (fresh if is_chance and is_key else [] if is_chance else fitting):
            found[column] = likely[0]
    return found


def _sort(
    table: Table, naming: dict[int, References], draft: RoundDraft, names: Names, *, must_ask: bool
) -> None:
    found = survey(table, names.students)
    students, projects, lecturers = ([at for at in naming if naming[at] is each] for each in names)
    is_named_so = kinds.topic(table) in OF_STAFF
    figures = [
        at
        for at in table.columns
        if at not in naming
        and contents.holds_small_numbers(table, at)
        and not contents.is_about_something_else(table, at)
    ]
    is_called_a_result = Cue.RESULT in cues_in(table.own_name)
    if found.scores and projects and not is_named_so:
        if contents.are_yes_or_no(table, found.scores):
            table.kind = columns.VETOES
        else:
            hint = "If it holds the students' choices, swap its rows and columns."
            ask_kind(
                table,
                columns.RANKINGS,
                LEFT_OUT,
                question="This has a column for each student. What does it hold?",
                hint=hint,
            )
    elif (
        students
        and projects
        and not is_named_so
        and (len(students) == 1 or is_called_a_result)
        and not (found.lists and kinds.may_rank(table))
    ):
        _sort_pairs(table, students[0], draft, names, has_figures=bool(figures))
    elif (
        (found and not is_called_a_result)
        or (students and lecturers == table.columns[:1] and len(figures) == 1 and not projects)
        or (
            is_named_so
            and table.has(*LECTURER, *STUDENT)
            and (students or not figures or not table.body)
        )
        or (is_named_so and survey(table, names.lecturers).scores)
    ):
        table.kind = columns.RANKINGS
    elif is_called_a_result and naming:
        leave_out(table, "it looks like an earlier result")
    elif students and (lecturers or projects):
        ask_kind(
            table, columns.RANKINGS, columns.STUDENTS, LEFT_OUT, question=_names(table, naming)
        )
    elif students:
        hint = "Placewell has no rule for students who are to be kept apart."
        likely = (
            (columns.STUDENTS, LEFT_OUT) if len(students) == 1 else (LEFT_OUT, columns.STUDENTS)
        )
        ask_kind(table, *likely, question=_names(table, naming), hint=hint)
    elif (projects and figures) or len(set(map(table.pattern, projects))) < len(projects):
        hint = (
            "Placewell has no rule that limits several projects together, except by their lecturer."
        )
        is_a_tally = len(figures) > _MOST_FIGURES_OF_A_PROJECT or len(projects) > 1
        likely = (LEFT_OUT, columns.PROJECTS) if is_a_tally else (columns.PROJECTS, LEFT_OUT)
        ask_kind(table, *likely, question=_names(table, naming), hint=hint)
    elif lecturers and figures:
        ask_kind(table, columns.LECTURERS, LEFT_OUT, question=_names(table, naming))
    elif _joins_kept_columns(table, draft):
        question = "This may say which kinds of student can take which kinds of project."
        hint = "Placewell has no such rule. To rule pairs out, list them in a table named Vetoes."
        ask_kind(table, LEFT_OUT, question=question, hint=hint)
    elif proper := [each for each in columns.ROUND_TABLES if kinds.has_proper_name(table, each)]:
        ask_kind(
            table,
            *proper,
            LEFT_OUT,
            question="Its headings are new to Placewell. What does this table hold?",
        )
    elif must_ask and table.body:
        ask_kind(
            table, columns.PROJECTS, columns.STUDENTS, columns.LECTURERS, columns.RANKINGS, LEFT_OUT
        )
    else:
        leave_out(table, "it holds nothing that could change who gets what")


def _sort_pairs(
    table: Table, students: int, draft: RoundDraft, names: Names, *, has_figures: bool
) -> None:
    is_one_each = len(table.values[students]) == table.filled(students)
    if is_one_each and is_result(table, students, draft, names):
        leave_out(
            table, "it looks like an allocation", "If it fixes students on projects, name it Pins."
        )
        return
    cues = cues_in(table.own_name).union(*map(cues_in, table.headings))
    likely = [columns.PINS, columns.VETOES, columns.RANKINGS, columns.STUDENTS]
    if Cue.REFUSAL in cues or not is_one_each:
        likely.insert(0, columns.RANKINGS if has_figures else columns.VETOES)
    if not has_figures and Cue.REFUSAL not in cues and is_result(table, students, draft, names):
        likely.insert(0, LEFT_OUT)
    headings = listed([quoted(table.keys[at]) for at in table.columns])
    question = f"This pairs students with projects, under {headings}. What does it hold?"
    ask_kind(table, *likely, LEFT_OUT, question=question)


def _names(table: Table, naming: dict[int, References]) -> str:
    nouns = " and ".join(dict.fromkeys(f"{each.noun}s" for each in naming.values()))
    headings = listed([quoted(table.keys[at]) for at in table.columns])
    return f"This names {nouns}, and has the columns {headings}. What does it hold?"


def _joins_kept_columns(table: Table, draft: RoundDraft) -> bool:
    """Whether each row is a label from the students' own columns, then some from the projects'."""
    rows = [[id_key(cell) for cell in row.cells if cell] for row in table.body[:50]]
    if not rows or min(map(len, rows)) < 2:
        return False
    projects, students = draft.projects.by_id.values(), draft.students.by_id.values()
    of_projects = {id_key(text) for each in projects for text in each.extra.values()}
    of_students = {
        id_key(text) for each in students for text in (each.programme, *each.extra.values())
    }
    return all(row[0] in of_students and not of_projects.isdisjoint(row[1:]) for row in rows)


def _give_meanings(table: Table, naming: dict[int, References], names: Names) -> None:
    """So that a table of pairs is read alike in any language."""
    has_one_each = not survey(table, names.students)
    for records, meanings in zip(names, (STUDENT, PROJECT, LECTURER), strict=True):
        found = [
            at for at in naming if naming[at] is records and table.meanings.get(at) not in _NO_KEY
        ]
        is_key = len(found) == 1 and (has_one_each or records is not names.students)
        if is_key and not table.has(*meanings):
            table.meanings[found[0]] = meanings[0]
    figures = [
        at for at in table.columns if at not in table.meanings and contents.holds_numbers(table, at)
    ]
    is_long = table.has(*STUDENT) and table.has(*PROJECT, *LECTURER)
    if (
        table.kind is columns.RANKINGS
        and is_long
        and len(figures) == 1
        and not table.has(*kinds.NUMBER)
    ):
        table.meanings[figures[0]] = Meaning.SCORE
