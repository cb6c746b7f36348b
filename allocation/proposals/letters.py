"""What people are told about a proposal."""

from allocation.mail.letters import Letter, paragraphs
from allocation.models import Participant, Proposal, Student


def proposal_received(person: Participant, proposal: Proposal, student: Student) -> Letter:
    body = f"{student} asks you to supervise their own idea, “{proposal}”. Accept or decline it."
    return Letter(person, "A student proposes a project", body, about=[student])


def proposal_answered(person: Participant, proposal: Proposal) -> Letter:
    verdict = f"Your proposal “{proposal}” was {proposal.status}."
    return Letter(
        person, f"Your proposal was {proposal.status}", paragraphs(verdict, proposal.reply)
    )
