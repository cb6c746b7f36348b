"""A student's pages."""

from operator import attrgetter
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST, require_safe

from allocation.formats import ordering
from allocation.formats.ordering import Order
from allocation.forms.student import OwnProjectForm
from allocation.models import Student, StudentProposal
from allocation.services import catalogue, choosing, lists, own_projects
from allocation.services.catalogue import Offer
from allocation.services.known_projects import projects_of
from allocation.services.publishing import outcome_of
from allocation.site.lookups import row_where
from allocation.views.listing import Listing, list_rows
from allocation.views.participant import ranker
from allocation.views.participant.access import page, student_view
from allocation.views.replies import attempt, posted, succeeds

_PROJECTS_PER_PAGE = 20


def _proposal_of(student: Student) -> StudentProposal | None:
    return row_where(StudentProposal, "student_id", student.pk)


@student_view
@require_safe
def home(request: HttpRequest, student: Student) -> HttpResponse:
    state = lists.state_of(student)
    projects = projects_of(student.round)
    counting = ordering.restricted(state.counting, projects)
    context = {
        "state": state,
        "window": state.window,
        "submitted": choosing.has_submitted(student, state),
        "counting": [[projects[pk] for pk in tier] for tier in counting],
        "outcome": outcome_of(student),
        "proposal": _proposal_of(student),
    }
    return page(request, student, "home", context)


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
        "ties_allowed": student.round.ties_allowed,
        "dropped": not state.window.is_second_round
        and not state.allowed.keys() >= set(ordering.members(state.counting)),
    }
    return page(request, student, "choose", context)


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


@student_view
def own_project(request: HttpRequest, student: Student) -> HttpResponse:
    if not student.round.own_projects_allowed:
        raise Http404
    if "take_back" in request.POST:
        attempt(
            request, lambda: own_projects.take_back_own(student), "Your proposal is taken back."
        )
        return redirect(student)
    proposal = _proposal_of(student)
    form = OwnProjectForm(posted(request), student.round, proposal)
    if succeeds(form, lambda: own_projects.propose_own(student, **form.cleaned_data)):
        messages.success(request, "Your proposal is with the lecturer.")
        return redirect(student)
    return page(request, student, "own_project", {"form": form, "proposal": proposal})
