"""The list that a student or a lecturer is working on, beside the one that counts."""

from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from allocation.catalogue.cards import Card
from allocation.common.errors import RefusedError
from allocation.common.locking import locked
from allocation.domain import ordering
from allocation.domain.ordering import Order
from allocation.domain.ranks import BELOW, is_below
from allocation.models import Choice, Draft, Extension, Lecturer, Participant, Stage, Student
from allocation.roster import vacancies
from allocation.roster.demand import applications_among
from allocation.roster.live_lists import LiveList, barred_in, live_list_of, order_from
from allocation.roster.partners import members_by_student, members_of
from allocation.site.lookups import Lookup, fetched_together, refresh_and_lock, row_where
from allocation.site.statements import delete_where, insert_one, update_where
from allocation.stages.windows import Window, list_window

UNRANKED = 0
"""In a lecturer's order, it stands for all the applicants who are not there by name."""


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


@dataclass(frozen=True)
class StudentsList(ListState):
    live: LiveList
    partners: list[Student]
    lost_from_draft: list[int]

    def places_on(self, card: Card) -> int:
        return card.places if self.live.free is None else self.live.free.get(card.pk, 0)


def state_of(person: Participant) -> ListState:
    if isinstance(person, Student):
        return list_of(person)
    groups = members_by_student(person.round)
    allowed = dict.fromkeys((*applicants_of(person, groups), UNRANKED), person.pk)
    counting = order_of_ranks(ranks_of(person, groups), allowed)
    working, saved_at = _working(_draft_of(person), counting, allowed)
    return ListState(list_window(person), allowed, counting, working, saved_at)


def lookups_for(student: Student) -> list[Lookup]:
    """What `list_of` reads for any student."""
    own = ((model, "student_id", student.pk) for model in (Choice, Draft, Extension))
    return [*own, (Stage, "round_id", student.round_id)]


def list_of(student: Student) -> StudentsList:
    with fetched_together(*lookups_for(student)):
        window, members, draft = list_window(student), members_of(student), _draft_of(student)
        free = vacancies.free_places(student.round) if window.is_second_round else None
        live = live_list_of(student, members, free)
    working, saved_at = _working(draft, live.counting, live.allowed)
    drafted = ordering.members(draft.tiers) if draft else []
    return StudentsList(
        *(window, live.allowed, live.counting, working, saved_at),
        live=live,
        partners=[each for each in members if each is not student],
        lost_from_draft=[pk for pk in drafted if pk not in live.allowed and pk not in live.losses],
    )


def _working(
    draft: Draft | None, counting: Order, allowed: Container[int]
) -> tuple[Order, datetime | None]:
    working = ordering.restricted(draft.tiers if draft else counting, allowed)
    differs = draft and not ordering.same(working, ordering.restricted(counting, allowed))
    return working, draft.saved_at if draft and differs else None


def _draft_of(person: Participant) -> Draft | None:
    return row_where(Draft, f"{person.role}_id", person.pk)


def applications_to(lecturer: Lecturer) -> QuerySet[Choice]:
    return applications_among(lecturer.projects.all())


def live_applications_to(lecturer: Lecturer) -> list[tuple[int, int]]:
    """(student, project), in the order of the projects."""
    applications = applications_to(lecturer)
    barred = barred_in(lecturer.round, applications)
    pairs = applications.order_by("project").values_list("student", "project")
    return [pair for pair in pairs if pair not in barred]


def applicants_of(lecturer: Lecturer, groups: Mapping[int, list[int]]) -> set[int]:
    """`groups` is `members_by_student`: a joint application is known by its first member."""
    return {groups[pk][0] if pk in groups else pk for pk, _ in live_applications_to(lecturer)}


def ranks_of(lecturer: Lecturer, groups: Mapping[int, list[int]]) -> dict[int, int]:
    """By applicant, best first. A joint application has its best member's rank, if any."""
    stored = dict(lecturer.rankings.order_by("rank", "pk").values_list("student", "rank"))
    ranks: dict[int, int] = {}
    for pk, rank in stored.items():
        members = groups.get(pk, [pk])
        if not is_below(rank) or all(each in stored for each in members):
            ranks.setdefault(members[0], rank)
    return ranks


def order_of_ranks(ranks: Mapping[int, int], allowed: Container[int]) -> Order:
    """With `UNRANKED` in its place, if any applicant comes below it."""
    has_below = any(is_below(rank) and pk in allowed for pk, rank in ranks.items())
    return order_from([*ranks.items(), *([(UNRANKED, BELOW - 0.5)] if has_below else [])])


def ranks_of_order(order: Order) -> dict[int, int]:
    """Whoever is tied with `UNRANKED` is one of them."""
    order = ordering.restricted(order, set(ordering.members(order)))
    cut = next((at for at, tier in enumerate(order) if UNRANKED in tier), len(order))
    numbered = (*enumerate(order[:cut], 1), *enumerate(order[cut + 1 :], BELOW))
    return {pk: rank for rank, tier in numbered for pk in tier}


@contextmanager
def editing(person: Participant, *, locks_round: bool = False) -> Iterator[ListState]:
    """A transaction in which the stage is open, and no other tab can change this person's list."""
    is_shared = isinstance(person, Student) and person.joint_application
    with locked(person.round) if locks_round or is_shared else transaction.atomic():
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
    column = f"{person.role}_id"
    if order is None:
        delete_where(Draft, column, person.pk)
    elif not update_where(Draft, {column: person.pk}, tiers=order, saved_at=timezone.now()):
        insert_one(Draft(**{column: person.pk}, tiers=order))
