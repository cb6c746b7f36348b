"""The wording of every mail. The outbox adds the greeting and the personal link."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

from django.utils.dateformat import format as format_date

from allocation.formats.text import counted, ordinal
from allocation.models import Outcome, Participant, Proposal, Round, Stage, Student

_TASKS = {
    Stage.Kind.PROPOSING: "propose your projects",
    Stage.Kind.CHOOSING: "choose your projects",
    Stage.Kind.RANKING: "rank your applicants",
    Stage.Kind.SECOND: "choose from the projects that are still free",
}
_DETAILS = {
    Stage.Kind.PROPOSING: "Each needs a title, a few lines for students, and a number of places.",
    Stage.Kind.CHOOSING: "You can change your list until then. It counts once you submit it.",
    Stage.Kind.RANKING: "You can put them in order, give grades, or say that you do not mind.",
    Stage.Kind.SECOND: "Your new list counts once you submit it.",
}


@dataclass(frozen=True)
class Letter:
    person: Participant
    subject: str
    body: str


def when(moment: datetime, round_: Round) -> str:
    local = moment.astimezone(ZoneInfo(round_.time_zone))
    return f"{format_date(local, 'l j F Y, H:i')} ({round_.time_zone.replace('_', ' ')})"


def _by(deadline: datetime | None, round_: Round) -> str:
    return f"by {when(deadline, round_)}" if deadline else "before the coordinator closes the stage"


def _paragraphs(*paragraphs: str) -> str:
    return "\n\n".join(filter(None, paragraphs))


def request(
    person: Participant, stage: Stage, deadline: datetime | None, note: str = "", prefix: str = ""
) -> Letter:
    kind = Stage.Kind(stage.kind)
    subject = f"{prefix}{_TASKS[kind]}" if prefix else _TASKS[kind].capitalize()
    asked = f"Please {_TASKS[kind]} {_by(deadline, stage.round)}. {_DETAILS[kind]}"
    return Letter(person, subject, _paragraphs(note, asked))


def new_link(person: Participant) -> Letter:
    return Letter(person, "Your personal link", "Here is your link. Any earlier one has ended.")


def receipt(student: Student, tiers: Sequence[Sequence[object]], moment: datetime) -> Letter:
    lines = (f"{ordinal(at)}: {' = '.join(map(str, tier))}" for at, tier in enumerate(tiers, 1))
    intro = (
        f"You submitted this list on {when(moment, student.round)}. It replaces any earlier one."
    )
    body = _paragraphs(intro, "\n".join(lines), f"Receipt: {student.receipt}")
    return Letter(student, "Your choices are submitted", body)


def list_shrank(
    student: Student, lost: Sequence[object], until: datetime | None, *, was_placed: bool
) -> Letter:
    reopened = f"You can change your list until {when(until, student.round)}." if until else ""
    body = _paragraphs(
        "This is no longer on offer, so it no longer counts in your list:",
        "\n".join(map(str, lost)),
        "You were placed there, so you will be told a new result." if was_placed else "",
        f"The rest of your list stands. {reopened}".strip(),
    )
    return Letter(student, "A project that you chose is withdrawn", body)


def proposal_received(person: Participant, proposal: Proposal, student: Student) -> Letter:
    body = f"{student} asks you to supervise their own idea, “{proposal}”. Accept or decline it."
    return Letter(person, "A student proposes a project", body)


def proposal_answered(person: Participant, proposal: Proposal) -> Letter:
    verdict = f"Your proposal “{proposal}” was {proposal.status}."
    return Letter(
        person, f"Your proposal was {proposal.status}", _paragraphs(verdict, proposal.reply)
    )


def student_result(outcome: Outcome, message: str, *, changed: bool) -> Letter:
    placed = f"Your project is {outcome.project_name}, with {outcome.lecturer_name}."
    body = _paragraphs(
        "The allocation has been revised, and your result has changed." if changed else "",
        f"{placed if outcome.project_name else 'You have not been placed.'} {outcome.summary}",
        "Your page gives the reason for each choice that you missed." if outcome.reasons else "",
        message,
    )
    return Letter(outcome.student, "Your result has changed" if changed else "Your result", body)


def lecturer_result(
    lecturer: Participant, outcomes: Sequence[Outcome], message: str, *, changed: bool
) -> Letter:
    lines = "\n".join(f"{outcome.student}: {outcome.project_name}" for outcome in outcomes)
    state = "has been revised" if changed else "is published"
    intro = f"The allocation {state}. You have {counted(len(outcomes), 'student')}."
    subject = "Your students have changed" if changed else "Your students"
    return Letter(lecturer, subject, _paragraphs(intro, lines, message))
