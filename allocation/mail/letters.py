"""A mail before it is queued. The outbox adds the greeting and the personal link."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from allocation.models import Participant


@dataclass(frozen=True)
class Letter:
    person: Participant
    subject: str
    body: str
    _: KW_ONLY
    about: Sequence[Participant] = ()
    """Everyone else whom it names, so that erasing them reaches it."""
    is_urgent: bool = False
    """Its reader is waiting for it, as for a receipt. Never for a mailing."""


def paragraphs(*paragraphs: str) -> str:
    return "\n\n".join(filter(None, paragraphs))
