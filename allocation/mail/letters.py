"""A mail before it is queued. The outbox adds the greeting and the personal link."""

from dataclasses import dataclass

from allocation.models import Participant


@dataclass(frozen=True)
class Letter:
    person: Participant
    subject: str
    body: str


def paragraphs(*paragraphs: str) -> str:
    return "\n\n".join(filter(None, paragraphs))
