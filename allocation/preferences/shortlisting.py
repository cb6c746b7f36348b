"""Projects that a student is thinking about. Nobody else sees these, not even a partner."""

from allocation.models import Bookmark, Student
from allocation.site.lookups import rows_where


def shortlist_of(student: Student) -> set[int]:
    return {each.project_id for each in rows_where(Bookmark, "student_id", student.pk)}


def set_shortlisted(student: Student, project: int, *, is_wanted: bool) -> None:
    if is_wanted:
        bookmark = Bookmark(student=student, project_id=project)
        Bookmark.objects.bulk_create([bookmark], ignore_conflicts=True)
    else:
        student.bookmarks.filter(project=project).delete()
