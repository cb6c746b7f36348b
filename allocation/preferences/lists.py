"""The list that a student or a lecturer is working on, beside the one that counts."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from operator import itemgetter

from django.db import transaction
from django.db.models import QuerySet

from allocation.common.errors import RefusedError
from allocation.common.locking import locked
from allocation.domain import ordering
from allocation.domain.ordering import Order
from allocation.models import Choice, Draft, Lecturer, Participant, Student
from allocation.roster import vacancies
from allocation.roster.demand import applications_among
from allocation.roster.known_projects import projects_of, projects_open_to
from allocation.roster.partners import members_by_student, members_of
from allocation.site.lookups import refresh_and_lock, row_where, rows_where
from allocation.stages.windows import Window, list_window


class StaleListError(RefusedError):
    def __init__(self) -> None:
        super().__init__("The list was changed somewhere else, so this one was not saved.")


@dataclass(frozen=True)
class ListState:
    window: Window
    allowed: Mapping[int, int]
    """What may be listed, by primary key; for a project, to its lecturer's."""
    counting: Order
    """What a run would use."""
    working: Order
    """The draft if there is one, or else the list that counts; only what is allowed."""
    draft_saved_at: datetime | None

    def require_current(self, order: Order, bases: Sequence[Order]) -> None:
        """`bases` are what the page thinks may be stored: a save's reply can get lost."""
        known = (ordering.restricted(each, self.allowed) for each in (order, *bases))
        if not any(ordering.same(each, self.working) for each in known):
            raise StaleListError


def state_of(person: Participant) -> ListState:
    window = list_window(person)
    if isinstance(person, Student):
        allowed = _projects_open_to(person, window)
        choices = rows_where(Choice, "student_id", person.pk)
        entries = sorted(((each.project_id, each.tier) for each in choices), key=itemgetter(1))
    else:
        groups = members_by_student(person.round)
        allowed = dict.fromkeys(applicants_of(person, groups), person.pk)
        entries = list(ranks_of(person, groups).items())
    counting = tuple(tuple(pk for pk, _ in tier) for _, tier in groupby(entries, itemgetter(1)))
    draft = _draft_of(person)
    working = ordering.restricted(draft.tiers if draft else counting, allowed)
    differs = not ordering.same(working, ordering.restricted(counting, allowed))
    saved_at = draft.saved_at if draft and differs else None
    return ListState(window, allowed, counting, working, saved_at)


def _draft_of(person: Participant) -> Draft | None:
    return row_where(Draft, f"{person.role}_id", person.pk)


def applications_to(lecturer: Lecturer) -> QuerySet[Choice]:
    return applications_among(lecturer.projects.all())


def applicants_of(lecturer: Lecturer, groups: Mapping[int, list[int]]) -> set[int]:
    """`groups` is `members_by_student`: a joint application is known by its first member."""
    students = applications_to(lecturer).order_by().values_list("student", flat=True)
    return {groups[pk][0] if pk in groups else pk for pk in students}


def ranks_of(lecturer: Lecturer, groups: Mapping[int, list[int]]) -> dict[int, int]:
    """By applicant, best first. A joint application has its best member's rank."""
    ranks: dict[int, int] = {}
    for pk, rank in lecturer.rankings.order_by("rank", "pk").values_list("student", "rank"):
        ranks.setdefault(groups[pk][0] if pk in groups else pk, rank)
    return ranks


def _projects_open_to(student: Student, window: Window) -> Mapping[int, int]:
    allowed, members = projects_open_to(student), members_of(student)
    if len(members) > 1:
        projects, theirs = projects_of(student.round), list(map(projects_open_to, members))
        allowed = {
            pk: lecturer
            for pk, lecturer in allowed.items()
            if projects[pk].places >= len(members) and all(pk in each for each in theirs)
        }
    if not window.is_second_round:
        return allowed
    free = vacancies.free_places(student.round)
    return {pk: lecturer for pk, lecturer in allowed.items() if free.get(pk, 0) >= len(members)}


@contextmanager
def editing(person: Participant) -> Iterator[ListState]:
    """A transaction in which the stage is open, and no other tab can change this person's list."""
    is_shared = isinstance(person, Student) and person.joint_application
    with locked(person.round) if is_shared else transaction.atomic():
        refresh_and_lock(person)
        state = state_of(person)
        state.window.require_open()
        yield state


def save_draft(person: Participant, order: Order, bases: Sequence[Order]) -> bool:
    """Whether it differs from the list that counts. A draft may break the round's rules."""
    with editing(person) as state:
        state.require_current(order, bases)
        order = ordering.restricted(order, state.allowed)
        differs = not ordering.same(order, ordering.restricted(state.counting, state.allowed))
        for each in members_of(person) if isinstance(person, Student) else [person]:
            set_draft(each, order if differs else None)
        return differs


def set_draft(person: Participant, order: Order | None) -> None:
    if order is None:
        person.drafts.all().delete()
        return
    draft = _draft_of(person) or Draft(**{person.role: person})
    draft.tiers = order
    draft.save(update_fields=["tiers", "saved_at"] if draft.pk else None)
