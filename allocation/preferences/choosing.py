"""A student submits their list, under the round's rules."""

import secrets
from collections import Counter
from collections.abc import Iterator, Sequence

from django.conf import settings
from django.utils import timezone

from allocation.common import audit
from allocation.common.errors import RefusedError
from allocation.common.locking import locked, record_new_list
from allocation.domain import ordering
from allocation.domain.ordering import Order
from allocation.domain.text import counted, join_tie
from allocation.mail import outbox
from allocation.models import Round, Source, Student
from allocation.preferences import letters, lists
from allocation.preferences.lists import ListState
from allocation.roster.editing import set_choices
from allocation.roster.known_projects import projects_of
from allocation.roster.partners import members_of
from allocation.roster.responses import has_chosen_since


class RulesError(RefusedError):
    def __init__(self, problems: list[str]) -> None:
        super().__init__(" ".join(problems))
        self.problems = problems


def least_for(round_: Round, state: ListState) -> int:
    """The round's minimum, or as many as this student can list within its other rules."""
    possible = len(state.allowed)
    if limit := round_.most_per_lecturer:
        possible = sum(min(count, limit) for count in Counter(state.allowed.values()).values())
    return min(round_.least_choices, possible)


def describe_rules(round_: Round, state: ListState) -> str:
    least, most = least_for(round_, state), round_.most_choices
    if most:
        length = (
            counted(most, "project")
            if least == most
            else f"{least:,} to {counted(most, 'project')}"
        )
    else:
        length = f"at least {counted(least, 'project')}"
    limit = round_.most_per_lecturer
    each = f", with at most {limit:,} from one lecturer" if limit else ""
    ties = "Tie any that you like equally." if round_.ties_allowed else "Ties are not allowed."
    return f"List {length}{each}. {ties}"


def has_submitted(student: Student, state: ListState) -> bool:
    """Whether a list counts for the stage in hand. A second round asks for a new one."""
    if state.window.stage and state.window.is_second_round:
        return has_chosen_since(student, state.window.stage.opened_at)
    return bool(state.counting)


def _broken_rules(round_: Round, state: ListState, order: Order) -> Iterator[str]:
    listed = ordering.members(order)
    usable = {pk for pk in listed if pk in state.allowed}
    if len(set(listed)) < len(listed):
        yield "A project was in your list twice. Its first place is kept: check the list."
    if len(usable) < len(set(listed)):
        yield "A project in your list is not open to you, and has been taken out: check the list."
    if len(usable) < (least := least_for(round_, state)):
        yield f"List at least {counted(least, 'project')}. Add {least - len(usable):,} more."
    if (most := round_.most_choices) and len(usable) > most:
        yield f"List at most {counted(most, 'project')}. Remove {len(usable) - most:,}."
    if not round_.ties_allowed and any(len(tier) > 1 for tier in order):
        yield "This round does not allow ties. Give each project a position of its own."
    if limit := round_.most_per_lecturer:
        by_lecturer = Counter(state.allowed[pk] for pk in usable)
        over = [pk for pk, count in by_lecturer.items() if count > limit]
        for lecturer in round_.lecturers.filter(pk__in=over):
            yield (
                f"List at most {counted(limit, 'project')} by {lecturer.name or lecturer.code}. "
                f"Remove {by_lecturer[lecturer.pk] - limit:,}."
            )


def submit_choices(student: Student, order: Order, bases: Sequence[Order]) -> None:
    """Replaces the whole list. Sent twice, it makes one receipt."""
    round_ = student.round
    with locked(round_), lists.editing(student) as state:
        state.require_current(order, bases)
        if problems := list(_broken_rules(round_, state, order)):
            raise RulesError(problems)
        _discard_drafts(student)
        is_repeat = student.preferences_source == Source.ONLINE and has_submitted(student, state)
        if not (is_repeat and ordering.same(order, state.counting)):
            store_list(student, order, Source.ONLINE)


def adopt_draft(student: Student) -> None:
    """The coordinator makes a draft count, whatever the deadline and the rules."""
    with locked(student.round):
        state = lists.state_of(student)
        if state.draft_saved_at is None or not state.working:
            raise RefusedError("There is no draft to use: it was submitted, emptied or discarded.")
        _discard_drafts(student)
        store_list(student, state.working, Source.COORDINATOR)


def _discard_drafts(student: Student) -> None:
    for member in members_of(student):
        lists.set_draft(member, None)


def store_list(student: Student, order: Order, source: Source) -> None:
    """For the student and their partners, who each get the receipt. Call inside `locked`."""
    round_, members = student.round, members_of(student)
    receipt = secrets.token_hex(4).upper() if source is Source.ONLINE else ""
    projects = projects_of(round_)
    tiers = [[projects[pk] for pk in tier] for tier in order]
    listed = ", ".join(join_tie(project.code for project in tier) for tier in tiers)
    for member in members:
        set_choices(member, order, source, receipt)
        if source is not Source.ONLINE:
            audit.log(
                round_, f"Made the draft of student {member.code} count", listed, about=member
            )
        else:
            with audit.acting_as(member):
                by = "" if member is student else f", by student {student.code}"
                audit.log(round_, f"Submitted choices, receipt {receipt}{by}", listed)
    record_new_list(round_)
    if receipt and settings.SENDS_MAIL:  # otherwise the page is the receipt
        receipts = [
            letters.receipt(member, tiers, timezone.now(), is_shared=len(members) > 1)
            for member in members
            if member.email
        ]
        outbox.queue_letters(round_, f"receipt {receipt}", receipts)
