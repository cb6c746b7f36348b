"""What the published allocation leaves over, as the round's data stands now."""

from collections import Counter

from django.db.models import Exists, OuterRef, QuerySet

from allocation.models import Outcome, Pin, Project, Round, Student, Veto


def offered_projects(round_: Round) -> QuerySet[Project]:
    """Those that anyone may choose: not withdrawn, not a student's own, and with some room."""
    return round_.projects.filter(
        withdrawn=False,
        lecturer__withdrawn=False,
        own_idea=None,
        places__gt=0,
        lecturer__load__gt=0,
    )


def _standing(round_: Round) -> QuerySet[Outcome]:
    """The published placements that no withdrawal, pin or veto has overtaken."""
    return Outcome.objects.filter(
        ~Exists(Veto.objects.filter(student=OuterRef("student"), project=OuterRef("project"))),
        publication=round_.publications.values("pk")[:1],
        student__withdrawn=False,
        student__pin=None,
        project__withdrawn=False,
        project__lecturer__withdrawn=False,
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
    offered = offered_projects(round_).values_list("pk", "places", "lecturer", "lecturer__load")
    return {
        pk: free
        for pk, places, lecturer, load in offered
        if (free := min(places - on_project[pk], load - with_lecturer[lecturer])) > 0
    }
