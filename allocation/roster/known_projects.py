"""A round's projects, which every student's request needs, kept in memory until they change.

What this returns is shared between threads: read it, and never change or save it.
"""

from collections.abc import Mapping
from functools import lru_cache
from uuid import UUID

from allocation.domain.round_data import is_open_to
from allocation.models import CoSupervisor, Lecturer, Project, Round, Student


def projects_of(round_: Round) -> Mapping[int, Project]:
    """All of them, by primary key, each with its lecturer."""
    return _projects(round_.pk, round_.projects_stamp)[0]


def co_supervisors_in(round_: Round) -> Mapping[int, list[Lecturer]]:
    """By the primary key of each project that has any."""
    return _co_supervisors(round_.pk, round_.projects_stamp)


def projects_open_to(student: Student) -> Mapping[int, int]:
    """Each one's primary key, to its lecturer's."""
    return _open_to(student.round_id, student.round.projects_stamp, student.programme)


@lru_cache(maxsize=8)
def _projects(round_id: int, stamp: UUID) -> tuple[dict[int, Project], set[int]]:
    rows = Project.objects.filter(round=round_id).select_related("lecturer")
    offered = rows.choosable().values_list("pk", flat=True)
    return {each.pk: each for each in rows.defer("lecturer__seen_applicants")}, set(offered)


@lru_cache(maxsize=8)
def _co_supervisors(round_id: int, stamp: UUID) -> dict[int, list[Lecturer]]:
    rows = CoSupervisor.objects.filter(project__round=round_id, lecturer__withdrawn=False)
    found: dict[int, list[Lecturer]] = {}
    for each in rows.select_related("lecturer").defer("lecturer__seen_applicants"):
        found.setdefault(each.project_id, []).append(each.lecturer)
    return found


@lru_cache(maxsize=128)
def _open_to(round_id: int, stamp: UUID, programme: str) -> dict[int, int]:
    projects, offered = _projects(round_id, stamp)
    return {
        pk: each.lecturer_id
        for pk, each in projects.items()
        if pk in offered and is_open_to(each.programmes, programme)
    }
