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
from allocation.models import Choice, Round, Source, Student
from allocation.preferences import letters, lists
from allocation.preferences.lists import ListState
from allocation.roster.known_projects import projects_of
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
        student.drafts.all().delete()
        is_repeat = student.preferences_source == Source.ONLINE and has_submitted(student, state)
        if not (is_repeat and ordering.same(order, state.counting)):
            _store(student, order, Source.ONLINE)


def adopt_draft(student: Student) -> None:
    """The coordinator makes a draft count, whatever the deadline and the rules."""
    with locked(student.round):
        state = lists.state_of(student)
        if state.draft_saved_at is None or not state.working:
            raise RefusedError("There is no draft to use: it was submitted, emptied or discarded.")
        student.drafts.all().delete()
        _store(student, state.working, Source.COORDINATOR)


def _store(student: Student, order: Order, source: Source) -> None:
    round_, now = student.round, timezone.now()
    student.choices.all().delete()
    Choice.objects.bulk_create(
        Choice(student=student, project_id=pk, tier=number)
        for number, tier in enumerate(order, start=1)
        for pk in tier
    )
    student.preferences_source, student.preferences_saved_at = source, now
    student.receipt = secrets.token_hex(4).upper() if source is Source.ONLINE else ""
    student.save(update_fields=["preferences_source", "preferences_saved_at", "receipt"])
    record_new_list(round_)

    projects = projects_of(round_)
    tiers = [[projects[pk] for pk in tier] for tier in order]
    listed = ", ".join(join_tie(project.code for project in tier) for tier in tiers)
    if source is not Source.ONLINE:
        audit.log(round_, f"Made the draft of student {student.code} count", listed, about=student)
        return
    audit.log(round_, f"Submitted choices, receipt {student.receipt}", listed, about=student)
    if settings.SENDS_MAIL and student.email:  # otherwise the page is the receipt
        letter = letters.receipt(student, tiers, now)
        outbox.queue_letters(round_, f"receipt {student.receipt}", [letter])
