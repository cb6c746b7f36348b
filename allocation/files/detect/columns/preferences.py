"""Which columns hold preferences, going by their headings and by what their cells name.

A column is taken only where heading and cells agree. Where just one of them suggests it, the
coordinator is asked, because a column of choices that is passed over is a silent misread too.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from allocation.domain import limits
from allocation.domain.text import ordinal, parse_number, quoted
from allocation.files import headings
from allocation.files.detect.lists import find_divider
from allocation.files.detect.moodle import moodle_ratings
from allocation.files.detect.references import References
from allocation.files.detect.roles import Role, choice_role
from allocation.files.detect.table import Table
from allocation.files.headings import Meaning, plain_choice_number, words

_ABOUT_A_CHOICE = re.compile(
    r"\b(why|reasons?|explain|justif\w+|comments?|motivation|statement|supervisors?|lecturers?"
    r"|met|discussed|contacted|feedback|points)\b"
)
_ALREADY_PLACED = re.compile(r"\b((pre)?allocated|(pre)?assigned|previous|result|outcome)\b")
_NUMBERED_APART = re.compile(
    r"\b(friend|partner|did|done|took|completed|last year)s?\b"
    r"|\b(reserve|backup|back up|alternative|alternate)( project| choice)? \d"
)
_UNORDERED = re.compile(r"\b(any|no particular) order\b")
_OF_A_SCALE = re.compile(
    r"\b(points?|pts|stars?|scores?|weight)\b"
    r"|\b1 (is |being )?(the )?(lowest|least|worst)\b"
)
_MAY_HOLD_CHOICES = (
    *(None, Meaning.PROJECT, Meaning.PROJECT_ID, Meaning.TITLE),
    *(Meaning.RANK, Meaning.SCORE),
)
_NUMBERS = re.compile(r"\b(\d+( (st|nd|rd|th))?|first|second|third|\w+th)\b")


@dataclass
class Found:
    choices: dict[int, int] = field(default_factory=dict)
    """Each column's choice number."""
    lists: list[int] = field(default_factory=list)
    scores: list[int] = field(default_factory=list)
    """The columns that are each headed by a name."""
    doubtful: list[int] = field(default_factory=list)
    names_seen: bool = False
    """Whether any of the choices or lists holds a known name."""
    placed: list[int] = field(default_factory=list)
    """The columns that seem to say where people already are."""

    def __bool__(self) -> bool:
        return bool(self.choices or self.lists or self.scores)


def survey(table: Table, names: References) -> Found:
    """What the columns that have no role yet seem to hold. It asks nothing."""
    found = Found()
    unsure = {}
    for column in table.free_columns():
        heading, sample = table.headings[column], table.sample(column)
        meaning = table.meanings.get(column)
        if names.knows(split_heading(heading, names)[1]) and not _is_ours(table, column):
            found.scores.append(column)
        if meaning not in _MAY_HOLD_CHOICES and not names.matches(heading):
            continue
        share = names.share_known(sample)
        number = headings.choice_number(heading)
        # Marks and years match numbered projects by chance.
        by_chance = all(parse_number(text) is not None for text in sample) and not (
            headings.speaks_of_choosing(heading) or _is_bare_number(heading)
        )
        if (plain := plain_choice_number(heading)) is not None:
            found.choices[column] = plain
        elif share and not by_chance and _speaks_of_placing(heading):
            found.placed.append(column)
        elif number is not None and share and _speaks_of_others(heading):
            found.doubtful.append(column)
        elif number is not None and share and share >= 0.5 and not by_chance:
            found.choices[column] = number
        elif sample and not by_chance and (divider := find_divider(sample, names)):
            if _is_rank_in_a_grid(heading) and number is not None:
                found.choices[column] = number
            elif divider != "," or any(parse_number(text) is None for text in sample):
                found.lists.append(column)
            found.names_seen = True
        elif number is not None:
            unsure[column] = (number, bool(share and not by_chance))
        elif share and share >= 0.5 and not by_chance:
            found.doubtful.append(column)
        found.names_seen |= bool(share) and column in found.choices

    shapes = {_shape(table.headings[column]) for column in found.choices}
    taken = set(found.choices.values())
    for column, (number, names_some) in unsure.items():
        heading = table.headings[column]
        if _shape(heading) in shapes and not _shape(heading).startswith("answer"):
            found.choices[column] = number
        elif names_some or (
            number not in taken
            and table.values[column]
            and re.search(r"\b(choice|preference)\b", words(heading))
            and not _ABOUT_A_CHOICE.search(words(heading))
        ):
            found.doubtful.append(column)
    _doubt_stray_numbers(table, found)
    if not found.choices and not table.choice_columns():
        _number_from_the_left(table, found)
    if len(found.scores) < min(2, len(names.records.by_id)):
        found.scores.clear()
    return found


