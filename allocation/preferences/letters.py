"""What a student is told when their list is submitted."""

from collections.abc import Sequence
from datetime import datetime

from allocation.common.times import when
from allocation.domain.text import ordinal
from allocation.mail.letters import Letter, paragraphs
from allocation.models import Student


def receipt(student: Student, tiers: Sequence[Sequence[object]], moment: datetime) -> Letter:
    lines = (f"{ordinal(at)}: {' = '.join(map(str, tier))}" for at, tier in enumerate(tiers, 1))
    intro = (
        f"You submitted this list on {when(moment, student.round)}. It replaces any earlier one."
    )
    body = paragraphs(intro, "\n".join(lines), f"Receipt: {student.receipt}")
    return Letter(student, "Your choices are submitted", body)
