"""What one person has been told."""

from allocation.models import Lecturer, Outcome, Student
from allocation.site.lookups import rows_where


def outcome_of(student: Student) -> Outcome | None:
    if not rows_where(Outcome, "student_id", student.pk):  # far cheaper, and usual at a deadline
        return None
    in_force = student.outcomes.filter(publication=student.round.publications.values("pk")[:1])
    return in_force.select_related("publication", "lecturer", "project").first()


def outcomes_with(lecturer: Lecturer) -> list[Outcome]:
    in_force = lecturer.outcomes.filter(publication=lecturer.round.publications.values("pk")[:1])
    return list(in_force.select_related("student").order_by("project_name", "student__name", "pk"))