def _speaks_of_placing(heading: str) -> bool:
    return bool(_ALREADY_PLACED.search(words(heading))) and not headings.speaks_of_wishing(heading)


def _speaks_of_others(heading: str) -> bool:
    return headings.speaks_of_refusing(heading) or bool(_NUMBERED_APART.search(words(heading)))


def _doubt_stray_numbers(table: Table, found: Found) -> None:
    """Neither "Year 2 project" nor "Project 2025" is a choice, though its cells name projects."""
    shapes = Counter(_shape(table.headings[column]) for column in found.choices)
    by_question = [
        column
        for column in found.choices
        if headings.choice_number(headings.without_question_number(table.headings[column])) is None
    ]
    for column, number in list(found.choices.items()):
        heading = table.headings[column]
        if plain_choice_number(heading) is not None or column in found.scores:
            continue
        is_in_series = shapes[_shape(heading)] > 1 or len(by_question) == len(found.choices)
        is_worded = headings.is_in_words_of_choice(heading) or _is_bare_number(heading)
        if number > limits.MAX_COLUMNS or not (is_in_series or is_worded):
            found.doubtful.append(column)
    for column in found.doubtful:
        found.choices.pop(column, None)


def _number_from_the_left(table: Table, found: Found) -> None:
    """For "Choice, Choice, Choice", and for "Choice A, Choice B" where the letters are in order."""
    said = {column: words(table.headings[column]) for column in table.free_columns()}
    series = {
        column: match[1] or ""
        for column, text in said.items()
        if (match := re.fullmatch(r"(?:project )?(?:choice|preference)( [a-z])?", text))
    }
    letters = list(series.values())
    if len(series) > 1 and letters == sorted(letters) and min(series) in found.doubtful:
        found.choices = {column: number for number, column in enumerate(series, start=1)}
        found.doubtful = [column for column in found.doubtful if column not in series]
        found.names_seen = True


def guess_preferences(table: Table, names: References) -> None:
    """Give the roles of choice, list and score."""
    _take_moodle_ratings(table)
    found = survey(table, names)
    _settle_numbered_columns(table, found, names)
    has_lists = found.choices or found.lists or table.choice_columns() or table.holds(Role.LIST)
    if not has_lists and (found.scores or table.holds(Role.SCORE)):
        _take_scores(table, found.scores, names)
        return
    if found.scores:
        table.problems.warn(
            table.heading_place(found.scores[0]),
            f"Columns from here on are headed by {names.noun}s, but were not read as preferences.",
            "The preferences were taken from other columns; check that this is right.",
        )
    if _counts_down(table, found.choices):
        found.choices = {
            at: max(found.choices.values()) + 1 - number for at, number in found.choices.items()
        }
    for column in found.placed if names.noun == "project" else ():
        table.problems.warn(
            table.heading_place(column),
            f"The column {quoted(table.keys[column])} names projects, but places nobody.",
            "To fix students on projects, list them in a table named Pins.",
        )
    # Columns may count from 0, and Blackboard's first answers may be to other questions.
    shift = 1 - min(found.choices.values(), default=1)
    by_answer = all(_shape(table.headings[at]).startswith("answer") for at in found.choices)
    for column, number in found.choices.items():
        table.assign(column, choice_role(number + (shift if shift > 0 or by_answer else 0)))
    for column in found.lists:
        table.assign(column, Role.LIST)
    _question_rivals(table, names)
    if not found.doubtful:
        _check_numbering(table, list(found.choices))
    following = max(table.choice_columns().values(), default=0) + 1
    for column in found.doubtful:
        numbers = range(max(1, following - 5), following + len(found.doubtful))
        table.ask_role(
            column,
            f"The column {quoted(table.keys[column])} may hold preferences. What is it?",
            *map(choice_role, numbers[:10]),
            Role.KEEP,
        )


