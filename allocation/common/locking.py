"""Changing a round safely: the lock, and the revision that tells of each change."""

from collections.abc import Iterator
from contextlib import contextmanager
from uuid import uuid4

from django.db import transaction

from allocation.common.consequences import end_misaddressed_links, follow_places
from allocation.domain.round_data import CohortOrder, OrderKind
from allocation.models import Round


@contextmanager
def locked(round_: Round) -> Iterator[None]:
    """A transaction in which `round_` is fresh and nobody else can change its data."""
    with transaction.atomic():
        round_.refresh_from_db(from_queryset=Round.objects.select_for_update())
        yield


def record_change(round_: Round) -> None:
    """Call inside `locked` after any change to what a run freezes."""
    end_misaddressed_links(round_)
    follow_places(round_)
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
