"""What one person has been told."""

from allocation.common.publications import outcomes_in_force
from allocation.models import Lecturer, Outcome, Student
from allocation.site.lookups import rows_where


def outcome_of(student: Student) -> Outcome | None:
    if not rows_where(Outcome, "student_id", student.pk):  # far cheaper, and usual at a deadline
        return None
    in_force = outcomes_in_force(student.round).filter(student=student)
    return in_force.select_related("publication", "lecturer", "project").first()


def outcomes_with(lecturer: Lecturer) -> list[Outcome]:
    in_force = outcomes_in_force(lecturer.round).filter(lecturer=lecturer)
    return list(in_force.select_related("student").order_by("project_name", "student__name", "pk"))
