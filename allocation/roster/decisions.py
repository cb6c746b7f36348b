"""Pins and vetoes, which hold in every run."""

from django.db.models import F

from allocation.common import audit
from allocation.common.locking import locked, record_change
from allocation.domain.pin_conflicts import pin_conflicts
from allocation.domain.problems import Problem
from allocation.domain.round_data import LecturerData, PinData, ProjectData, RoundData, StudentData
from allocation.models import Pin, Project, Round, Student, Veto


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
