"""Rows and their constraints. Internal to Placewell; each feature changes its own."""

from allocation.models.applications import Bookmark, Document, SignOff, Statement
from allocation.models.audit import AuditEntry
from allocation.models.decisions import Pin, Veto
from allocation.models.drafts import Draft
from allocation.models.former_names import FormerName
from allocation.models.markers import DraftMarker, MarkerScheme, MarkingPreference, PublishedMarker
from allocation.models.outbox import Mail
from allocation.models.participants import (
    Choice,
    CoSupervisor,
    Lecturer,
    Participant,
    PartnerInvitation,
    Project,
    Ranking,
    Source,
    Student,
)
from allocation.models.proposals import ProjectProposal, Proposal, StudentProposal
from allocation.models.publications import Outcome, Publication, PublishedCoSupervisor
from allocation.models.rounds import Coordinator, Round
from allocation.models.runs import Allocation, Run, Snapshot
from allocation.models.stages import Extension, Stage
from allocation.models.uploads import PreparedImport, RememberedMapping, Upload, UploadFile

__all__ = [
    "Allocation",
    "AuditEntry",
    "Bookmark",
    "Choice",
    "CoSupervisor",
    "Coordinator",
    "Document",
    "Draft",
    "DraftMarker",
    "Extension",
    "FormerName",
    "Lecturer",
    "Mail",
    "MarkerScheme",
    "MarkingPreference",
    "Outcome",
    "Participant",
    "PartnerInvitation",
    "Pin",
    "PreparedImport",
    "Project",
    "ProjectProposal",
    "Proposal",
    "Publication",
    "PublishedCoSupervisor",
    "PublishedMarker",
    "Ranking",
    "RememberedMapping",
    "Round",
    "Run",
    "SignOff",
    "Snapshot",
    "Source",
    "Stage",
    "Statement",
    "Student",
    "StudentProposal",
    "Upload",
    "UploadFile",
    "Veto",
]
