"""Whom a round's people should ask."""

from django.db.models import QuerySet

from allocation.access.coordinators import in_charge_of
from allocation.models import Coordinator, Round
from allocation.site.lookups import built_once
from allocation.site.rendering.fragments import fragment


def contact(round_: Round) -> str:
    people = () if round_.contact else tuple(_acting_in(round_.pk))
    return fragment("portal/_contact.html", {}, contact=round_.contact, people=people)


@built_once
def _acting_in(round_id: int) -> QuerySet[Coordinator, tuple[str, str]]:
    acting = in_charge_of(round_id).filter(user__is_active=True)
    return acting.values_list("user__name", "user__email")
