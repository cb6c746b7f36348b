"""Rows and their constraints. Internal to Placewell; change them through `services`."""

from allocation.models.audit import AuditEntry
from allocation.models.decisions import Pin, Veto
from allocation.models.participants import Choice, Lecturer, Project, Ranking, Source, Student
from allocation.models.rounds import Coordinator, Round
from allocation.models.runs import Allocation, Run, Snapshot
from allocation.models.uploads import Upload, UploadFile

__all__ = [
    "Allocation",
    "AuditEntry",
    "Choice",
    "Coordinator",
    "Lecturer",
    "Pin",
    "Project",
    "Ranking",
    "Round",
    "Run",
    "Snapshot",
    "Source",
    "Student",
    "Upload",
    "UploadFile",
    "Veto",
]
