"""What students are told when a project is withdrawn."""

from collections.abc import Sequence
from datetime import datetime

from allocation.common.times import when
from allocation.mail.letters import Letter, paragraphs
from allocation.models import Student


def list_shrank(
    student: Student, lost: Sequence[object], until: datetime | None, *, was_placed: bool
) -> Letter:
    reopened = f"You can change your list until {when(until, student.round)}." if until else ""
    body = paragraphs(
        "This is no longer on offer, so it no longer counts in your list:",
        "\n".join(map(str, lost)),
        "You were placed there, so you will be told a new result." if was_placed else "",
        f"The rest of your list stands. {reopened}".strip(),
    )
    return Letter(student, "A project that you chose is withdrawn", body)
