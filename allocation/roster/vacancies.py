"""What the published allocation leaves over, as the round's data stands now."""

from collections import Counter

from django.db.models import Exists, OuterRef, QuerySet

from allocation.common.publications import outcomes_in_force
from allocation.models import Outcome, Pin, Round, Student, Veto


def _standing(round_: Round) -> QuerySet[Outcome]:
    """The published placements that no withdrawal, pin or veto has overtaken."""
    return outcomes_in_force(round_).filter(
        ~Exists(Veto.objects.filter(student=OuterRef("student"), project=OuterRef("project"))),
        student__withdrawn=False,
        student__pin=None,
        project__in=round_.projects.offered(),
    )


def unplaced(round_: Round) -> QuerySet[Student]:
    waiting = round_.students.filter(withdrawn=False, pin=None)
    return waiting.exclude(pk__in=_standing(round_).values("student"))


def free_places(round_: Round) -> dict[int, int]:
    """By primary key, for the projects that could take someone more."""
    pins = Pin.objects.filter(student__round=round_, student__withdrawn=False)
    taken = [
        *_standing(round_).values_list("project", "project__lecturer"),
        *pins.values_list("project", "project__lecturer"),
    ]
    on_project = Counter(project for project, _ in taken)
    with_lecturer = Counter(lecturer for _, lecturer in taken)
    offered = round_.projects.choosable().values_list("pk", "places", "lecturer", "lecturer__load")
    return {
        pk: free
        for pk, places, lecturer, load in offered
        if (free := min(places - on_project[pk], load - with_lecturer[lecturer])) > 0
    }
