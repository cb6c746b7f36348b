"""A rough sign of demand. Exact figures would invite tactics, and could give a classmate away."""

from collections.abc import Mapping
from datetime import datetime
from enum import StrEnum

from django.db.models import Count, Q

from allocation.models import Choice, Round

_FEW = 100  # so many keys are cheaper to name than to count everything


class Interest(StrEnum):
    QUIET = "Quiet"
    """It is in fewer lists than it has places."""
    WANTED = "In demand"
    OVERSUBSCRIBED = "Oversubscribed"
    """More have put it first than it has places."""


def interest_in(
    round_: Round, places: Mapping[int, int], since: datetime | None = None
) -> dict[int, Interest]:
    """For the projects in `places`, by lists submitted `since`. Empty unless the round shows it."""
    if not round_.demand_shown or not places:
        return {}
    choices = Choice.objects.filter(
        student__round=round_, student__withdrawn=False, student__pin=None
    )
    if since:
        choices = choices.filter(student__preferences_saved_at__gte=since)
    if len(places) <= _FEW:
        choices = choices.filter(project__in=places)
    rows = choices.order_by().values_list("project")
    counts = {
        pk: (lists, firsts)
        for pk, lists, firsts in rows.annotate(
            lists=Count("pk"), firsts=Count("pk", filter=Q(tier=1))
        )
    }
    return {pk: _interest(room, *counts.get(pk, (0, 0))) for pk, room in places.items()}


def _interest(places: int, lists: int, firsts: int) -> Interest:
    if firsts > places:
        return Interest.OVERSUBSCRIBED
    return Interest.QUIET if lists < places else Interest.WANTED
