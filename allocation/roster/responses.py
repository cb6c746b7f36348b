"""Who has done what a stage asks of them. The query counts are fixed."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from django.db.models import Exists, OuterRef

from allocation.models import (
    Choice,
    Draft,
    Extension,
    Lecturer,
    Participant,
    ProjectProposal,
    Proposal,
    Ranking,
    Round,
    Source,
    Stage,
    Student,
)
from allocation.roster import vacancies
from allocation.roster.demand import applications_among


class State(StrEnum):
    NOTHING = "Not started"
    DRAFT = "Draft, never submitted"
    LATE = "Has new applicants"
    DONE = "Done"
    EDITED = "Done, with later changes not submitted"
    EXCUSED = "Nothing to do"


@dataclass(frozen=True, slots=True)
class Response:
    person: Participant
    state: State
    extension: datetime | None

    @property
    def is_awaited(self) -> bool:
        return self.state in (State.NOTHING, State.DRAFT, State.LATE)


@dataclass(frozen=True)
class Tally:
    asked: int
    awaited: int

    @property
    def done(self) -> int:
        return self.asked - self.awaited


def tally(responses: list[Response]) -> Tally:
    asked = sum(each.state is not State.EXCUSED for each in responses)
    return Tally(asked, sum(each.is_awaited for each in responses))


def responses_to(round_: Round, kind: str) -> list[Response]:
    """One for everyone whom the stage concerns, whether or not it has been opened."""
    if kind == Stage.Kind.PROPOSING:
        states = _proposing(round_)
    elif kind == Stage.Kind.RANKING:
        states = _ranking(round_)
    elif kind == Stage.Kind.MARKING:
        states = _marking(round_)
    else:
        states = _choosing(round_, second=kind == Stage.Kind.SECOND)
    extensions = Extension.objects.filter(stage__round=round_, stage__kind=kind)
    extended = {
        student or lecturer: deadline
        for student, lecturer, deadline in extensions.values_list("student", "lecturer", "deadline")
    }
    return [Response(person, state, extended.get(person.pk)) for person, state in states]


def has_chosen_since(student: Student, moment: datetime) -> bool:
    saved_at = student.preferences_saved_at
    return saved_at is not None and saved_at >= moment


def has_missed(lecturer: Lecturer, student: int, submitted_at: datetime | None) -> bool:
    """Whether an unranked applicant is new since the lecturer's answer, however that came in."""
    if lecturer.preferences_source == Source.ONLINE:
        return student not in (lecturer.seen_applicants or ())
    answered_at = lecturer.preferences_saved_at
    return answered_at is not None and submitted_at is not None and submitted_at > answered_at


def _state(*, done: bool, drafted: bool) -> State:
    if done:
        return State.EDITED if drafted else State.DONE
    return State.DRAFT if drafted else State.NOTHING


def _choosing(round_: Round, *, second: bool) -> list[tuple[Participant, State]]:
    drafted = set(Draft.objects.filter(student__round=round_).values_list("student", flat=True))
    pinned = set(round_.students.exclude(pin=None).values_list("pk", flat=True))
    students = vacancies.unplaced(round_) if second else round_.students.filter(withdrawn=False)
    stage = round_.stages.filter(kind=Stage.Kind.SECOND).first() if second else None
    with_choices = students.annotate(chose=Exists(Choice.objects.filter(student=OuterRef("pk"))))
    states: list[tuple[Participant, State]] = []
    for student in with_choices.defer("extra"):
        if second:
            done = stage is not None and has_chosen_since(student, stage.opened_at)
        else:
            done = student.chose
        state = _state(done=done, drafted=student.pk in drafted)
        states.append((student, State.EXCUSED if student.pk in pinned and not done else state))
    return states


def lecturers_who_proposed(round_: Round) -> set[int]:
    """With a project on offer or awaiting approval. A student's idea is not their proposal."""
    waiting = ProjectProposal.objects.filter(lecturer__round=round_, status=Proposal.Status.WAITING)
    offered = round_.projects.offered().filter(own_idea=None)
    return {pk for rows in (offered, waiting) for pk in rows.values_list("lecturer", flat=True)}


def _proposing(round_: Round) -> list[tuple[Participant, State]]:
    offering = lecturers_who_proposed(round_)
    return [
        (lecturer, _state(done=lecturer.pk in offering, drafted=False))
        for lecturer in round_.lecturers.filter(withdrawn=False)
    ]


def _marking(round_: Round) -> list[tuple[Participant, State]]:
    return [
        (lecturer, _state(done=bool(lecturer.marking_answered_at), drafted=False))
        if lecturer.marking_load != 0
        else (lecturer, State.EXCUSED)
        for lecturer in round_.lecturers.filter(withdrawn=False)
    ]


def _ranking(round_: Round) -> list[tuple[Participant, State]]:
    drafted = set(Draft.objects.filter(lecturer__round=round_).values_list("lecturer", flat=True))
    applications = applications_among(round_.projects.all())
    applicants = defaultdict(set)
    for lecturer_pk, student in applications.order_by().values_list("project__lecturer", "student"):
        applicants[lecturer_pk].add(student)
    submitted = round_.students.filter(preferences_source=Source.ONLINE)
    submitted_at = dict(submitted.values_list("pk", "preferences_saved_at"))
    ranked = set(Ranking.objects.filter(lecturer__round=round_).values_list("lecturer", "student"))
    states: list[tuple[Participant, State]] = []
    for lecturer in round_.lecturers.filter(withdrawn=False):
        state = _state(done=bool(lecturer.preferences_source), drafted=lecturer.pk in drafted)
        unranked = (pk for pk in applicants[lecturer.pk] if (lecturer.pk, pk) not in ranked)
        if not applicants[lecturer.pk]:
            state = State.EXCUSED
        elif any(has_missed(lecturer, pk, submitted_at.get(pk)) for pk in unranked):
            state = State.LATE
        states.append((lecturer, state))
    return states
