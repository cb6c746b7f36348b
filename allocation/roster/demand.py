"""Demand against places, for each project and lecturer. The query counts are fixed."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from django.db.models import Count, Q, QuerySet

from allocation.models import Choice, Ranking, Round
from allocation.models.participants import ProjectQuerySet

Application = tuple[int, int, int, bool]
"""The keys of a student, a project and its lecturer, and whether it is in their first tier."""


@dataclass(frozen=True, slots=True)
class ProjectDemand:
    pk: int
    code: str
    title: str
    places: int
    lecturer_pk: int
    lecturer_code: str
    lecturer_name: str
    withdrawn: bool
    """Or its lecturer is."""
    applicants: int
    firsts: int
    """The applicants who have it in their first tier."""


@dataclass(frozen=True, slots=True)
class LecturerDemand:
    pk: int
    code: str
    name: str
    email: str
    load: int
    withdrawn: bool
    projects: int
    places: int
    applicants: int
    firsts: int
    ranked: int


def project_demand(
    round_: Round, applications: list[Application] | None = None
) -> list[ProjectDemand]:
    applications = applications or applications_in(round_)
    applicants = Counter([project for _, project, _, _ in applications])
    firsts = Counter([project for _, project, _, is_first in applications if is_first])
    rows = round_.projects.annotate(gone=~Q(pk__in=round_.projects.offered())).values_list(
        "pk", "code", "title", "places", "lecturer", "lecturer__code", "lecturer__name", "gone"
    )
    return [ProjectDemand(*row, applicants[row[0]], firsts[row[0]]) for row in rows]


def lecturer_demand(
    round_: Round, applications: list[Application] | None = None
) -> list[LecturerDemand]:
    applications = applications or applications_in(round_)
    applied = {(student, lecturer) for student, _, lecturer, _ in applications}
    put_first = {(student, lecturer) for student, _, lecturer, first in applications if first}
    applicants, firsts = (Counter(pk for _, pk in each) for each in (applied, put_first))
    offered = defaultdict(list)
    for lecturer, places in round_.projects.offered().values_list("lecturer", "places"):
        offered[lecturer].append(places)
    rankings = Ranking.objects.filter(lecturer__round=round_).order_by()
    ranked = Counter(dict(rankings.values_list("lecturer").annotate(Count("pk"))))
    return [
        LecturerDemand(
            *(pk, code, name, email, load, withdrawn),
            *(len(offered[pk]), sum(offered[pk])),
            *(applicants[pk], firsts[pk], ranked[pk]),
        )
        for pk, code, name, email, load, withdrawn in round_.lecturers.values_list(
            "pk", "code", "name", "email", "load", "withdrawn"
        )
    ]


def applications_in(round_: Round) -> list[Application]:
    rows = Choice.objects.filter(student__round=round_, student__withdrawn=False).order_by("tier")
    first_tier: dict[int, int] = {}  # not always 1: a removed project leaves a gap
    columns = ("student", "project", "project__lecturer", "tier")
    return [
        (student, project, lecturer, first_tier.setdefault(student, tier) == tier)
        for student, project, lecturer, tier in rows.values_list(*columns)
    ]


def applications_among(projects: ProjectQuerySet) -> QuerySet[Choice]:
    """The choices that a run would consider."""
    return Choice.objects.filter(project__in=projects.offered(), student__withdrawn=False)
