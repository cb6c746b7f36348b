"""Invented rounds, and what is stored in them. `Site.ask` calls these, with Django set up."""

from dataclasses import replace
from random import Random
from typing import Any

from django.test import Client
from django.urls import reverse

from accounts.models import User
from allocation.access import links
from allocation.applications.documents import store_document
from allocation.domain.round_data import LecturerData, ProjectData, RoundData, StudentData
from allocation.domain.run_kinds import RunKind
from allocation.files.formats.grids import SourceFile
from allocation.imports import uploading, working
from allocation.late_changes import by_hand
from allocation.models import Choice, Draft, Round, Run, Stage, Student
from allocation.proposals import own_projects, proposing
from allocation.roster import decisions
from allocation.solver import Family, Goal, Method, generate
from allocation.stages import scheduling
from tests.cast import finished_run, stored_round
from tests.full_applications import pdf_saying
from tests.marking import choose, publish_markers
from tests.online import find, open_online, publish
from tests.pages.busy_round import addresses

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


def full_round(students: int) -> dict[str, str]:
    """Every address that its coordinator has, by name: found from the routes, so none is missed.

    Run 1 is published, run 2 asks what would place more, and run 3 is changed by hand.
    """
    round_ = _round_of(Family.of_size(students))
    coordinator = User.objects.get(is_administrator=True)
    student, lecturer = find(round_, "S1"), find(round_, "L1")
    decisions.veto(find(round_, "S2"), find(round_, "P1"), "An invented reason")
    decisions.pin(find(round_, "S3"), find(round_, "P2"), "An invented reason")
    first = finished_run(round_, method=Method.APPROX, goal=Goal.SIZE)
    publish(first)
    choose(round_)
    publish_markers(round_)
    quick = {"method": Method.APPROX, "goal": Goal.SIZE, "time_limit": 2}
    finished_run(round_, kind=RunKind.GAINS, basis=first, **quick)
    state = by_hand.workbench_for(first).state
    placed = next(id_ for id_, to in first.allocation.placements.items() if to and id_ != "S3")
    by_hand.apply_moves(first, coordinator, {placed: None}, "An invented reason", state)

    allowed = ("approval_required", "vetoes_allowed", "own_projects_allowed", "demand_shown")
    open_online(round_, "proposing", "choosing", "ranking", **dict.fromkeys(allowed, True))
    proposing.propose(lecturer, proposing.Details("An invented project", "", 1, []), None)
    own_projects.propose_own(student, lecturer, "An invented idea", "")
    store_document(student, pdf_saying("An invented CV"))
    imported = _previewed(round_, coordinator, "Renamed")
    uploading.confirm_upload(imported, coordinator, imported.preview["digest"])
    working.work_on_upload(imported.pk)
    _previewed(round_, coordinator, "Student")

    found = {name: path for name, path in addresses(round_).items() if path.startswith("/rounds/")}
    runs = found["runs"]
    return found | {
        "home": "/",
        "students, searched": f"{found['students']}?q=student+9&sort=-name",
        "stage, ranking": found["stage"].replace("choosing", "ranking"),
        "stage, proposing": found["stage"].replace("choosing", "proposing"),
        "personal_data, searched": f"{found['personal_data']}?q=S1",
        "run_detail, gains": f"{runs}2/",
        "run_detail, by hand": f"{runs}3/",
        "run_move, preview": f"{found['run_move']}?swap=S4",
        "result_export, xlsx": f"{runs}1/allocation.xlsx",
    }


def _previewed(round_: Round, coordinator: User, name: str) -> Any:
    """An upload that renames every student."""
    rows = "".join(f"{id_},{name} {id_[1:]}\n" for (id_,) in round_.students.values_list("code"))
    files = [SourceFile("Students.csv", f"Student,Name\n{rows}".encode())]
    upload = uploading.hold_upload(round_, coordinator, files)
    working.work_on_upload(upload.pk)  # a long one would wait for a worker
    upload.refresh_from_db()
    return upload
