"""Creating and changing a round as a whole."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from uuid import uuid4

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet

from accounts.models import User
from allocation.formats.round_data import CohortOrder, OrderKind
from allocation.models import Coordinator, Round
from allocation.services import audit
from allocation.services.personal_data.leftovers import clear_leftovers


def rounds_coordinated_by(user: User) -> QuerySet[Round]:
    return Round.objects.filter(coordinators__user=user)


@transaction.atomic
def create_round(name: str, coordinator: User) -> Round:
    round_ = Round.objects.create(name=name, time_zone=settings.TIME_ZONE)
    Coordinator.objects.create(round=round_, user=coordinator)
    with audit.acting_as(coordinator):
        audit.log(round_, "Created the round")
    return round_


@contextmanager
def locked(round_: Round) -> Iterator[None]:
    """A transaction in which `round_` is fresh and nobody else can change its data."""
    with transaction.atomic():
        round_.refresh_from_db(from_queryset=Round.objects.select_for_update())
        yield


def record_change(round_: Round) -> None:
    """Call inside `locked` after any change to what a run freezes."""
    round_.revision += 1
    round_.projects_stamp = uuid4()
    round_.save()


def record_new_list(round_: Round) -> None:
    """In place of `record_change`, when only someone's choices or ranking have changed."""
    round_.revision += 1
    round_.save(update_fields=["revision"])


def cohort_order_of(round_: Round) -> CohortOrder | None:
    if not round_.order_kind:
        return None
    return CohortOrder(OrderKind(round_.order_kind), round_.order_column)


def set_cohort_order(round_: Round, order: CohortOrder | None) -> None:
    round_.order_kind, round_.order_column = (order.kind.value, order.column) if order else ("", "")


def update_round(
    round_: Round, *, name: str, time_zone: str, cohort_order: CohortOrder | None
) -> None:
    with locked(round_):
        _apply(round_, "Changed the settings", {"name": name, "time_zone": time_zone})
        if cohort_order == cohort_order_of(round_):
            round_.save()
        else:
            audit.log(
                round_, "Changed the order of unranked applicants", str(cohort_order or "Equal")
            )
            set_cohort_order(round_, cohort_order)
            record_change(round_)


def update_rules(round_: Round, rules: Mapping[str, object]) -> None:
    """Lists that are already submitted go on counting."""
    with locked(round_):
        _apply(round_, "Changed the rules", rules)
        round_.save()


def _apply(round_: Round, action: str, values: Mapping[str, object]) -> None:
    before = {name: getattr(round_, name) for name in values}
    if changes := audit.describe_changes(before, values):
        audit.log(round_, action, changes)
    for name, value in values.items():
        setattr(round_, name, value)


def delete_round(round_: Round) -> None:
    """A worker that is solving one of its runs finds the row gone, and stops."""
    with transaction.atomic():
        round_.delete()
        clear_leftovers()
