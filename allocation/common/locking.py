"""Changing a round safely: the lock, and the revision that tells of each change."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any
from uuid import uuid4

from django.db import connection, transaction

from allocation.common.consequences import end_misaddressed_links, follow_places
from allocation.domain.round_data import CohortOrder, OrderKind
from allocation.models import Choice, Round
from allocation.site.lookups import refresh_and_lock_wholly
from allocation.site.sqlite import round_locks
from allocation.site.sqlite.turns import would_hold_up_others
from allocation.site.sqlite.working_aside import aside
from allocation.site.statements import save_fields

LARGE_ROUND = 10_000
"""In people, projects and choices. Below it, no job is worth a copy of the database."""


@contextmanager
def locked(round_: Round) -> Iterator[None]:
    """A transaction in which `round_` is fresh and nobody else can change its data."""
    has_own_lock = not connection.in_atomic_block and round_locks.has_lock(round_.pk)
    with round_locks.holding(round_.pk) if has_own_lock else nullcontext(), transaction.atomic():
        refresh_and_lock_wholly(round_)
        yield


@contextmanager
def locked_for_long(round_: Round, *, rows: int = 0) -> Iterator[None]:
    """`locked`, for work that grows with the round. Other rounds need not wait for it.

    `rows` is how many it will have, if that may be more than now.
    """
    if not is_too_large_to_lock(round_, rows):
        with locked(round_):
            yield
        return
    with round_locks.holding(round_.pk), aside(round_.pk), locked(round_):
        yield


@contextmanager
def reading(round_: Round) -> Iterator[None]:
    """`locked`, for work that only reads. On SQLite it sees one instant, and nobody waits."""
    if not would_hold_up_others():
        with locked(round_):
            yield
        return
    connection.ensure_connection()
    database: Any = connection
    usual, database.transaction_mode = database.transaction_mode, "DEFERRED"
    try:
        with transaction.atomic():
            round_.refresh_from_db()
            yield
    finally:
        database.transaction_mode = usual


def is_too_large_to_lock(round_: Round, rows: int = 0) -> bool:
    """Whether one transaction over all of it would keep other rounds waiting for long."""
    return would_hold_up_others() and (rows > LARGE_ROUND or _is_large(round_))


def _is_large(round_: Round) -> bool:
    choices = Choice.objects.filter(student__round=round_)
    tables = (round_.students, round_.projects, round_.lecturers, choices)
    return sum(each.count() for each in tables) > LARGE_ROUND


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
    save_fields(round_, "revision")


def cohort_order_of(round_: Round) -> CohortOrder | None:
    if not round_.order_kind:
        return None
    return CohortOrder(OrderKind(round_.order_kind), round_.order_column)


def set_cohort_order(round_: Round, order: CohortOrder | None) -> None:
    round_.order_kind, round_.order_column = (order.kind.value, order.column) if order else ("", "")
