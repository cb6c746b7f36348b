"""Invented rounds, and what is stored in them. `Site.ask` calls these, with Django set up."""

from dataclasses import replace
from random import Random
from typing import Any

from django.test import Client
from django.urls import reverse

from accounts.models import User
from allocation.access import links
from allocation.domain.round_data import LecturerData, ProjectData, RoundData, StudentData
from allocation.models import Choice, Draft, Round, Run, Stage, Student
from allocation.solver import Family, generate
from allocation.stages import scheduling
from tests.cast import stored_round

_DESCRIPTION = (
    "**Project {}** is invented, for a benchmark. You would:\n\n"
    "- read what has been tried before\n- build a prototype\n- test it, and write it up"
)


def invented(family: Family) -> RoundData:
    instance, random = generate(family), Random(0)
    lecturers = (
        LecturerData(
            f"L{id_}",
            int(each.load or 0),
            f"Lecturer {id_}",
            f"l{id_}@example.org",
            {f"S{one}": rank for rank, tier in enumerate(each.ranking, 1) for one in tier},
        )
        for id_, each in instance.lecturers.items()
    )
    projects = (
        ProjectData(
            f"P{id_}", f"L{each.lecturer}", each.places, f"Topic {id_}", _DESCRIPTION.format(id_)
        )
        for id_, each in instance.projects.items()
    )
    students = (
        StudentData(
            f"S{id_}",
            f"Student {id_}",
            f"s{id_}@example.org",
            "Computing",
            tuple(tuple(f"P{project}" for project in tier) for tier in choices),
            {"Mark": str(random.randint(40, 90))},
        )
        for id_, choices in instance.students.items()
    )
    tables: Any = ({each.id: each for each in table} for table in (lecturers, projects, students))
    return RoundData(*tables, extra_columns=("Mark",))  # type: ignore[misc]


def _round_of(family: Family) -> Round:
    coordinator = User.objects.create(
        email="coordinator@example.org", is_administrator=True, can_create_rounds=True
    )
    round_: Round = stored_round(coordinator, invented(family))
    return round_


def coordinator_cookies() -> dict[str, str]:
    (client := Client()).force_login(User.objects.get(is_administrator=True))
    return {name: cookie.value for name, cookie in client.cookies.items()}


def open_round(students: int) -> tuple[str, list[int], dict[int, str]]:
    """Its page of runs, its projects' keys, and each student's link by their key.

    Everyone has an imported list, with so many ties that an exact run does not end.
    """
    ties = {"min_choices": 5, "max_choices": 6, "student_ties": 0.6, "lecturer_ties": 0.8}
    family = Family.of_size(students)
    round_ = _round_of(replace(family, **ties))  # type: ignore[arg-type]
    scheduling.open_stage(round_, Stage.Kind.CHOOSING, None)
    paths = {
        each.pk: reverse("personal_link", args=[links.token_of(each)])
        for each in round_.students.all()
    }
    projects = list(round_.projects.values_list("pk", flat=True))
    return reverse("runs", args=[round_.pk]), projects, paths


def run_is_going() -> bool:
    return Run.objects.filter(status=Run.Status.RUNNING, attempts=1).exists()


def submissions() -> dict[int, tuple[list[int], str]]:
    """By student, the list that counts and its receipt. A draft left over is a wrong list."""
    stored = {pk: (list[int](), each) for pk, each in Student.objects.values_list("pk", "receipt")}
    for student, project in Choice.objects.order_by("tier").values_list("student", "project"):
        stored[student][0].append(project)
    for student in Draft.objects.values_list("student", flat=True):
        del stored[student]
    return stored
