"""Pins and vetoes, which hold in every run."""

from allocation.formats.manners import Manner
from allocation.formats.pin_conflicts import pin_conflicts
from allocation.formats.problems import Problem
from allocation.models import Pin, Project, Round, Run, Student, Veto
from allocation.services import audit
from allocation.services.loading import load_round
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
    if not Pin.objects.filter(student__round=round_).exists():
        return []
    return pin_conflicts(load_round(round_))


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
    students = round_.students.filter(withdrawn=False, pin=None).defer("extra").in_bulk()
    projects = round_.projects.filter(withdrawn=False, lecturer__withdrawn=False).in_bulk()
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