def _check_numbering(table: Table, guessed: list[int]) -> None:
    numbers = set(table.choice_columns().values())
    if len(guessed) > 1 and any(_UNORDERED.search(words(table.headings[at])) for at in guessed):
        question = "These columns are said to be in no order. How should they be read?"
        options = {"equal": "All are equal", "best first": "By their numbers, lowest first"}
        if table.ask("order", table.heading_place(guessed[0]), question, options) == "equal":
            for column in guessed:
                table.assign(column, choice_role(1))
    elif gap := next((at for at in range(1, max(numbers, default=0)) if at not in numbers), 0):
        table.problems.warn(
            table.heading_place(),
            f"No column was read as the {ordinal(gap)} choice, though later ones were.",
            "Check that none is missing or misread.",
        )


def _counts_down(table: Table, choices: dict[int, int]) -> bool:
    """Under "3 points, 2 points, 1 point", the best choice has the highest number."""
    named = [table.headings[column] for column in sorted(choices)]
    numbers = [choices[column] for column in sorted(choices)]
    is_plain = all(plain_choice_number(each) or headings.is_ordinal(each) for each in named)
    is_descending = numbers == sorted(numbers, reverse=True)
    is_scale = any(_OF_A_SCALE.search(words(each)) for each in named)
    if len(set(numbers)) < 2 or is_plain or not (is_descending or is_scale):
        return False
    lowest, highest = (each(choices, key=choices.__getitem__) for each in (min, max))
    options = {"lower": quoted(table.keys[lowest]), "higher": quoted(table.keys[highest])}
    question = "Which column holds the best choice?"
    return table.ask("better", table.heading_place(lowest), question, options) == "higher"


def split_heading(heading: str, names: References) -> tuple[str, str]:
    """A grid's question, and the name in its heading: "Rank these [Maps]", "Rank these - Maps"."""
    splits = list(_splits(heading))
    known = (split for split in splits if names.knows(split[1]))
    return next(known, splits[2] if heading.endswith("]") and "[" in heading else splits[1])


def _splits(heading: str) -> Iterator[tuple[str, str]]:
    yield "", heading
    yield "", headings.without_question_number(heading)
    if heading.endswith("]") and "[" in heading:
        for at in (heading.rindex("["), heading.index("[")):
            yield heading[:at].strip(), heading[at + 1 : -1].strip()
    for mark in (" - ", ": ", "? ", "."):
        for question, found, name in (heading.partition(mark), heading.rpartition(mark)):
            if found and parse_number(name) is None:
                yield question.strip(), name.strip()


def _is_ours(table: Table, column: int) -> bool:
    is_plain = plain_choice_number(table.headings[column]) is not None
    return is_plain or table.meanings.get(column) not in (None, Meaning.LECTURER)


def _is_bare_number(heading: str) -> bool:
    return bool(re.fullmatch(r"#?\d+(\.0*)?|.*\[\d+\]", heading))


def _is_rank_in_a_grid(heading: str) -> bool:
    """Google's tick-box grids allow several answers at one rank."""
    row = re.search(r"\[([^][]*)\]$", heading)
    return bool(row and (plain_choice_number(row[1]) or row[1].isdecimal()))


def _shape(heading: str) -> str:
    """The same for headings that differ only in their numbers."""
    question = headings.without_question_number(heading)
    said = words(heading if headings.choice_number(question) is None else question)
    return _NUMBERS.sub("#", said).removesuffix("s")  # "1 point" is like "2 points"


def _take_moodle_ratings(table: Table) -> None:
    for column in moodle_ratings(table.headings):
        table.assign(column, Role.SCORE)
        table.assign(column + 1, Role.LEAVE_OUT)
        table.assign(column + 2, Role.LEAVE_OUT)


