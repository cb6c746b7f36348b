"""Demand against places, for each project and lecturer. The query counts are fixed."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from django.db.models import Count, Q

from allocation.models import Choice, Ranking, Round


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


def project_demand(round_: Round) -> list[ProjectDemand]:
    applicants, firsts = _count_applicants(round_, "project")
    rows = round_.projects.annotate(
        gone=Q(withdrawn=True) | Q(lecturer__withdrawn=True)
    ).values_list(
        "pk", "code", "title", "places", "lecturer", "lecturer__code", "lecturer__name", "gone"
    )
    return [ProjectDemand(*row, applicants[row[0]], firsts[row[0]]) for row in rows]


def lecturer_demand(round_: Round) -> list[LecturerDemand]:
    applicants, firsts = _count_applicants(round_, "project__lecturer")
    offered = defaultdict(list)
    for lecturer, places in round_.projects.filter(withdrawn=False).values_list(
        "lecturer", "places"
    ):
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


def _count_applicants(round_: Round, owner_field: str) -> tuple[Counter[int], Counter[int]]:
    """Each owner's distinct applicants, and those of them who put the owner first."""
    rows = Choice.objects.filter(student__round=round_, student__withdrawn=False).order_by("tier")
    first_tier: dict[int, int] = {}  # not always 1: a removed project leaves a gap
    applied, put_first = set(), set()
    for student, owner, tier in rows.values_list("student", owner_field, "tier"):
        applied.add((student, owner))
        if first_tier.setdefault(student, tier) == tier:
            put_first.add((student, owner))
    return Counter(owner for _, owner in applied), Counter(owner for _, owner in put_first)
