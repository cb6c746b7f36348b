"""Browsing the students, projects and lecturers."""

import math
from collections import defaultdict
from operator import attrgetter
from typing import Any

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from allocation.access.coordinators import coordinator_view
from allocation.common.listing import list_rows
from allocation.domain.round_data import tiers_by_score
from allocation.models import Choice, Round
from allocation.roster.demand import lecturer_demand, project_demand

_WITHDRAWN = {"withdrawn": ("Withdrawn", attrgetter("withdrawn"))}


@coordinator_view
@require_safe
def students(request: HttpRequest, round_: Round) -> HttpResponse:
    counted = round_.students.annotate(chosen=Count("choices")).order_by("pk")
    rows: Any = counted.values_list(
        "pk",
        "code",
        "name",
        "email",
        "programme",
        "chosen",
        "withdrawn",
        "joint_application",
        named=True,
    )
    listing = list_rows(
        request,
        rows := list(rows),
        text=attrgetter("code", "name", "email", "programme", "joint_application"),
        filters={
            "no-choices": ("With no choices", lambda row: not row.chosen and not row.withdrawn),
            **_WITHDRAWN,
        },
        sorts={name: attrgetter(name) for name in ("code", "name", "programme", "chosen")},
    )
    chosen = defaultdict(list)
    on_page = Choice.objects.filter(student__in=[row.pk for row in listing.page])
    for student, project, tier in on_page.values_list("student", "project__code", "tier"):
        chosen[student].append((project, tier))
    context = {
        "round": round_,
        "listing": listing,
        "shown": _in_use(rows, "joint_application"),
        "rows": [(row, tiers_by_score(chosen[row.pk])) for row in listing.page],
    }
    return render(request, "roster/students.html", context)


@coordinator_view
@require_safe
def projects(request: HttpRequest, round_: Round) -> HttpResponse:
    listing = list_rows(
        request,
        rows := project_demand(round_),
        text=lambda row: (
            row.code,
            row.title,
            row.lecturer_code,
            row.lecturer_name,
            *row.co_supervisors,
            *row.extra.values(),
        ),
        filters={
            "not-chosen": ("Chosen by nobody", lambda row: not row.applicants),
            "contested": ("More 1st choices than places", lambda row: row.firsts > row.places),
            **_WITHDRAWN,
        },
        sorts={
            name: attrgetter(name) for name in ("code", "title", "places", "applicants", "firsts")
        }
        | {"lecturer": lambda row: row.lecturer_name or row.lecturer_code},
    )
    context = {"round": round_, "listing": listing, "shown": _in_use(rows, "minimum")}
    return render(request, "roster/projects.html", context)


@coordinator_view
@require_safe
def lecturers(request: HttpRequest, round_: Round) -> HttpResponse:
    columns = ("code", "name", "projects", "places", "applicants", "firsts", "ranked")
    listing = list_rows(
        request,
        rows := lecturer_demand(round_),
        text=attrgetter("code", "name", "email"),
        filters={"not-ranking": ("With no ranking", lambda row: not row.ranked), **_WITHDRAWN},
        sorts={name: attrgetter(name) for name in columns}
        | {"load": lambda row: math.inf if row.load is None else row.load},
    )
    shown = _in_use(rows, "minimum", "most_projects")
    context = {"round": round_, "listing": listing, "shown": shown}
    return render(request, "roster/lecturers.html", context)


def _in_use(rows: list[Any], *columns: str) -> set[str]:
    """A rule's column is shown only in a round that uses it."""
    return {name for name in columns if any(getattr(row, name) for row in rows)}
