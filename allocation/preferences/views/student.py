"""A student browses the projects and makes their list."""

from operator import attrgetter
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from allocation.access.participants import page, student_view
from allocation.common.listing import Listing, list_rows
from allocation.domain import ordering
from allocation.domain.ordering import Order
from allocation.models import Student
from allocation.preferences import catalogue, choosing, lists
from allocation.preferences.catalogue import Offer
from allocation.preferences.views import ranker
from allocation.roster.partners import partners_of

_PROJECTS_PER_PAGE = 20


@student_view
def choose(request: HttpRequest, student: Student) -> HttpResponse:
    def submit(order: Order, bases: list[Order]) -> HttpResponse:
        choosing.submit_choices(student, order, bases)
        messages.success(request, "Your list is submitted. This page is your receipt.")
        return redirect(student)

    setback = ranker.take_post(request, student, submit)
    if isinstance(setback, HttpResponse):
        return setback
    state = lists.state_of(student)
    offers = catalogue.offers_for(student, state) if catalogue.is_visible(state) else []
    shown = set(ordering.members(state.working + (setback.order or ())))
    entries = {
        each.pk: ranker.Entry(each.pk, each.name, each.detail)
        for each in offers
        if each.pk in shown
    }
    context = ranker.widget_context(state, setback, entries)
    context |= {
        "listing": _browse(request, offers, context["listed"]),
        "rules": choosing.describe_rules(student.round, state),
        "submitted": choosing.has_submitted(student, state),
        "partners": partners_of(student),
        "ties_allowed": student.round.ties_allowed,
        "dropped": not state.window.is_second_round
        and not state.allowed.keys() >= set(ordering.members(state.counting)),
    }
    return page(request, student, "preferences/choose.html", context)


def _browse(request: HttpRequest, offers: list[Offer], listed: set[int]) -> Listing[Offer]:
    filters: dict[str, tuple[str, Any]] = {
        "new": ("Not in my list", lambda each: each.pk not in listed)
    }
    if any(each.applicants is not None for each in offers):
        filters["quiet"] = ("Fewer applicants than places", attrgetter("is_quiet"))
    for pk, name in sorted(
        {(each.lecturer_pk, each.lecturer) for each in offers}, key=lambda each: each[1]
    ):
        filters[f"by-{pk}"] = (f"By {name}", lambda each, pk=pk: each.lecturer_pk == pk)
    return list_rows(
        request,
        offers,
        text=attrgetter("code", "title", "lecturer", "description"),
        filters=filters,
        per_page=_PROJECTS_PER_PAGE,
    )


save_draft = student_view(require_POST(ranker.save_draft))
