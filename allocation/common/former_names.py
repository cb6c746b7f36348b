"""Noting the names, ids and addresses that people lose, so that erasing can find them."""

from collections.abc import Iterable

from allocation.models import FormerName, Lecturer, Participant, Student

NAMING_FIELDS = ("code", "name", "email")


def remember(records: Iterable[object], now: Participant | None = None) -> None:
    """Give rows as they were before the change; `now` is whom they were merged into, if anyone."""
    FormerName.objects.bulk_create(
        FormerName(
            round_id=each.round_id,
            role=each.role,
            person=each.pk,
            merged_into=now.pk if now else None,
            **{field: getattr(each, field) for field in NAMING_FIELDS},
        )
        for each in records
        if isinstance(each, Lecturer | Student)
    )