def _settle_numbered_columns(table: Table, found: Found, names: References) -> None:
    """Where ids are numbers, a 3 under "1" is either a first choice or a rank of number 1."""
    both = [column for column in found.scores if column in found.choices]
    if not both:
        return
    cells = {text: 1 for column in found.scores for text in table.sample(column)}
    numbers = [number for text in cells if (number := parse_number(text)) is not None]
    if len(numbers) * 2 < len(cells) or found.choices.keys() - found.scores:
        answer: str | None = "choices"
    elif (names.share_known(cells) or 0) < 0.6 or any("\\" in each for each in table.headings):
        answer = "names"
    elif len(found.scores) * 2 <= len(names.records.by_id) and max(numbers) > len(found.scores):
        answer = "choices"
    else:
        heading, noun = quoted(table.headings[both[0]]), names.noun
        answer = table.ask(
            "numbered columns",
            table.heading_place(both[0]),
            f"What do the numbers in headings such as {heading} stand for?",
            {
                "choices": f"Places in a list: the cells name {noun}s",
                "names": f"{noun.title()}s: the cells hold ranks or scores",
            },
        )
    if answer == "names":
        found.choices.clear()
    else:
        found.scores.clear()


def _take_scores(table: Table, scores: list[int], names: References) -> None:
    grids: dict[str, list[int]] = {}
    for column in scores:
        grids.setdefault(split_heading(table.headings[column], names)[0], []).append(column)
    for column in table.free_columns():
        question, _ = split_heading(table.headings[column], names)
        if question and question in grids and column not in scores:
            grids[question].append(column)  # its name is unknown, and will be asked about
    is_refusal = any(map(headings.speaks_of_refusing, grids))
    if is_refusal or (len(grids) > 1 and _filled_together(table, list(grids.values()))):
        options = {question or "plain": quoted(question or "No question") for question in grids}
        answer = table.ask(
            "grid",
            table.heading_place(scores[0]),
            f"Which question with a column for each {names.noun} holds the preferences?",
            options | ({"all": "All, on one scale"} if len(grids) > 1 else {"none": "None"}),
        )
        chosen = answer or next(iter(options))
        for question in [each for each in grids if chosen not in (each or "plain", "all")]:
            for column in grids.pop(question):
                table.assign(column, Role.LEAVE_OUT)
    for column in (column for each in grids.values() for column in each):
        table.assign(column, Role.SCORE)

    taken = table.columns_of(Role.SCORE)
    on_the_scale = {text for column in taken for text in table.values[column]}
    for column in table.free_columns():
        values = table.values[column]
        is_among_them = bool(taken) and taken[0] < column < taken[-1]
        looks_alike = values.keys() <= on_the_scale or all(map(plain_choice_number, values))
        if values and column not in table.meanings and (is_among_them or looks_alike):
            table.ask_role(
                column,
                f"The column {quoted(table.keys[column])} looks like those around it, "
                f"but its heading names no {names.noun}. What is it?",
                Role.SCORE,
                Role.KEEP,
            )


def _filled_together(table: Table, groups: list[list[int]]) -> bool:
    """A form that branches has several sets of columns, of which each person fills one."""
    return any(sum(any(map(row.cell, group)) for group in groups) > 1 for row in table.body)


def _question_rivals(table: Table, names: References) -> None:
    """Two columns that each claim to be somebody's first choice, or their whole list."""
    numbered = table.choice_columns()
    first: dict[int, list[int]] = {}
    for column in sorted(numbered, key=lambda at: at not in table.corrected):
        rivals = first.setdefault(numbered[column], [])
        if column not in table.corrected and _differs(table, column, rivals, names):
            table.ask_role(
                column,
                f"The columns {quoted(table.keys[rivals[0]])} and {quoted(table.keys[column])} "
                "seem to hold the same choice, but they differ. What is the second?",
                choice_role(max(numbered.values()) + 1),
                choice_role(numbered[column]),
                Role.KEEP,
            )
        else:
            rivals.append(column)
    others = list(numbered)
    for column in sorted(table.columns_of(Role.LIST), key=lambda at: at not in table.corrected):
        if column not in table.corrected and _differs(table, column, others, names):
            table.ask_role(
                column,
                f"The column {quoted(table.keys[column])} lists {names.noun}s, but "
                f"{quoted(table.keys[others[0]])} holds preferences too. What is it?",
                Role.LIST,
                Role.KEEP,
            )
        else:
            others.append(column)


def _differs(table: Table, column: int, others: list[int], names: References) -> bool:
    return any(
        (names.matches(cell) or cell) != (names.matches(other) or other)
        for row in (table.body if others else ())
        if (cell := row.cell(column))
        for other in filter(None, map(row.cell, others))
    )
