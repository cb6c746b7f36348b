"""Demand against places, and what it means for the allocation."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from allocation.access.coordinators import coordinator_view
from allocation.common.errors import RefusedError
from allocation.models import Round
from allocation.roster.demand import applications_in, lecturer_demand, project_demand
from allocation.roster.forecast import forecast_for

_SHOWN = 10


@coordinator_view
@require_safe
def demand(request: HttpRequest, round_: Round) -> HttpResponse:
    applications = applications_in(round_)
    projects = [each for each in project_demand(round_, applications) if not each.withdrawn]
    lecturers = [each for each in lecturer_demand(round_, applications) if not each.withdrawn]
    context = {
        "round": round_,
        "contested": sorted(projects, key=lambda each: each.places - each.firsts)[:_SHOWN],
        "busiest": sorted(lecturers, key=lambda each: each.spare)[:_SHOWN],
        "most_firsts": max((each.firsts for each in projects), default=0),
        "most_wanted": max((each.wanted for each in lecturers), default=0),
        "too_few": [each for each in projects if each.places and each.applicants < each.minimum],
    }
    try:
        context["forecast"] = forecast_for(round_)
    except RefusedError as error:
        context["problem"] = str(error)
    return render(request, "roster/demand.html", context)
