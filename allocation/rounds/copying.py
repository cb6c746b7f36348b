"""Starting next year's round from this one."""

from django.db import transaction

from accounts.models import User
from allocation.common import audit
from allocation.common.locking import locked, record_change
from allocation.models import Lecturer, Project, Round
from allocation.models.rounds import RULES
from allocation.rounds.managing import create_round


@transaction.atomic
def copy_round(source: Round, name: str, coordinator: User) -> Round:
    """Its rules, lecturers and projects; nothing withdrawn, and nothing of or by a student."""
    round_ = create_round(name, coordinator)
    with locked(round_):
        for setting in (*RULES, "time_zone"):
            setattr(round_, setting, getattr(source, setting))
        lecturers = source.lecturers.filter(withdrawn=False)
        Lecturer.objects.bulk_create(
            Lecturer(round=round_, **row)
            for row in lecturers.values("code", "key", "name", "email", "load")
        )
        copies = dict(round_.lecturers.values_list("key", "pk"))
        projects = source.projects.filter(withdrawn=False, lecturer__in=lecturers, own_idea=None)
        kept = ("code", "key", "places", "title", "description", "programmes")
        Project.objects.bulk_create(
            Project(round=round_, lecturer_id=copies[row.pop("lecturer__key")], **row)
            for row in map(dict, projects.values("lecturer__key", *kept))
        )
        record_change(round_)
        audit.log(round_, "Copied lecturers, projects and rules", f"From “{source}”")
    return round_
