"""Pins and vetoes, which hold in every run."""

from django.db.models import F

from allocation.formats.manners import Manner
from allocation.formats.pin_conflicts import pin_conflicts
from allocation.formats.problems import Problem
from allocation.formats.round_data import LecturerData, PinData, ProjectData, RoundData, StudentData
from allocation.models import Pin, Project, Round, Run, Student, Veto
from allocation.services import audit
from allocation.services.results import live_keys
from allocation.services.rounds import locked, record_change


def pin(student: Student, project: Project, reason: str) -> None:
    """Replaces any pin that they have. One that conflicts is kept, and stops runs until mended."""
    with locked(student.round):
        Pin.objects.update_or_create(
            student=student, defaults={"project": project, "reason": reason}
        )
        _note(student, f"Pinned student {student.code} to {project.code}", reason)


def veto(student: Student, project: Project, reason: str) -> None:
    with locked(student.round):
        values = {"reason": reason, "by_lecturer": False}
        Veto.objects.update_or_create(student=student, project=project, defaults=values)
        _note(student, f"Vetoed student {student.code} from {project.code}", reason)


def lift(decision: Pin | Veto) -> None:
    student, noun = decision.student, type(decision).__name__.lower()
    with locked(student.round):
        _note(student, f"Removed the {noun} of student {student.code} on {decision.project.code}")
        decision.delete()


def _note(student: Student, action: str, reason: str = "") -> None:
    record_change(student.round)
    audit.log(student.round, action, reason, about=student)


def conflicts_in(round_: Round) -> list[Problem]:
    """From only as much of the round as its pins touch."""
    pins = Pin.objects.filter(student__round=round_).select_related("student", "project__lecturer")
    lecturers, projects, students, pinned = {}, {}, {}, {}
    for each in pins:
        student, project, lecturer = each.student, each.project, each.project.lecturer
        students[student.code] = StudentData(student.code, withdrawn=student.withdrawn)
        projects[project.code] = ProjectData(
            project.code, lecturer.code, project.places, withdrawn=project.withdrawn
        )
        lecturers[lecturer.code] = LecturerData(
            lecturer.code, lecturer.load, withdrawn=lecturer.withdrawn
        )
        pinned[student.code] = PinData(project.code)
    against_pins = Veto.objects.filter(student__round=round_, student__pin__project=F("project"))
    vetoes = dict.fromkeys(against_pins.values_list("student__code", "project__code"), "")
    return pin_conflicts(RoundData(lecturers, projects, students, pins=pinned, vetoes=vetoes))


def unpinned_placements(run: Run) -> list[Pin]:
    """Unsaved pins for what was placed by hand or by lottery, which a new run would undo."""
    allocation, round_ = run.allocation, run.round
    decided = {
        id_: Manner(manner)
        for id_, manner in allocation.manners.items()
        if manner != Manner.HELD and allocation.placements[id_]
    }
    if not decided:
        return []
    keys = live_keys(run)
    free = round_.students.filter(withdrawn=False, pin=None).defer("extra")
    students = free.in_bulk([keys["students"].get(id_, 0) for id_ in decided])
    offered = round_.projects.filter(withdrawn=False, lecturer__withdrawn=False)
    projects = offered.in_bulk(
        [keys["projects"].get(allocation.placements[id_], 0) for id_ in decided]
    )
    vetoed = set(Veto.objects.filter(student__round=round_).values_list("student", "project"))
    pins = []
    for id_, manner in decided.items():
        student = students.get(keys["students"].get(id_))
        project = projects.get(keys["projects"].get(allocation.placements[id_]))
        if student and project and (student.pk, project.pk) not in vetoed:
            note = allocation.notes.get(id_, "")
            reason = f"Placed {manner.label.lower()} in run {run.number}. {note}"
            pins.append(Pin(student=student, project=project, reason=reason.strip()))
    return pins


def pin_placements(run: Run) -> None:
    with locked(run.round):
        for each in unpinned_placements(run):
            pin(each.student, each.project, each.reason)
