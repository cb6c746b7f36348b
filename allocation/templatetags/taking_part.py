"""Tags for the pages of those who take part online."""

from typing import Any

from django import template
from django.db.models import QuerySet

from allocation.access.coordinators import in_charge_of
from allocation.applications.signing_off import requests_in
from allocation.models import Coordinator, Lecturer, Round
from allocation.roster.known_projects import known_in
from allocation.roster.live_lists import count_dead_lists
from allocation.site.lookups import built_once
from allocation.site.rendering.fragments import fragment

register = template.Library()


@register.simple_tag
def contact(round_: Round) -> str:
    people = () if round_.contact else tuple(_acting_in(round_.pk))
    return fragment("portal/_contact.html", {}, contact=round_.contact, people=people)


@built_once
def _acting_in(round_id: int) -> QuerySet[Coordinator, tuple[str, str]]:
    acting = in_charge_of(round_id).filter(user__is_active=True)
    return acting.values_list("user__name", "user__email")


@register.filter
def signs_off(lecturer: Lecturer) -> bool:
    theirs = (each for each in known_in(lecturer.round).rows.values() if each.needs_sign_off)
    return any(each.lecturer_id == lecturer.pk for each in theirs)


@register.inclusion_tag("applications/_before_a_run.html")
def before_a_run(round_: Round) -> dict[str, Any]:
    unanswered = sum(each.is_due for each in requests_in(round_))
    return {"round": round_, "count": unanswered, "dead_lists": count_dead_lists(round_)}
